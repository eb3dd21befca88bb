"""RTP and RTCP on the wire, against RFC 3550's layouts and against aiortc's reader and writer."""

import numpy as np
import pytest
from calls import RATE, arrivals, fields, hear, sent
from hypothesis import given
from hypothesis import strategies as st

import ringlet
from ringlet.call import Receiver, Relay, Report, Sender, rtp

REPORT = Report(loss=0.25, burst=2.5, jitter=1 / 256, delay=0.125, repairs=9, patience=1.0, ssrc=0xAABBCCDD)


@pytest.fixture(scope="module")
def aiortc():
    return pytest.importorskip("aiortc.rtp", reason="needs the interop extra")


def test_csrcs_an_extension_and_padding_are_passed_over():
    header = "e0 1234 00000960 0a0b0c0d  00000001 00000002  bede 0001 10ff0000"
    packet = rtp.parse(bytes.fromhex(f"b2 {header} 414243 000003"))
    assert packet == (96, 0x1234, 0x960, 0x0A0B0C0D, bytes.fromhex(f"92 {header}"), b"ABC")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "80 60 0001 00000000 000000",  # short of a header
        "40 60 0001 00000000 00000000 41",  # version 1
        "80 c8 0001 00000000 00000000 41",  # an RTCP sender report
        "81 60 0001 00000000 00000000 414243",  # short of its CSRC
        "90 60 0001 00000000 00000000 be",  # short of an extension's header
        "90 60 0001 00000000 00000000 bede0002 00000000",  # and of its body
        "a0 60 0001 00000000 00000000 4100",  # padding of no bytes
        "a0 60 0001 00000000 00000000 4103",  # and of too many
    ],
)
def test_what_is_malformed_is_not_rtp(text):
    assert rtp.parse(bytes.fromhex(text)) is None


def test_aiortc_reads_what_the_sender_and_the_relay_write(aiortc):
    sender, relay = Sender(RATE, 24, payload_type=100), Relay(12, redundancy=4)
    datagrams = [sender.send(np.full(320, 0.1 * (-1) ** tick)) for tick in range(5)]
    for stream in datagrams, [relay.forward(each) for each in datagrams]:
        packets = [aiortc.RtpPacket.parse(each) for each in stream]
        assert [(each.version, each.payload_type, each.ssrc) for each in packets] == [(2, 100, sender.ssrc)] * 5
        assert [each.marker for each in packets] == [1, 0, 0, 0, 0]
        assert [(each.sequence_number - packets[0].sequence_number) % 2**16 for each in packets] == [0, 1, 2, 3, 4]
        assert (packets[4].timestamp - packets[0].timestamp) % 2**32 == 4 * 960
        assert [each.payload for each in packets] == [each[12:] for each in stream]


def test_the_receiver_and_the_relay_read_what_aiortc_writes(aiortc):
    from aiortc.rtcrtpparameters import RTCRtpHeaderExtensionParameters, RTCRtpParameters

    names = aiortc.HeaderExtensionsMap()
    mid = RTCRtpHeaderExtensionParameters(id=1, uri="urn:ietf:params:rtp-hdrext:sdes:mid")
    names.configure(RTCRtpParameters(headerExtensions=[mid]))

    def dressed(datagram):
        own = fields(datagram)
        packet = aiortc.RtpPacket(96, 0, own.sequence, own.timestamp, own.ssrc, datagram[12:])
        packet.csrc, packet.padding_size, packet.extensions.mid = [5, 6], 7, "voice"
        return packet.serialize(names)

    plain = sent(1)
    heard = [hear(Receiver(RATE), arrivals(stream), 1)[0] for stream in (plain, [dressed(each) for each in plain])]
    assert heard[0].any()
    assert np.array_equal(*heard)
    forwarded = aiortc.RtpPacket.parse(Relay(48).forward(dressed(plain[30])), names)
    assert (forwarded.csrc, forwarded.extensions.mid, forwarded.payload) == ([5, 6], "voice", plain[30][12:])


def test_a_report_is_laid_out_as_the_manual_says():
    wire = "80 cc 0009 00000007 524e474c aabbccdd 00000009 00004000 00028000 00000100 00002000 00010000"
    assert REPORT.pack(7) == bytes.fromhex(wire)
    assert Report.unpack(bytes.fromhex(wire)) == REPORT


def test_aiortc_takes_a_report_for_rtcp(aiortc):
    assert aiortc.is_rtcp(REPORT.pack())
    goodbye = aiortc.RtcpByePacket(sources=[7])  # it finds this only if the report's length is right
    assert aiortc.RtcpPacket.parse(REPORT.pack() + bytes(goodbye)) == [goodbye]


@given(st.binary(min_size=28, max_size=28))
def test_any_report_from_the_wire_can_be_adapted_to(body):
    if report := Report.unpack(REPORT.pack()[:12] + body[:8] + b"\0\0" + body[10:]):
        for party in Sender(RATE, 16), Relay(16):
            party.adapt(report)
            assert 0 <= party.redundancy <= 8
            assert 0 < party.reach <= 0.25
    assert Report.unpack(sent(1)[0][:12] + body) is None


@pytest.mark.parametrize("bad", [{"loss": 20}, {"burst": -1}, {"delay": float("nan")}, {"jitter": "1"}])
def test_a_report_refuses_what_no_network_does(bad):
    with pytest.raises(ringlet.RingletError, match=next(iter(bad))):
        Report(**bad)

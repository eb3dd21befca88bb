import copy

import numpy as np
import pytest
from calls import RATE, fields, phrases
from speech import frames_of

import ringlet
from ringlet.call import Report, Sender

FRAMES = frames_of(phrases(4), RATE)


def steps(datagrams, field, modulus):
    return np.diff([getattr(fields(each), field) for each in datagrams if each]) % modulus


def test_each_frame_makes_the_encoders_packet_behind_a_header():
    sender, encoder = Sender(RATE, 20, payload_type=111, ssrc=0xC0FFEE), ringlet.Encoder(RATE, 20, version=2)
    datagrams = [sender.send(frame) for frame in FRAMES[:20]]
    assert [each[12:] for each in datagrams] == [encoder.encode(frame) for frame in FRAMES[:20]]
    assert [each[:2] for each in datagrams] == [b"\x80\xef", *[b"\x80\x6f"] * 19]
    assert {each[8:12] for each in datagrams} == {b"\x00\xc0\xff\xee"}
    assert set(steps(datagrams, "sequence", 2**16)) == {1}
    assert set(steps(datagrams, "timestamp", 2**32)) == {960}


def test_the_numbers_start_at_random():
    firsts = [fields(Sender(RATE).send(FRAMES[0])) for _ in range(8)]
    assert all(len(set(column)) > 5 for column in list(zip(*firsts, strict=True))[2:])


def test_the_numbers_wrap(monkeypatch):
    monkeypatch.setattr("secrets.randbelow", lambda limit: limit - 2)
    sender = Sender(RATE)
    numbers = [fields(sender.send(frame))[2:4] for frame in FRAMES[:3]]
    assert numbers == [(65535, 2**32 - 2), (0, 958), (1, 1918)]


def test_a_pause_takes_time_but_no_numbers_and_the_marker_follows_it():
    sender = Sender(RATE, dtx=True)
    datagrams = [sender.send(frame) for frame in (*FRAMES[:50], *np.zeros((50, 320)), *FRAMES[:50])]
    ticks = np.flatnonzero([bool(each) for each in datagrams])
    assert len(ticks) < 120
    assert set(steps(datagrams, "sequence", 2**16)) == {1}
    assert np.array_equal(steps(datagrams, "timestamp", 2**32), 960 * np.diff(ticks))
    assert [datagrams[tick][1] >> 7 for tick in ticks] == [1, *(np.diff(ticks) > 1)]


def test_a_long_packet_fills_even_from_one_reused_buffer():
    sender, encoder, buffer = Sender(RATE, packet_ms=60), ringlet.Encoder(RATE, packet_ms=60), np.zeros(320, np.int16)
    datagrams = []
    for buffer[:] in FRAMES[20:26]:
        datagrams.append(sender.send(buffer))
    first, second = (encoder.encode(samples) for samples in FRAMES[20:26].reshape(2, -1))
    assert [each and each[12:] for each in datagrams] == [None, None, first, None, None, second]


def test_a_packet_that_is_shortened_while_it_fills_loses_no_frame():
    sender = Sender(RATE, packet_ms=120)
    assert not any(sender.send(frame) for frame in FRAMES[:3])
    sender.packet_ms = 20
    datagrams = [sender.send(frame) for frame in FRAMES[3:6]]
    decoder = ringlet.Decoder(RATE, version=2)
    assert [len(decoder.decode(each[12:])) for each in datagrams] == [1280, 320, 320]
    assert list(steps(datagrams, "timestamp", 2**32)) == [3840, 960]


def test_a_copy_goes_on_as_its_original_does():
    sender = Sender(RATE, packet_ms=40)
    sender.send(FRAMES[30])
    assert copy.copy(sender).send(FRAMES[31]) == sender.send(FRAMES[31])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"version": 1}, "format 2"),
        ({"payload_type": 72}, "payload type"),
        ({"payload_type": 128}, "payload type"),
        ({"ssrc": -1}, "SSRC"),
        ({"kbps": 100}, "bit rate"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(ringlet.RingletError, match=cause):
        Sender(RATE, **options)


def test_a_frame_of_another_length_is_refused_and_costs_nothing():
    sender = Sender(RATE, packet_ms=40)
    with pytest.raises(ringlet.RingletError, match="320 mono samples"):
        sender.send(FRAMES[0, :100])
    assert [bool(sender.send(frame)) for frame in FRAMES[:2]] == [False, True]


def test_a_low_rate_is_protected_only_against_heavy_loss():
    senders = Sender(RATE, 24), Sender(RATE, 24, channels=2), Sender(RATE, 6)
    for loss, expected in (0.02, [True, False, False]), (0.1, [True, True, False]):
        for sender in senders:
            sender.adapt(Report(loss, burst=1))
        assert [sender.redundancy > 0 for sender in senders] == expected


def test_it_adapts_to_loss_within_its_rate():
    sender = Sender(RATE, 24)
    sender.adapt(Report(loss=0.1, burst=1))
    assert (sender.kbps, sender.redundancy > 6, sender.reach <= 0.06) == (24, True, True)
    sender.adapt(Report(loss=0.2, burst=5))
    assert 0.15 < sender.reach < 0.25
    assert np.mean([len(sender.send(frame)) - 12 for frame in FRAMES]) * 0.4 == pytest.approx(24, rel=0.1)
    sender.adapt(Report(loss=0.2, burst=5, patience=0.1))
    assert sender.reach == pytest.approx(0.1)
    for report in Report(), Report(loss=0.2, burst=5, patience=0):
        sender.adapt(report)
        assert sender.redundancy == 0
    with pytest.raises(ringlet.RingletError, match="Report"):
        sender.adapt({"loss": 0.1})

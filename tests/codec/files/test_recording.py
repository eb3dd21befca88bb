"""`from_packets`: a call's packets as a file."""

import numpy as np
import pytest
from speech import speech

import ringlet

pytestmark = pytest.mark.filterwarnings("error")


def call(encoder, lengths):
    """Packets of these lengths in ms."""
    samples, packets = np.resize(speech(16000)[8000:], 16 * sum(lengths)), []
    for length, frame in zip(lengths, np.split(samples, 16 * np.cumsum(lengths))[:-1], strict=True):
        if length != encoder.packet_ms:
            encoder.packet_ms = length
        packets.append(encoder.encode(frame))
    return packets


def layouts(data):
    streams = ringlet.info(data, strict=True)["streams"]
    return [(each["band"], each["channels"], each["packet_ms"], each["packets"]) for each in streams]


@pytest.mark.parametrize(
    ("rate", "options"),
    [(8000, {}), (44100, {}), (16000, {"packet_ms": 60}), (44100, {"band": "full"}), (48000, {"channels": 2})],
)
def test_it_is_the_inverse_of_packets(rate, options):
    samples = np.stack([speech(16000)[:9001]] * options.get("channels", 1), axis=1)
    data = ringlet.encode(samples, rate, 16, tags={"album": "A"}, **options)
    version = 2 if options else None
    assert ringlet.from_packets(ringlet.packets(data), rate, version=version, samples=9001, tags={"album": "A"}) == data


@pytest.mark.parametrize("version", [1, 2])
def test_a_lossy_call_decodes_as_it_was_heard(version):
    packets = call(ringlet.Encoder(16000, version=version), [20] * 30)
    packets[0], packets[10], packets[11], packets[12], packets[-1] = None, None, b"", bytearray(packets[12][:9]), None
    decoder = ringlet.Decoder(16000, version=version)
    data = ringlet.from_packets(iter(packets), 16000, version=version)
    assert np.array_equal(ringlet.decode(data)[0], np.concatenate([decoder.decode(each) for each in packets]))
    assert ringlet.packets(data) == [each or b"" for each in packets]


def test_a_change_of_length_begins_a_new_stream_and_keeps_the_timing():
    packets = call(ringlet.Encoder(16000, version=2), [40] * 5 + [120] * 3 + [20] * 4)
    packets[0] = packets[7] = None
    data = ringlet.from_packets(packets, 16000, version=2, tags={"title": "Call"})
    assert layouts(data) == [("wide", 1, 40, 5), ("wide", 1, 120, 3), ("wide", 1, 20, 4)]
    assert ringlet.packets(data) == [each or b"" for each in packets]
    assert (len(ringlet.decode(data)[0]), ringlet.info(data)["tags"]) == (16 * 640, {"title": "Call"})


def test_each_chapter_goes_to_the_stream_that_it_starts_in():
    packets = call(ringlet.Encoder(16000, version=2), [40] * 5 + [120] * 3)
    tags = {"title": "Call", "CHAPTER001": "0", "CHAPTER001NAME": "a", "CHAPTER002": "0.5", "CHAPTER002NAME": "b"}
    data = ringlet.from_packets(packets, 16000, version=2, tags=tags)
    chapters = [each["chapters"] for each in ringlet.info(data)["streams"]]
    assert chapters == [[{"start": 0, "title": "a"}], [{"start": 0.3, "title": "b"}]]
    trimmed = ringlet.info(ringlet.cut(data, start=0.4))
    assert trimmed["chapters"] == [{"start": 0, "title": "a"}, {"start": 0.1, "title": "b"}]
    assert trimmed["tags"]["title"] == "Call"


def test_a_spare_tells_the_length_of_a_lost_packet():
    packets = call(ringlet.Encoder(16000, 24, redundancy=10, version=2), [20] * 5 + [60] * 4)
    packets[5] = None
    assert layouts(ringlet.from_packets(packets, 16000, version=2)) == [("wide", 1, 20, 5), ("wide", 1, 60, 4)]


def test_the_packets_say_their_band_and_a_top_band_may_come_and_go():
    wide, full, narrow = (
        call(ringlet.Encoder(16000, band=each, version=2), [20] * 3) for each in ("wide", "full", "narrow")
    )
    packets = wide + full + wide + narrow
    assert layouts(ringlet.from_packets(packets, 48000, version=2)) == [("full", 1, 20, 9), ("narrow", 1, 20, 3)]
    assert layouts(ringlet.from_packets(full, 48000, band="wide", version=2)) == [("wide", 1, 20, 3)]


def test_a_call_in_which_nothing_came_is_a_file():
    assert layouts(ringlet.from_packets([], 16000)) == [("wide", 1, 20, 0)]
    assert ringlet.info(ringlet.from_packets([None] * 5, 8000, packet_ms=100))["seconds"] == 0.5


@pytest.mark.parametrize(
    ("packets", "options", "cause"),
    [
        (b"abc", {}, "a list or another iterable of them, not bytes"),
        (None, {}, "not NoneType"),
        ([b"a", "b"], {}, "packet 1 must be bytes"),
        ([bytes(70000)], {}, "packet 0 has 70000 bytes"),
        ([b"a", b"b"], {"samples": 320}, "hold 321 to 640 samples, not 320"),
        ([b"a"], {"samples": 1.5}, "not 1.5"),
        ([b"a"], {"band": "full", "version": 1}, "format 1 has no full band"),
    ],
    ids=range(7),
)
def test_what_cannot_be_recorded_is_refused(packets, options, cause):
    with pytest.raises(ringlet.RingletError, match=cause):
        ringlet.from_packets(packets, 16000, **options)

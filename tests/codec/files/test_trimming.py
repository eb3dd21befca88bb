"""A trimmed file holds the packets of the original, and in format 2 gives its samples."""

import io
from functools import cache

import numpy as np
import pytest
from speech import noise, pcm, speech

import ringlet
from ringlet.bitstream.pieces import PieceReader
from ringlet.files.cutting import cut_stream
from ringlet.files.seeking import Excerpt
from ringlet.tools.conformance.streams import summaries_of

pytestmark = pytest.mark.filterwarnings("error")

MODES = {
    "wide": (16000, {"version": 2}),
    "narrow, long": (8000, {"packet_ms": 60}),
    "full, stereo": (48000, {"band": "full", "channels": 2, "packet_ms": 120}),
}
BOOK = {"title": "Book"} | {
    f"CHAPTER00{number}{field}": value
    for number, (start, name) in enumerate([("0", "One"), ("2", "Two"), ("3.5", "Three")], 1)
    for field, value in (("", start), ("NAME", name))
}


@cache
def spoken(rate=16000, **options):
    """The packets of 2.4 s."""
    samples = np.resize(speech(16000), round(2.4 * rate))
    if options.get("channels") == 2:
        samples = np.stack([samples, samples[::-1]], axis=1)
    return ringlet.packets(ringlet.encode(samples, rate, 24, effort=1, **options))


def recorded(times=2, rate=16000, tags=None, **options):
    return ringlet.from_packets(spoken(rate, **options) * times, rate, tags=tags, **options)


def assert_exact(data, start, seconds):
    whole, rate = ringlet.decode(data)
    expected = whole[round(start * rate) :][: round(seconds * rate)].astype(int)
    trimmed, _ = ringlet.decode(ringlet.cut(data, start=start, seconds=seconds), strict=True)
    assert trimmed.shape == expected.shape
    assert np.abs(expected).max() > 10
    assert np.abs(trimmed - expected).max() <= 2


def chapters_of(data):
    return [(chapter["start"], chapter["title"]) for chapter in ringlet.info(data)["chapters"]]


@pytest.mark.parametrize(("start", "seconds"), [(0, 1.001), (0.7771, 0.3), (4.3219, 1), (6.5, 9)])
@pytest.mark.parametrize("mode", MODES)
def test_format_2_is_exact(mode, start, seconds):
    rate, options = MODES[mode]
    assert_exact(recorded(3, rate, **options), start, seconds)


def test_an_excerpt_and_a_trim_of_a_trimmed_file_are_exact():
    data = recorded(6, version=2)
    once = ringlet.cut(data, start=5.0101)
    assert_exact(once, 4.5, 1)
    assert np.abs(ringlet.decode(once, start=4.5)[0] - ringlet.decode(once)[0][72000:]).max() <= 2


def test_a_trim_after_the_frame_numbers_wrap_is_exact():
    data = ringlet.from_packets([None] * 65600 + spoken(8000, version=2) * 2, 8000, version=2)
    trimmed = ringlet.cut(data, start=1315, seconds=0.5)
    assert np.abs(ringlet.decode(trimmed)[0] - ringlet.decode(data, start=1315, seconds=0.5)[0]).max() <= 2


def test_a_late_trim_costs_only_its_pre_roll():
    trimmed = ringlet.cut(data := recorded(500, version=2), start=1100, seconds=1)
    kept = ringlet.packets(data)[54899:55050]  # one packet, 2 s before the start, and 1 s
    assert ringlet.packets(trimmed) == kept
    assert len(trimmed) < sum(map(len, kept)) + 400


def test_a_trim_of_a_trim_carries_the_frame_numbers_through_their_wrap():
    data = ringlet.from_packets([None] * 65500 + spoken(8000, version=2) * 4, 8000, version=2)
    once = ringlet.cut(data, start=1312)
    assert [summaries_of(each)[0].header.first_frame for each in (data, once)] == [0, 65499]
    assert ringlet.cut(once, start=4, seconds=1) == ringlet.cut(data, start=1316, seconds=1)


def test_joined_trims_keep_their_own_frame_numbers():
    first, second = (ringlet.cut(recorded(6, version=2), start=start, seconds=3) for start in (9, 4.5))
    apart = np.concatenate([ringlet.decode(each)[0] for each in (first, second)])
    np.testing.assert_array_equal(ringlet.decode(first + second)[0], apart)
    assert_exact(first + second, 2.5, 2)


def test_a_trim_has_the_frames_of_the_whole_file():
    data = recorded(3, version=2)
    ours, theirs = ringlet.frames(ringlet.cut(data, start=5, seconds=0.1)), ringlet.frames(data, start=5, seconds=0.1)
    assert [(round(frame.time + 5, 3), frame.atoms) for frame in ours] == [
        (frame.time, frame.atoms) for frame in theirs
    ]


def test_a_resampled_stream_is_exact_but_for_its_edges():
    data = ringlet.from_packets(spoken(version=2) * 2, 44100, version=2)
    trimmed, whole = ringlet.decode(ringlet.cut(data, start=3.01, seconds=1))[0], ringlet.decode(data)[0]
    assert len(trimmed) == 44100
    assert np.abs(trimmed - whole[132741:][:44100])[441:-441].max() <= 2


@pytest.mark.parametrize(("rate", "length"), [(16000, 8160), (11025, 5623)])
def test_format_1_begins_at_a_frame_and_ends_where_asked(rate, length):
    trimmed = ringlet.cut(ringlet.from_packets(spoken(), rate), start=1.01, seconds=0.5)
    assert ringlet.packets(trimmed) == spoken()[50:76]
    assert ringlet.info(trimmed, strict=True)["samples"] == pytest.approx(length, abs=rate != 16000)


@pytest.mark.parametrize("version", [1, 2])
def test_a_trim_inside_a_pause_has_its_comfort_noise(version):
    pause = ringlet.packets(ringlet.encode(pcm(noise(16000, 2, -55)), 16000, dtx=True, version=version))
    data = ringlet.from_packets(pause + [None] * 300, 16000, version=version)
    trimmed = ringlet.decode(ringlet.cut(data, start=7, seconds=0.3))[0]
    assert trimmed.std() == pytest.approx(ringlet.decode(data, start=7, seconds=0.3)[0].std(), rel=0.2)
    if version == 2:
        assert_exact(data, 7, 0.3)


@pytest.mark.parametrize(("options", "lost"), [({}, [49]), ({"reach": 0.2}, [47, 48, 49])])
def test_a_lost_packet_keeps_a_spare_that_lay_past_the_end(options, lost):
    packets = [None if number in lost else each for number, each in enumerate(spoken(redundancy=10, **options))]
    data = ringlet.from_packets(packets, 16000, version=2 if options else 1)
    assert ringlet.packets(ringlet.cut(data, seconds=1))[49]
    assert_exact(data, 0, 1)


def test_joined_streams_count_as_one_file():
    data = recorded(2, version=2) + recorded(1, packet_ms=120) + recorded(1, version=2)
    for start, seconds, streams in [(4.1, 4, 3), (4.8, 2.4, 1), (5, 60, 2), (1, 3.8, 1)]:
        assert_exact(data, start, seconds)
        assert len(ringlet.info(ringlet.cut(data, start=start, seconds=seconds))["streams"]) == streams


@pytest.mark.parametrize("version", [1, 2])
def test_a_rate_applies_to_what_is_kept(version):
    data = recorded(20, version=version)
    trimmed, lowered = (ringlet.cut(data, kbps, start=40, seconds=4) for kbps in (None, 10))
    assert ringlet.info(lowered)["kbps"] == pytest.approx(10, abs=0.3)
    assert all(map(bytes.startswith, ringlet.packets(trimmed), ringlet.packets(lowered)))
    assert lowered == ringlet.cut(trimmed, 10)
    assert ringlet.cut(data, 30, start=40, seconds=4) == trimmed


def test_the_top_band_can_go_too():
    data = recorded(3, 48000, **MODES["full, stereo"][1])
    both = ringlet.decode(ringlet.cut(data, top_band=False, start=5, seconds=1), rate=16000)[0]
    assert np.abs(both - ringlet.decode(ringlet.cut(data, top_band=False), rate=16000)[0][80000:96000]).max() <= 2


@pytest.mark.parametrize("kbps", [None, 10])
def test_a_pipe_gives_the_same_and_is_not_read_to_its_end(kbps):
    pipe = PieceReader([data := recorded(9, version=2)])
    assert b"".join(cut_stream(pipe, kbps, excerpt=Excerpt(3, 1))) == ringlet.cut(data, kbps, start=3, seconds=1)
    assert pipe.tell() < len(data) / 2


@pytest.mark.parametrize(
    ("start", "seconds", "expected"),
    [
        (1, None, [(0, "One"), (1, "Two"), (2.5, "Three")]),
        (2, 1.5, [(0, "Two")]),
        (None, 2.5, [(0, "One"), (2, "Two")]),
        (4, None, [(0, "Three")]),
    ],
)
@pytest.mark.parametrize("version", [1, 2])
def test_chapters_move_with_the_audio(version, start, seconds, expected):
    trimmed = ringlet.cut(recorded(tags=BOOK, version=version), start=start, seconds=seconds)
    assert chapters_of(trimmed) == expected
    tags = ringlet.info(trimmed)["tags"]
    assert (tags["title"], tags["CHAPTER001"], len(tags)) == ("Book", "00:00:00.000", 1 + 2 * len(expected))


def test_a_frame_that_begins_early_brings_in_no_earlier_chapter():
    data = recorded(tags=BOOK | {"CHAPTER002": "2.01"})
    assert chapters_of(ringlet.cut(data, start=2.01)) == [(0, "Two"), (1.5, "Three")]


def test_a_stream_without_tags_takes_over_those_of_one_that_goes():
    trimmed = ringlet.cut(recorded(1, tags=BOOK) + recorded(1), start=3)
    assert (ringlet.info(trimmed)["tags"]["title"], chapters_of(trimmed)) == ("Book", [(0, "Two"), (0.5, "Three")])
    assert ringlet.info(ringlet.cut(recorded(1, tags=BOOK) + recorded(1, tags={"a": "b"}), start=3))["tags"] == {
        "a": "b"
    }


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ({"start": 4.8}, "lasts only 4.8 s"),
        ({"start": 1e300}, "lasts only"),
        ({"seconds": 1e-9}, "less than one sample"),
    ],
)
def test_a_trim_that_leaves_nothing_is_refused(version, times, cause):
    with pytest.raises(ringlet.RingletError, match=cause):
        ringlet.cut(recorded(version=version), **times)


def test_damage_is_reported_once_and_keeps_its_place():
    data = recorded(3, version=2)
    damaged = data[:9000] + data[9100:]
    with pytest.warns(ringlet.RingletWarning, match="damaged") as caught:
        trimmed = ringlet.cut(damaged, 12, start=1)
    assert (len(caught), ringlet.info(trimmed, strict=True)["seconds"]) == (1, 6.2)
    with pytest.raises(ringlet.RingletError, match="damaged"):
        cut_stream(io.BytesIO(damaged), None, strict=True, excerpt=Excerpt(1))

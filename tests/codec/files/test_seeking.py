"""An excerpt holds the samples of a whole decode, and costs the same wherever it lies."""

import io
import warnings
from functools import cache

import numpy as np
import pytest
from speech import file_packets, noise, note, pcm, speech

import ringlet
from ringlet.bitstream.header import Header
from ringlet.bitstream.writer import write_stream
from ringlet.decoder.core import CoreDecoder
from ringlet.files.decoding import decode_stream
from ringlet.files.packet_loss import Loss
from ringlet.files.seeking import Excerpt
from ringlet.mode import Mode
from ringlet.settings import band_name


class Pipe(io.BytesIO):
    def seekable(self):
        return False


class CountedFile(io.BytesIO):
    bytes_read = 0

    def read(self, size):
        data = super().read(size)
        self.bytes_read += len(data)
        return data


@cache
def spoken(rate=16000, **options):
    """Five seconds of packets."""
    return file_packets(np.resize(speech(rate), 5 * rate), rate, 14, **options)


def file_of(packets, coded_rate=16000, rate=16000):
    header = Header(Mode(band_name(coded_rate)), rate)
    return b"".join(write_stream(header, {}, packets, lambda: header.length_of(len(packets)) - 7))


def samples_of(file, **options):
    return np.concatenate([np.zeros(0, int), *decode_stream(file, **options).blocks])


def assert_excerpts_match(data, starts, seconds=0.5, **options):
    rate = decode_stream(io.BytesIO(data), **options).rate
    whole = samples_of(io.BytesIO(data), **options)
    for start in starts:
        expected = whole[round(start * rate) :][: round(seconds * rate)]
        assert np.abs(expected).max() > 10
        for kind in (io.BytesIO, Pipe):
            excerpt = samples_of(kind(data), excerpt=Excerpt(start, seconds), **options)
            assert len(excerpt) == len(expected)
            assert np.abs(excerpt - expected).max() <= 2, (start, kind)


@pytest.mark.parametrize(("coded_rate", "rate"), [(8000, 8000), (16000, 16000), (16000, 44100), (16000, 11025)])
def test_an_excerpt_matches_the_whole(coded_rate, rate):
    assert_excerpts_match(file_of(spoken(coded_rate) * 5, coded_rate, rate), [0, 1.2345, 3, 11.5, 12, 21.013, 24.2], 1)


def test_an_odd_sample_rate_does_not_drift():
    loud = file_packets(pcm(noise(16000, 1, -14)), 16000, 24)
    assert_excerpts_match(file_of([b""] * 15000 + loud, 16000, 44056), [300.2])


def test_a_held_low_note_is_forgotten_within_the_pre_roll():
    assert_excerpts_match(file_of(file_packets(pcm(note(16000, 5, 60, -12)), 16000, 12)), [3, 4])


@pytest.mark.parametrize("options", [{"kbps": 8}, {"loss": Loss(30, 3)}, {"kbps": 9, "loss": Loss(10), "rate": 8000}])
def test_cutting_and_loss_fall_as_in_the_whole(options):
    assert_excerpts_match(file_of(spoken(redundancy=4) * 2) * 2, [6.2, 16.2], **options)


@pytest.mark.parametrize("filler", [b"", b"\xff", spoken], ids=["empty", "lost", "cut short"])
def test_comfort_noise_is_found_however_long_ago_it_began(filler):
    pause = file_packets(pcm(noise(16000, 3, -55)), 16000, 12, dtx=True)
    assert not all(pause[-5:])
    filler = max(spoken(), key=len)[:2] if callable(filler) else filler
    assert_excerpts_match(file_of(spoken() * 3 + pause + [filler] * 1500 + spoken()), [21, 47.7])


def test_joined_streams_count_as_one_file():
    same, other = file_of(spoken() * 3), file_of(spoken(8000), 8000, 22050)
    assert_excerpts_match(same + same + other + same, [13, 14.5, 16, 29.5, 33, 48], 2)


def test_damage_keeps_its_place():
    data = file_of(spoken() * 6)
    damaged = data[:16000] + data[24000:-700]
    with warnings.catch_warnings(action="ignore"):
        assert_excerpts_match(damaged + data, [8, 14, 16, 28, 31], 2)
    with pytest.raises(ringlet.RingletError, match="damaged"):
        ringlet.decode(damaged, start=20, strict=True)


def test_the_end_of_an_hour_costs_what_its_start_does(monkeypatch):
    hour, decode_all, decoded = file_of(spoken() * 720), CoreDecoder.decode_all, []

    def counting(decoder, packets):
        return decode_all(decoder, (decoded.append(packet) or packet for packet in packets))

    monkeypatch.setattr(CoreDecoder, "decode_all", counting)
    for start in (0, 3596):
        decoded.clear()
        assert len(samples_of(file := CountedFile(hour), excerpt=Excerpt(start, 2))) == 32000
        assert 100 <= len(decoded) <= 300
        assert file.bytes_read < 1.01 * len(hour)


def test_noise_follows_the_frame_number_past_its_wrap():
    data = file_of([b""] * 65500 + spoken(8000), 8000, 8000)
    assert_excerpts_match(data, [1310.5, 1313.5])


def test_the_library_takes_a_start_or_a_length_alone():
    data = file_of(spoken())
    whole, _ = ringlet.decode(data)
    assert np.array_equal(ringlet.decode(data, seconds=1.5)[0], whole[:24000])
    assert np.array_equal(ringlet.decode(data, start=1)[0], whole[16000:])
    assert len(ringlet.decode(data, start=4, seconds=np.inf)[0]) == 15993
    assert decode_stream(io.BytesIO(data), excerpt=Excerpt(4, 9)).length == 15993
    assert decode_stream(io.BytesIO(data), excerpt=Excerpt(1, 2)).length == 32000


@pytest.mark.parametrize("kind", [io.BytesIO, Pipe])
@pytest.mark.parametrize("start", [5, 60, 1e308])
def test_a_start_past_the_end_is_refused(kind, start):
    with pytest.raises(ringlet.RingletError, match=r"lasts only 4\.99956 s"):
        samples_of(kind(file_of(spoken())), excerpt=Excerpt(start))


@pytest.mark.parametrize("value", [-1, np.nan, "3"])
def test_a_time_must_be_one(value):
    with pytest.raises(ringlet.RingletError, match="the start must be"):
        ringlet.decode(b"", start=value)
    with pytest.raises(ringlet.RingletError, match="more than 0 seconds"):
        ringlet.decode(b"", seconds=value)

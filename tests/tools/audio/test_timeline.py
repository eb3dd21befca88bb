"""Recorded calls, whose timestamps skip wherever nothing was received."""

import tracemalloc
from functools import cache

import numpy as np
import pytest
from command_line import vowel
from recordings import muxed, retimed, seconds_reported, seconds_silent

from ringlet.errors import RingletWarning
from ringlet.tools.audio.reader import open_audio

pytestmark = pytest.mark.filterwarnings("error::ringlet.errors.RingletWarning")


@cache
def call(form="webm", codec="libopus", video=False):
    return muxed(form, codec, vowel(6) / 32768, video=video)


def lengthened(*gaps):
    """For `retimed`: so many seconds more, from each of these times on."""
    return lambda time: time + sum(seconds for at, seconds in gaps if time >= at)


@pytest.mark.parametrize(
    ("form", "codec", "video"),
    [
        ("webm", "libopus", False),
        ("matroska", "aac", True),
        ("matroska", "flac", False),
        ("mp4", "aac", True),
        ("flv", "aac", False),
        ("mpegts", "aac", False),
        ("asf", "wmav2", False),
    ],
)
def test_a_mute_stays_in_its_place_and_is_no_damage(read, form, codec, video):
    whole = read(call(form, codec, video))
    samples = read(retimed(call(form, codec, video), lengthened((3, 4))))
    assert len(samples) == pytest.approx(len(whole) + 64000, abs=20)
    heard = np.flatnonzero(abs(samples) > 1e-3)
    start = heard[np.argmax(np.diff(heard))]
    assert start / 16000 == pytest.approx(3.1, abs=0.2)
    assert seconds_silent(samples[start : start + 64000]) == pytest.approx(4, abs=0.01)


def test_ogg_keeps_a_mute(read):
    muted = retimed(call("ogg"), lengthened((3, 4)), page_duration="20000")
    samples = read(muted)
    assert len(samples) == 160000
    assert seconds_silent(samples[49600:112000]) == pytest.approx(3.9, abs=0.01)


@pytest.mark.parametrize("every", [2, 7, 50])
def test_speech_keeps_its_time_around_single_lost_packets(read, every):
    lossy = retimed(call(), lambda time: None if 1 < time < 5 and round(time * 50) % every == 0 else time)
    whole, samples = read(call()), read(lossy)
    assert len(samples) == pytest.approx(len(whole), abs=16)
    assert seconds_silent(samples) == pytest.approx(4 / every, rel=0.3)


@pytest.mark.parametrize("rate", [11025, 44100])
def test_rounding_is_no_gap(read, rate):
    samples = vowel(20, rate) / 32768
    assert np.array_equal(read(muxed("matroska", "flac", samples, rate)), samples)


@pytest.mark.parametrize(
    "new_time",
    [
        pytest.param(lambda time: time + np.random.default_rng(round(1000 * time) + 99).uniform(0, 0.019), id="jitter"),
        pytest.param(lambda time: time + 0.009 * (time > 0.04) + 0.009 * (time > 5.9), id="jitter at the ends"),
        pytest.param(lambda time: time * 1.01, id="drift"),
        pytest.param(lambda time: time + 0.2 - time % 0.2 + time % 0.2 / 10, id="bursts"),
        pytest.param(lambda time: time + 30, id="late start"),
    ],
)
def test_an_unsteady_clock_is_no_gap(read, new_time):
    assert seconds_silent(read(retimed(call(), new_time))[800:-800]) == 0


def test_a_join_is_no_gap(read):
    later = retimed(call(), lambda time: time + 100, live="1")
    assert len(read(call() + later + call())) / 16000 == pytest.approx(18, abs=0.03)
    stream = call("mpegts", "aac")
    with pytest.warns(RingletWarning, match="the gap is closed"):
        assert len(read(stream + retimed(stream, lambda time: time + 100))) == 2 * len(read(stream))


def test_a_wild_jump_is_closed_with_a_warning(read):
    with pytest.warns(RingletWarning, match=r"jump by 601 s at 5\.0\d s.* the gap is closed$"):
        samples = read(retimed(call(), lengthened((1, 2), (3, 601))))
    assert len(samples) / 16000 == pytest.approx(8, abs=0.01)


def test_long_gaps_add_an_hour_at_most_and_take_no_memory(saved):
    content = retimed(call("matroska", "flac"), lengthened(*((at / 2, 599) for at in range(1, 10))))
    with pytest.warns(RingletWarning, match="closed, as are 2 more"), open_audio(saved(content)) as audio:
        tracemalloc.start()
        length = sum(map(len, audio.blocks()))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert (length / 16000, peak < 4e6) == (pytest.approx(6 + 6 * 599, abs=0.01), True)


@pytest.mark.parametrize(
    ("form", "options"), [("webm", {"cluster_time_limit": "200"}), ("ogg", {"page_duration": "200000"})]
)
def test_damage_is_measured_apart_from_a_mute(read, form, options):
    content = retimed(call(form), lengthened((1, 20)), **options)
    start = len(content) * 2 // 3
    with pytest.warns(RingletWarning, match="damaged") as caught:
        samples = read(content[:start] + bytes(3000) + content[start + 3000 :])
    assert len(samples) / 16000 == pytest.approx(26, abs=0.01)
    assert seconds_reported(caught) == pytest.approx(seconds_silent(samples) - 20, abs=0.1)

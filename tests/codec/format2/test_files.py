"""Excerpts, joins and cuts of format 2's files."""

import numpy as np
import pytest
from scenes import scene
from speech import snr

import ringlet

OPTIONS = {"band": "full", "channels": 2, "packet_ms": 100}


@pytest.fixture(scope="module")
def data():
    return ringlet.encode(scene(48000, 2), 48000, 48, **OPTIONS)


@pytest.mark.parametrize("enhance", [False, True])
@pytest.mark.parametrize("rate", [16000, 44100, 48000])
def test_an_excerpt_is_that_stretch_of_the_whole(data, rate, enhance):
    whole = ringlet.decode(data, rate=rate, enhance=enhance)[0]
    excerpt = ringlet.decode(data, rate=rate, enhance=enhance, start=1.73, seconds=0.5)[0]
    assert snr(whole[round(1.73 * rate) :][: rate // 2], excerpt) > 25


def test_a_cut_file_is_made_of_prefixes(data):
    lower = ringlet.cut(data, 24)
    assert ringlet.info(lower)["kbps"] == pytest.approx(24, abs=0.3)
    assert all(map(bytes.startswith, ringlet.packets(data), ringlet.packets(lower)))
    assert np.array_equal(ringlet.decode(lower)[0], ringlet.decode(data, kbps=24)[0])


def test_files_of_either_format_and_any_channels_can_be_joined(data):
    mono = ringlet.encode(scene(48000, 1), 48000)
    first, second = np.split(ringlet.decode(data + mono)[0], 2)
    assert np.array_equal(first, ringlet.decode(data)[0])
    assert np.array_equal(second.T, 2 * [ringlet.decode(mono)[0]])


@pytest.mark.parametrize("rate", [8000, 22050, 44100, 96000])
@pytest.mark.parametrize("length", [0, 1, 959, 4801])
def test_any_length_at_any_rate_comes_back(rate, length):
    decoded, decoded_rate = ringlet.decode(ringlet.encode(scene(48000, 2)[:length], rate, 32, **OPTIONS))
    assert (decoded.shape, decoded_rate) == ((length, 2), rate)


def test_a_truncated_file_gives_what_it_has():
    data = ringlet.encode(np.concatenate(4 * [scene(48000, 2)]), 48000, 48, **OPTIONS)
    with pytest.warns(ringlet.RingletWarning):
        start = ringlet.decode(data[: len(data) * 2 // 3])[0]
    assert len(start) > 3 * 48000
    assert np.array_equal(start[:-960], ringlet.decode(data)[0][: len(start) - 960])

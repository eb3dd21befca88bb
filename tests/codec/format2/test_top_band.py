"""The full band's top, from 7.6 to 20 kHz."""

import numpy as np
import pytest
from scenes import between, heard, voice
from scipy.signal import welch
from speech import level, noise, pcm

import ringlet


def through(samples, kbps, **options):
    return ringlet.decode(ringlet.encode(samples, 48000, kbps, band="full"), **options)[0]


def spectrum_db(samples):
    """In steps of 250 Hz."""
    return 10 * np.log10(welch(samples.astype(float), nperseg=192)[1] + 1e-9)


@pytest.mark.parametrize("enhance", [False, True])
def test_white_noise_stays_flat_to_20_khz_with_no_hole_at_the_join(enhance):
    samples = pcm(noise(48000, 2, -30))
    change = spectrum_db(through(samples, 48, enhance=enhance)) - spectrum_db(samples)
    assert np.abs(change[20:79]).max() < 3
    assert change[84:].max() < -25


def test_the_tops_error_falls_as_the_rate_rises():
    def cells(samples):
        return np.array([level(between(samples, low, low + 3000).reshape(-1, 480), axis=1) for low in (9000, 15000)])

    samples = voice(48000)
    wanted = cells(samples)
    errors = [np.abs(cells(through(samples, kbps)) - wanted)[wanted > 20].mean() for kbps in (10, 16, 32, 64)]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 1


@pytest.mark.parametrize("enhance", [False, True])
def test_a_burst_of_hiss_comes_on_time(enhance):
    samples = np.zeros(48000)
    samples[24100:26500] = noise(48000, 0.05, -25)
    power = between(through(pcm(samples), 32, enhance=enhance), 9000, 19000) ** 2
    assert np.average(np.arange(48000), weights=power) == pytest.approx(25300, abs=150)


def test_the_enhancer_guesses_no_top_where_none_was():
    samples = pcm(between(voice(48000), 60, 5000))
    assert level(between(through(samples, 24, enhance=True), 10000, 20000)) < level(samples) - 55


def test_cut_drops_the_top_and_leaves_the_rest():
    data = ringlet.encode(voice(48000), 48000, 24, band="full")
    bare = ringlet.cut(data, top_band=False)
    assert len(bare) < 0.9 * len(data)
    assert np.array_equal(heard(ringlet.packets(bare), 16000), heard(ringlet.packets(data), 16000))
    before, after = (level(between(ringlet.decode(each)[0], 10000, 20000)) for each in (data, bare))
    assert after < before - 30

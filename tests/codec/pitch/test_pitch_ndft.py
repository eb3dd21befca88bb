import numpy as np
import pytest
from songs import band, singer, sung_pitch

from ringlet.pitch import ndft
from ringlet.pitch.ndft_rule import choose
from ringlet.pitch.ndft_spectrum import FREQUENCIES, MOST_PEAKS, find_peaks, spectra

RATE = 16000


def tone(f0, seconds=0.5, amplitude=lambda number: 1 / number):
    times = np.arange(round(seconds * RATE)) / RATE
    return 0.02 * sum(amplitude(k) * np.sin(2 * np.pi * k * f0 * times) for k in range(1, int(7000 / f0)))


def test_the_spectrum_is_the_fourier_sum_at_each_frequency():
    signal, window = np.random.default_rng(0).normal(size=576), np.hanning(578)[1:-1]
    frame = (signal - np.average(signal, weights=window)) * window * 2 / window.sum()
    expected = np.abs(np.exp(-2j * np.pi * np.outer(FREQUENCIES, np.arange(576)) / 8000) @ frame)
    np.testing.assert_allclose(spectra(signal, np.array([288]))[0], expected, atol=1e-3)


@pytest.mark.parametrize("frequency", [81.3, 440.0, 3210.0])
def test_a_peak_gives_the_frequency_and_amplitude_of_a_sinusoid(frequency):
    signal = 0.25 * np.sin(2 * np.pi * frequency * np.arange(1000) / 8000)
    frequencies, amplitudes = np.zeros((2, MOST_PEAKS))
    find_peaks(spectra(signal, np.array([500]))[0], frequencies, amplitudes)
    assert frequencies[amplitudes.argmax()] == pytest.approx(frequency, abs=0.5)
    assert amplitudes.max() == pytest.approx(0.25, rel=0.02)


def test_the_ratio_rule_gives_the_papers_worked_example():
    frequencies = np.array([246, 573.5, 660.7, 1146, 1328.6, 1719.6])
    assert choose(frequencies, np.array([0.02, 0.87, 0.4, 1, 0.05, 0.03])) == 573.5


@pytest.mark.parametrize(
    ("first", "second", "expected"), [(3, 2, 370), (2, 0.9, 300), (20, 0.3, 370), (0.5, 0.3, 300), (0.3, 0.5, 370)]
)
def test_the_ratio_rule_follows_the_papers_three_cases(first, second, expected):
    frequencies = np.array([300.0, 370, 600, 740, 900, 1110])
    powers = np.array([1 / max(first, 1), 1 / max(second, 1), min(first, 1), min(second, 1), 0.01, 0.01])
    assert choose(frequencies, powers) == expected


@pytest.mark.parametrize("f0", [80, 147, 440, 990])
@pytest.mark.parametrize(
    "amplitude",
    [lambda k: 1 / k, lambda k: k == 1, lambda k: (k > 1) / k, lambda k: 1],
    ids=["sawtooth", "sinusoid", "no fundamental", "pulses"],
)
def test_a_steady_tone_alone_is_the_predominant_pitch(f0, amplitude):
    np.testing.assert_allclose(ndft.estimate(tone(f0, amplitude=amplitude), RATE)[1][5:-5], f0, atol=0.5)


@pytest.mark.parametrize("rate", [8000, 44100])
def test_it_follows_the_singer_and_not_the_band(rate):
    times, f0 = ndft.estimate(singer(rate=rate) + band(rate=rate), rate)
    truth = sung_pitch(times)
    assert np.mean(np.abs(f0 - truth)[truth > 0] < 5) > 0.85
    assert np.mean(f0[truth == 0] > 0) < 0.3


def test_80_ms_are_enough():
    assert ndft.estimate(tone(180, 0.08), RATE)[1][-1] == pytest.approx(180, abs=1)


def test_the_level_does_not_matter():
    mix = singer() + band()
    np.testing.assert_allclose(ndft.estimate(mix / 128, RATE)[1], ndft.estimate(mix, RATE)[1], atol=0.01)


def test_noise_is_unvoiced():
    assert np.mean(ndft.estimate(np.random.default_rng(0).normal(0, 0.1, 3 * RATE), RATE)[1] > 0) < 0.03


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("samples", [np.zeros(0), np.ones(1), tone(200)[:9], np.zeros(RATE), np.full(RATE, 0.3)])
def test_silence_and_very_short_input_are_unvoiced(samples):
    times, f0 = ndft.estimate(samples, RATE)
    assert len(times) == len(f0)
    assert not f0.any()


def test_samples_that_overflow_the_resonators_leave_the_spectrum_finite():
    assert np.isfinite(spectra(1e38 * np.sin(0.15 * np.arange(1000)), np.array([500]))).all()

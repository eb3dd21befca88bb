import numpy as np
import pytest

from ringlet.models.separation.casa import FRAME, HOP, correlogram, group, measure, onsets, regroup, segments
from ringlet.models.separation.gammatone import CENTRES, RATE, Filterbank

TIMES = np.arange(RATE // 2) / RATE


def test_there_are_128_channels_from_80_to_5000_hz():
    assert (len(CENTRES), CENTRES[0], CENTRES[-1]) == pytest.approx((128, 80, 5000))


def test_a_channel_has_the_magnitude_of_a_fourth_order_gammatone():
    width = 24.7 + 0.108 * CENTRES[64]
    impulse_response = TIMES**3 * np.exp(-2 * np.pi * width * TIMES) * np.cos(2 * np.pi * CENTRES[64] * TIMES)
    expected = np.abs(np.fft.rfft(impulse_response))
    channel = list(Filterbank(len(TIMES)).analyse(np.eye(1, len(TIMES), 2000)[0]))[64]
    np.testing.assert_allclose(np.abs(np.fft.rfft(channel)), expected / expected.max(), atol=0.002)


def test_the_channels_add_up_to_the_signal():
    signal = np.hanning(len(TIMES)) * sum(np.sin(2 * np.pi * hz * TIMES) for hz in (90, 700, 2500, 4900))
    bank = Filterbank(len(signal))
    np.testing.assert_allclose(bank.synthesise(bank.analyse(signal)), signal, atol=0.001)


def test_the_correlogram_is_the_mean_product_with_the_past():
    channel = np.random.default_rng(0).normal(size=2000).astype(np.float32)
    frame = np.arange(FRAME) + 3 * HOP - FRAME // 2
    expected = [np.mean(channel[frame] * channel[frame - lag]) for lag in (0, 1, 150)]
    np.testing.assert_allclose(correlogram(channel)[3, [0, 1, 150]], expected, atol=1e-5)


def test_two_tones_fall_in_two_segments_and_only_a_harmonic_agrees():
    signal = np.sin(2 * np.pi * 3000 * TIMES) + np.sin(2 * np.pi * 1100 * TIMES)
    features = measure(Filterbank(len(signal)).analyse(signal), np.full(len(signal[::HOP]), 200.0))
    harmonic, stranger = np.searchsorted(CENTRES, [3000, 1100])
    assert features.agrees[[harmonic, stranger], 10].tolist() == [True, False]
    assert features.cross_correlation[[harmonic, stranger], 10].min() > 0.99
    assert features.cross_correlation[stranger:harmonic, 10].min() < 0.95
    assert segments(features.cross_correlation)[harmonic, 10] != segments(features.cross_correlation)[stranger, 10]


def test_segments_are_cut_at_minima_and_go_with_their_majority():
    segment = segments(np.array([[0.9, 1, 0.5, 0.9, 1, 0.95]]).T)
    assert segment.ravel().tolist() == [0, 0, 0, 1, 1, 1, 1]
    assert group(np.array([[1, 0, 1, 1, 1, 0, 0]], bool).T, segment).ravel().tolist() == [1, 1, 1, 0, 0, 0, 0]


def test_a_note_goes_to_the_voice_with_more_than_a_third_of_its_units():
    onset = onsets(np.array([[1, 1, 1, 50, 49, 48, 47, 46, 2, 2]], float))
    assert np.flatnonzero(onset).tolist() == [3, 8]
    sung = np.array([[0, 1, 0, 1, 0, 0, 1, 0, 0, 0]], bool)
    assert regroup(sung, onset).ravel().tolist() == [0, 0, 0, 1, 1, 1, 1, 1, 0, 0]

"""Each tool of the frame codec against the same thing done in floats."""

import numpy as np
import pytest
from scipy.fft import dct, idct
from scipy.linalg import solve_toeplitz
from scipy.signal import freqz, lfilter
from speech import RATES, frames_of, noise, pcm, snr, speech

from ringlet.decoder.synthesis import STATE
from ringlet.encoder.analysis import Listener
from ringlet.encoder.config import load_search
from ringlet.encoder.lpc_analysis import measure_lines, quantise_lines
from ringlet.format.band import load_band
from ringlet.format.envelope import line_frequencies, predictor_q16, residual_spectrum, shaping_filter
from ringlet.format.fixed_point import TURN
from ringlet.format.frame import FRAME, VOICED
from ringlet.format.gain import apply_gain, remove_gain
from ringlet.format.harmonic import remove_harmonics, restore_harmonics
from ringlet.format.limits import CODEBOOK_SIZE, FLAT_RAMP, MAX_STAGES, RAMPS
from ringlet.format.shaping import colour, whiten
from ringlet.format.transform import forward_dct, inverse_dct

pytestmark = pytest.mark.parametrize("rate", RATES)


def header(**fields):
    frame = np.zeros(1, FRAME)[0]
    for name, value in fields.items():
        frame[name] = value
    return frame


def any_envelope(seed):
    return header(detail=2, envelope=np.random.default_rng(seed).integers(CODEBOOK_SIZE, size=MAX_STAGES))


def random_signal(length, size=2000):
    return np.random.default_rng(0).integers(-size, size, length)


def lines_by_roots(predictor):
    padded = np.append(predictor, 0)
    angles = np.angle([*np.roots(padded + padded[::-1]), *np.roots(padded - padded[::-1])])
    return np.sort(angles[(angles > 1e-4) & (angles < np.pi - 1e-4)]) * TURN / (2 * np.pi)


def listen(samples, rate):
    return Listener(load_band(rate), load_search(rate, 2), "autocorrelation").take(frames_of(samples.copy(), rate), 30)


def loud_ends(rate):
    """The emphasised speech, up to the end of each of a few loud frames."""
    signal, size = listen(speech(rate), rate).emphasised, rate // 50
    loudest = np.argsort(frames_of(signal, rate).std(axis=1))[-60::10]
    return [signal[: (index + 1) * size] for index in loudest]


def test_the_dct_and_its_inverse_are_scipys(rate):
    band, signal, coefficients = load_band(rate), random_signal(rate // 50), np.zeros(rate // 50, np.int64)
    forward_dct(band, signal, coefficients)
    assert np.abs(coefficients - dct(signal, norm="ortho")).max() < 1.5
    assert np.abs(inverse_dct(band, signal) - idct(signal, norm="ortho")).max() < 1.5


def test_the_measured_lines_are_the_roots_of_the_normal_equations_solution(rate):
    band, search, length = load_band(rate), load_search(rate, 2), rate // 40
    for signal in loud_ends(rate):
        windowed = signal[-length:] * search.window_q14[:length] / 2**14
        lags = np.correlate(windowed, windowed, "full")[length - 1 :][: band.order + 1]
        lags *= search.lag_window[: band.order + 1]
        lags[0] *= 1.0001
        predictor = np.append(1, -solve_toeplitz(lags[:-1], lags[1:]))
        assert measure_lines(band, search, signal) == pytest.approx(lines_by_roots(predictor), abs=2)


def test_more_stages_come_closer_to_the_lines(rate):
    band, search, errors = load_band(rate), load_search(rate, 1), np.zeros(3)
    for signal in loud_ends(rate):
        lines = measure_lines(band, search, signal)
        for detail in range(3):
            frame = header(detail=detail)
            quantise_lines(band, search, lines, frame)
            errors[detail] += np.abs(line_frequencies(band, frame) - lines).mean() * rate / TURN / 6
    assert errors[2] < errors[1] < errors[0] < 100  # hertz


def test_any_indices_give_a_stable_predictor_with_their_lines(rate):
    band = load_band(rate)
    for frame in map(any_envelope, range(20)):
        predictor = predictor_q16(band, frame) / 2**16
        assert np.abs(np.roots(predictor)).max() < 1
        assert lines_by_roots(predictor) == pytest.approx(line_frequencies(band, frame), abs=1)


def test_the_residuals_spectrum_is_the_ratio_of_the_two_filters(rate):
    band, size = load_band(rate), rate // 50
    predictor, spectrum = predictor_q16(band, any_envelope(0)), np.zeros(size, np.int64)
    residual_spectrum(band, predictor, spectrum)
    shaping = predictor * (band.gamma_q15 / 2**15) ** np.arange(band.order + 1)
    gains = np.abs(freqz(shaping, predictor, np.pi * (np.arange(size) + 0.5) / size)[1])
    gains *= 2 ** (band.tilt_response[:size] / 256)
    errors_db = 6.02 * (spectrum / 256 - np.log2(gains / np.sqrt(np.mean(gains**2))))
    assert np.abs(errors_db).mean() < 0.5


def test_the_decoders_filters_undo_the_encoders(rate):
    band, size, state = load_band(rate), rate // 50, np.zeros(1, STATE)[0]
    samples = pcm(noise(rate, 0.08, -20))
    tilted = listen(samples, rate).tilted
    residual, output = np.zeros(size, np.int64), np.zeros((4, size), np.int16)
    for index in range(4):
        past = tilted[: len(tilted) - (3 - index) * size]
        shaping_filter(band, predictor_q16(band, any_envelope(index)), state.shaping_q16)
        whiten(band, state.shaping_q16, past, residual)
        assert residual == pytest.approx(lfilter(state.shaping_q16 / 2**16, 1, past)[-size:], abs=0.51)
        colour(band, state, residual, output[index])
    without_offset = lfilter([1, -1], [1, -load_search(rate, 2).offset_pole_q15 / 2**15], samples)
    assert np.abs(output.ravel() - without_offset).max() < 1


@pytest.mark.parametrize(("period", "glide"), [(0, -3), (0, 3), (100, 0), (255, -3), (255, 3)])
def test_the_harmonic_filter_is_undone_exactly(rate, period, glide):
    band, size, frame = load_band(rate), rate // 50, header(kind=VOICED, period=period, glide=glide)
    residual, target = random_signal(2 * size), np.zeros(size, np.int64)
    remove_harmonics(band, frame, residual, target)
    assert snr(residual[size:], target) < 20
    restored = np.append(residual[:size], np.zeros(size, np.int64))
    restore_harmonics(band, frame, target, restored)
    assert np.array_equal(restored, residual)


def test_the_harmonic_filter_takes_its_share_of_a_harmonic(rate):
    band, size, frame = load_band(rate), rate // 50, header(kind=VOICED, period=150)
    residual = np.rint(1e4 * np.sin(2 * np.pi * np.arange(2 * size) * 8 / band.periods[150])).astype(np.int64)
    target = np.zeros(size, np.int64)
    remove_harmonics(band, frame, residual, target)
    assert target == pytest.approx(residual[size:] * (1 - band.harmonic_tap_q15 / 2**15), abs=200)


@pytest.mark.parametrize("ramp", [0, FLAT_RAMP, RAMPS - 1])
def test_the_gain_is_an_exponential_ramp_and_is_undone(rate, ramp):
    band, size, frame = load_band(rate), rate // 50, header(level=20, ramp=ramp)
    signal = np.full(size, 1000)
    apply_gain(band, frame, signal)
    octaves = 5 + (ramp - FLAT_RAMP) * band.ramp_step / 256 * ((np.arange(size) + 0.5) / size - 0.5)
    assert signal == pytest.approx(1000 * 2**octaves, rel=0.005)
    remove_gain(band, frame, signal)
    assert np.abs(signal - 1000).max() <= 1

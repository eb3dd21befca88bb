"""Each tool of the frame codec against the same thing done in floats."""

from functools import cache

import numpy as np
import pytest
from scipy.fft import dct, idct
from scipy.linalg import solve_toeplitz
from scipy.signal import freqz, lfilter
from speech import RATES, frames_of, noise, pcm, snr, speech

from ringlet.decoder.state import DecoderState
from ringlet.decoder.synthesis_filter import synthesis_filter
from ringlet.encoder.analysis.lpc import measure_lsfs
from ringlet.encoder.analysis.lsf_quantiser import quantise_lsfs
from ringlet.encoder.analysis.preprocessing import Input, preprocess
from ringlet.encoder.analysis.target import analysis_filter, forward_dct, ltp_analysis, remove_gain
from ringlet.encoder.config import load_config
from ringlet.format.band import load_band
from ringlet.format.envelope import Envelope, dequantise_lsfs, expand_envelope, lsfs_to_predictor
from ringlet.format.fixed_point import TURN
from ringlet.format.gain import apply_gain
from ringlet.format.header import VOICED, FrameHeader
from ringlet.format.limits import CODEBOOK_SIZE, FLAT_RAMP, MAX_ORDER, MAX_STAGES, RAMPS
from ringlet.format.ltp import ltp_synthesis
from ringlet.format.transform import inverse_dct
from ringlet.kernels import fill
from ringlet.kernels.widening import widening

pytestmark = pytest.mark.parametrize("rate", RATES)


def header(**fields):
    made = FrameHeader.new()
    fill(made, fields)
    return made


def any_header(seed):
    return header(detail=2, lsf_indices=np.random.default_rng(seed).integers(CODEBOOK_SIZE, size=MAX_STAGES))


def run(routine, *arguments):
    routine(*(widening(each) if isinstance(each, np.ndarray) else each for each in arguments))


def made_by(routine, *arguments, length, dtype=np.int32):
    """What a routine leaves in its last argument."""
    result = np.zeros(length, dtype)
    run(routine, *arguments, result)
    return result


def lsfs_of(band, header):
    return made_by(dequantise_lsfs, band, header, length=band.order, dtype=int)


def predictor_of(band, header):
    return made_by(lsfs_to_predictor, band, lsfs_of(band, header), length=band.order + 1, dtype=int) / 2**16


def envelope_of(band, header):
    envelope = Envelope.new()
    expand_envelope(band, header, envelope)
    return envelope


def random_signal(length, size=2000):
    return np.random.default_rng(0).integers(-size, size, length).astype(np.int32)


def lsfs_by_roots(predictor):
    padded = np.append(predictor, 0)
    angles = np.angle([*np.roots(padded + padded[::-1]), *np.roots(padded - padded[::-1])])
    return np.sort(angles[(angles > 1e-4) & (angles < np.pi - 1e-4)]) * TURN / (2 * np.pi)


def preprocessed(samples, rate):
    state = Input.new()
    for frame in frames_of(samples, rate):
        run(preprocess, load_band(rate), load_config(rate).tuning, frame, state)
        yield state


@cache
def loud_windows(rate):
    """The emphasised speech that the LPC analysis sees, for a few loud frames."""
    windows = [state.emphasised[: rate // 40].copy() for state in preprocessed(speech(rate), rate)]
    return sorted(windows, key=np.std)[-60::10]


def measured_lsfs(rate, window):
    band = load_band(rate)
    return made_by(measure_lsfs, band, load_config(rate).analysis, window, length=band.order, dtype=float)


@pytest.mark.parametrize("size", [300, 2000, 2**17])  # the sums fit 32 bits only for the first
@pytest.mark.parametrize("is_constant", [False, True])
def test_the_dct_and_its_inverse_are_scipys(rate, size, is_constant):
    band = load_band(rate)
    signal = np.full(rate // 50, size, np.int32) if is_constant else random_signal(rate // 50, size)
    forward = made_by(forward_dct, band, load_config(rate).analysis, signal, length=len(signal))
    inverse = made_by(inverse_dct, band, signal, length=len(signal))
    assert np.abs(forward - dct(signal, norm="ortho")).max() < max(1.5, size / 250)  # it drops low bits
    assert np.abs(inverse - idct(signal, norm="ortho")).max() < max(1.5, size / 4000)


def test_the_measured_lsfs_are_the_roots_of_the_normal_equations_solution(rate):
    band, tables, length = load_band(rate), load_config(rate).analysis, rate // 40
    for window in loud_windows(rate):
        windowed = window * (tables.window_q14[:length] / 2**14)
        lags = np.correlate(windowed, windowed, "full")[length - 1 :][: band.order + 1]
        lags *= tables.lag_window[: band.order + 1]
        lags[0] *= 1.0001
        predictor = np.append(1, -solve_toeplitz(lags[:-1], lags[1:]))
        assert measured_lsfs(rate, window) == pytest.approx(lsfs_by_roots(predictor), abs=2)


def test_more_stages_come_closer_to_the_lsfs(rate):
    band, config, errors = load_band(rate), load_config(rate), np.zeros(3)
    for window in loud_windows(rate):
        lsfs = measured_lsfs(rate, window)
        for detail in range(3):
            chosen = header(detail=detail)
            run(quantise_lsfs, band, config.analysis, config.efforts[0].beam, lsfs, chosen)
            errors[detail] += np.abs(lsfs_of(band, chosen) - lsfs).mean() * rate / TURN / 6
    assert errors[2] < errors[1] < errors[0] < 100  # hertz


def test_any_indices_give_a_stable_predictor_with_their_lsfs(rate):
    band = load_band(rate)
    for chosen in map(any_header, range(20)):
        assert np.abs(np.roots(predictor_of(band, chosen))).max() < 1
        assert lsfs_by_roots(predictor_of(band, chosen)) == pytest.approx(lsfs_of(band, chosen), abs=1)


def test_the_residuals_spectrum_is_the_ratio_of_the_two_filters(rate):
    band, size = load_band(rate), rate // 50
    predictor, spectrum = predictor_of(band, any_header(0)), envelope_of(band, any_header(0)).spectrum[:size]
    shaping = predictor * (band.gamma_q15 / 2**15) ** np.arange(band.order + 1)
    gains = np.abs(freqz(shaping, predictor, np.pi * (np.arange(size) + 0.5) / size)[1])
    gains *= 2 ** (band.tilt_response[:size] / 256)
    errors_db = 6.02 * (spectrum / 256 - np.log2(gains / np.sqrt(np.mean(gains**2))))
    assert np.abs(errors_db).mean() < 0.5


def test_the_decoders_filters_undo_the_encoders(rate):
    band, size, state, output = load_band(rate), rate // 50, DecoderState.new(), []
    samples = pcm(noise(rate, 0.08, -20))
    for index, source in enumerate(preprocessed(samples, rate)):
        envelope, tilted = envelope_of(band, any_header(index)), source.tilted[: MAX_ORDER + size]
        residual = made_by(analysis_filter, band, envelope, tilted, length=size)
        assert residual == pytest.approx(lfilter(envelope.shaping_q16 / 2**16, 1, tilted)[-size:], abs=0.51)
        state.shaping_q16[:] = envelope.shaping_q16
        output += list(made_by(synthesis_filter, band, state, residual, length=size, dtype=np.int16))
    without_offset = lfilter([1, -1], [1, -load_config(rate).tuning.offset_pole_q15 / 2**15], samples)
    assert np.abs(output - without_offset).max() < 1


@pytest.mark.parametrize(("period", "glide"), [(0, -3), (0, 3), (100, 0), (255, -3), (255, 3)])
def test_the_ltp_is_undone_exactly(rate, period, glide):
    band, size, frame = load_band(rate), rate // 50, header(kind=VOICED, period=period, glide=glide)
    residual, target = random_signal(2 * size), np.zeros(size, np.int32)
    run(ltp_analysis, band, frame, residual, target)
    assert snr(residual[size:], target) < 20
    restored = np.append(residual[:size], np.zeros(size, np.int32))
    run(ltp_synthesis, band, frame, target, restored)
    assert np.array_equal(restored, residual)


def test_the_ltp_takes_its_share_of_a_harmonic(rate):
    band, size, frame = load_band(rate), rate // 50, header(kind=VOICED, period=150)
    residual = np.rint(1e4 * np.sin(2 * np.pi * np.arange(2 * size) * 8 / band.periods[150])).astype(np.int32)
    target = np.zeros(size, np.int32)
    run(ltp_analysis, band, frame, residual, target)
    assert target == pytest.approx(residual[size:] * (1 - band.harmonic_tap_q15 / 2**15), abs=200)


@pytest.mark.parametrize("ramp", [0, FLAT_RAMP, RAMPS - 1])
def test_the_gain_is_an_exponential_ramp_and_is_undone(rate, ramp):
    band, size, frame = load_band(rate), rate // 50, header(level=20, ramp=ramp)
    signal = np.full(size, 1000, np.int32)
    run(apply_gain, band, frame, signal, np.zeros(size, np.int32))
    octaves = 5 + (ramp - FLAT_RAMP) * band.ramp_step / 256 * ((np.arange(size) + 0.5) / size - 0.5)
    assert signal == pytest.approx(1000 * 2**octaves, rel=0.005)
    run(remove_gain, band, frame, signal, signal)
    assert np.abs(signal - 1000).max() <= 1

"""The waveform and envelope measures of the two pursuit papers. Signals are aligned, and of one length."""

import numpy as np
from scipy.linalg import toeplitz

from ringlet.arrays import Floats
from ringlet.models.harmonic.linear_prediction import autocorrelation, whitening_filter

_LEAST_ERROR = 1e-20
_NOISE_FLOOR = 1e-9
_SPECTRUM_POINTS = 1024


def snr(original: Floats, copy: Floats) -> float:
    """In dB."""
    error = original - copy
    return float(10 * np.log10((original @ original + _LEAST_ERROR) / (error @ error + _LEAST_ERROR)))


def likelihood_ratio(original: Floats, copy: Floats, order: int) -> float:
    """How many times more of the frame `original` is left by the predictor of `copy` than by its own. At least 1."""
    lags, own = _predictor(original, order)
    other, matrix = _predictor(copy, order)[1], toeplitz(lags)
    return float((other @ matrix @ other) / (own @ matrix @ own))


def cepstral_distance(original: Floats, copy: Floats, order: int) -> float:
    """In dB, over the whole LPC cepstrum with its gain term: by Parseval, the RMS difference of the two envelopes."""
    return float(np.sqrt(np.mean((_envelope(original, order) - _envelope(copy, order)) ** 2)))


def raw_pesq(mos_lqo: float) -> float:
    """The raw P.862 score behind a narrowband MOS-LQO: the mapping of P.862.1, inverted."""
    return float((4.6607 - np.log(4 / (mos_lqo - 0.999) - 1)) / 1.4945)


def _predictor(frame: Floats, order: int) -> tuple[Floats, Floats]:
    lags = autocorrelation(frame, order, _NOISE_FLOOR)
    return lags, whitening_filter(lags)


def _envelope(frame: Floats, order: int) -> Floats:
    lags, lpc = _predictor(frame, order)
    return 10 * np.log10(lags @ lpc / np.abs(np.fft.fft(lpc, _SPECTRUM_POINTS)) ** 2)

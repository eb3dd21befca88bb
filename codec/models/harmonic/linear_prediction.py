"""Plain floating-point linear prediction, by the autocorrelation method."""

import numpy as np
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter

from ...arrays import Floats

_HIGHEST_ORDER = 40
_NOISE_FLOOR = 1e-4  # Keeps the filter well behaved on pure tones and empty bands.
_SILENT_ENERGY = 1e-30


def order_at(rate: int) -> int:
    """10 at 8 kHz and 16 at 16 kHz."""
    return min(round(4 + 0.75 * rate / 1000), _HIGHEST_ORDER)


def autocorrelation(frame: Floats, order: int, noise_floor: float = _NOISE_FLOOR) -> Floats:
    """Lags 0 to `order` of `frame` under a Hamming window, with white noise of this share of its energy."""
    windowed = frame * np.hamming(len(frame))
    lags = np.correlate(np.concatenate([windowed, np.zeros(order)]), windowed)
    lags[0] += noise_floor * lags[0] + _SILENT_ENERGY
    return lags


def whitening_filter(lags: Floats) -> Floats:
    """The coefficients of A(z), 1 first, that leave the least residual of a signal with this autocorrelation."""
    return np.concatenate([[1.0], -solve_toeplitz(lags[:-1], lags[1:], check_finite=False)])


def analysis_filter(frame: Floats, lpc: Floats, past: Floats) -> Floats:
    """The residual: `frame` through A(z). `past` holds the samples before it, as many as the order."""
    return np.convolve(np.concatenate([past, frame]), lpc, "valid")


def synthesis_filter(residual: Floats, lpc: Floats, past: Floats) -> Floats:
    """The inverse of `analysis_filter`: `residual` through 1/A(z), whose last outputs were `past`."""
    state = -np.convolve(past, lpc)[len(past) :]
    return lfilter([1.0], lpc, residual, zi=state)[0]

"""Stretches what has no pitch by its short-time magnitudes alone, so that no piece repeats and noise does not buzz."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import irfft, next_fast_len, rfft

from ...arrays import Floats, Integers, Singles

_HOP_SECONDS = 0.004
_OVERLAP = 4
_JITTER = 0.25  # of a hop
_MOMENTUM = 0.47  # α / (1 + α), for fast Griffin-Lim with α near 0.9


def fill(samples: Floats, rate: int, positions: Floats, known: Floats, weight: Floats, *, iterations: int) -> Floats:
    """`known`, plus `weight` times a signal chosen so that the sum sounds at n as `samples` do at `positions[n]`.

    Fast Griffin-Lim finds the phases. It sees the sum, so the filling joins what is known without a seam.
    """
    if (np.diff(positions) == 1).all():
        return known + weight * np.append(samples, 0).take(positions.astype(int), mode="clip")
    hop = next_fast_len(round(_HOP_SECONDS * rate), real=True)
    centres = np.arange(0, len(known) + hop, hop)
    frames = _Frames(hop, centres[_any_weight_near(weight, centres, hop * _OVERLAP // 2)], len(known))
    reading, speeds = (values.take(frames.centres, mode="clip") for values in (positions, np.gradient(positions)))
    # Frames read at even steps would start the search from a row of echoes, and it would keep some of them.
    reading += _JITTER * hop * (1 - speeds).clip(0) * np.random.default_rng(0).uniform(-1, 1, len(reading))
    spectra = frames.spectra(samples, np.rint(reading).astype(int))
    magnitudes = np.abs(spectra)
    previous = np.zeros_like(spectra)
    fixed, free = known.astype(np.float32), weight.astype(np.float32)
    for _ in range(iterations):
        found = frames.spectra(fixed + free * frames.signal(spectra), frames.centres)
        ahead, previous = found - _MOMENTUM * previous, found
        spectra = ahead * (magnitudes / (np.abs(ahead) + 1e-20))
    return known + weight * frames.signal(spectra)


def _any_weight_near(weight: Floats, centres: Integers, reach: int) -> np.ndarray:
    free = np.flatnonzero(weight)
    return np.searchsorted(free, centres + reach) > np.searchsorted(free, centres - reach)


class _Frames:
    """A short-time Fourier transform over some of the frames, `hop` apart, of a signal of `length` samples."""

    def __init__(self, hop: int, centres: Integers, length: int) -> None:
        self.centres, self._hop, self._length = centres, hop, length
        self._size = _OVERLAP * hop
        self._window = np.hanning(self._size + 1)[:-1].astype(np.float32)
        self._weights = np.maximum(self._overlap_add(np.tile(self._window**2, (len(centres), 1))), 1e-6)

    def spectra(self, signal: Floats | Singles, centres: Integers) -> np.ndarray:
        padded = np.pad(signal.astype(np.float32, copy=False), (self._size // 2, self._size))
        return rfft(sliding_window_view(padded, self._size)[centres.clip(0, len(signal) + self._hop)] * self._window)

    def signal(self, spectra: np.ndarray) -> np.ndarray:
        return self._overlap_add(irfft(spectra) * self._window) / self._weights

    def _overlap_add(self, frames: np.ndarray) -> Singles:
        total = np.zeros((self._length // self._hop + _OVERLAP + 1, self._hop), np.float32)
        for part, columns in enumerate(np.hsplit(frames, _OVERLAP)):
            total[self.centres // self._hop + part] += columns
        return total.ravel()[self._size // 2 :][: self._length]

"""Filtering by a gain for each cell of a short-time Fourier transform."""

from collections.abc import Callable

import numpy as np
from scipy.fft import next_fast_len
from scipy.signal import ShortTimeFFT

from ...arrays import Floats, Singles

Mask = Callable[[Singles, Floats, Floats], Singles]
"""Gains from magnitudes, with a row to a frame, and from the frames' times and the bins' frequencies."""

_HIGHEST_HZ = 20000


def apply_mask(samples: Floats, rate: int, mask: Mask, *, window_seconds: float, hop_seconds: float) -> Floats:
    """Analyse under a Hann window, apply `mask` to the audible bins, drop the others, and overlap-add."""
    width = round(window_seconds * rate)
    transform = ShortTimeFFT.from_window(
        "hann", rate, width, width - round(hop_seconds * rate), mfft=next_fast_len(width, real=True), phase_shift=None
    )
    padded = np.pad(samples, (0, max(width - len(samples), 0)))
    cells = transform.stft(padded)
    audible = np.searchsorted(transform.f, _HIGHEST_HZ)
    magnitudes = np.ascontiguousarray(np.abs(cells[:audible]).T, np.float32)
    cells[:audible] *= mask(magnitudes, transform.t(len(padded)), transform.f[:audible]).T
    cells[audible:] = 0
    return transform.istft(cells, k1=len(padded))[: len(samples)]

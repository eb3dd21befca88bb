"""The non-uniform DFT: a spectrum at exponentially spaced frequencies, so that a harmonic is a fixed step up."""

from typing import Annotated

import numpy as np

from ..arrays import Floats, Integers, Singles
from ..kernels import kernel, local_zeros, routine, sqrt, table
from ..kernels.maths import LN_2, exp
from .extrema import refine_peak
from .frames import RATE

BINS = 1024
LOWEST_HZ = 62.5
_OCTAVES = 6  # up to 4000 Hz
BINS_PER_OCTAVE = (BINS - 1) / _OCTAVES
FREQUENCIES = LOWEST_HZ * 2 ** (np.arange(BINS) / BINS_PER_OCTAVE)
MOST_PEAKS = BINS // 2

_WINDOW = np.hanning(576 + 2)[1:-1]  # 72 ms, without the zeros at its ends
_TWICE_COSINES = table((2 * np.cos(2 * np.pi * FREQUENCIES / RATE)).astype(np.float32))

Spectra = Annotated[Floats, None, BINS]
_Frames = Annotated[Singles, None, len(_WINDOW)]


def spectra(signal: Floats, centres: Integers) -> Spectra:
    """Amplitudes at `FREQUENCIES` of the 72 ms around each centre. Beyond its ends the signal is silent."""
    places = centres[:, np.newaxis] + np.arange(len(_WINDOW)) - len(_WINDOW) // 2
    weights = _WINDOW * ((places >= 0) & (places < len(signal)))
    weights /= weights.sum(axis=1, keepdims=True)
    frames = signal.take(places, mode="clip")
    frames -= (frames * weights).sum(axis=1, keepdims=True)
    amplitudes = np.empty((len(centres), BINS))
    _goertzel_spectra((2 * weights * frames).astype(np.float32), amplitudes)
    amplitudes[~np.isfinite(amplitudes)] = 0  # a file of floats can hold enough to overflow a resonator
    return amplitudes


@kernel
def _goertzel_spectra(frames: _Frames, amplitudes: Spectra) -> None:
    """One resonator to a frequency, two samples to a step. The inner loop runs across frequencies, and vectorises."""
    for row in range(len(frames)):
        older = local_zeros(BINS, np.float32)
        newer = local_zeros(BINS, np.float32)
        for n in range(0, frames.shape[1], 2):
            first, second = frames[row, n], frames[row, n + 1]
            for k in range(BINS):
                older[k] = first + _TWICE_COSINES[k] * newer[k] - older[k]
                newer[k] = second + _TWICE_COSINES[k] * older[k] - newer[k]
        for k in range(BINS):
            a, b = float(older[k]), float(newer[k])
            amplitudes[row, k] = sqrt(abs(a * a + b * b - float(_TWICE_COSINES[k]) * a * b))


@routine
def find_peaks(spectrum: Floats, frequencies: Floats, amplitudes: Floats) -> int:
    """Sets the frequencies of the local maxima, refined between bins by a parabola, and their amplitudes.

    Returns how many there are, which is `MOST_PEAKS` at most.
    """
    count = 0
    for k in range(1, BINS - 1):
        if spectrum[k - 1] < spectrum[k] >= spectrum[k + 1]:
            shift, amplitude = refine_peak(spectrum[k - 1], spectrum[k], spectrum[k + 1])
            frequencies[count] = LOWEST_HZ * exp((k + shift) * (LN_2 / BINS_PER_OCTAVE))
            amplitudes[count] = amplitude
            count += 1
    return count

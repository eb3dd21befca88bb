"""The non-uniform DFT: a spectrum at exponentially spaced frequencies, so that a harmonic is a fixed step up."""

import numpy as np

from ..arrays import Floats, Integers, Singles
from .autocorrelation import refine_peak
from .frames import RATE

BINS = 1024
LOWEST_HZ = 62.5
_OCTAVES = 6  # up to 4000 Hz
BINS_PER_OCTAVE = (BINS - 1) / _OCTAVES
FREQUENCIES = LOWEST_HZ * 2 ** (np.arange(BINS) / BINS_PER_OCTAVE)

_WINDOW = np.hanning(576 + 2)[1:-1]  # 72 ms, without the zeros at its ends
_TWICE_COSINES = (2 * np.cos(2 * np.pi * FREQUENCIES / RATE)).astype(np.float32)


def spectra(signal: Floats, centres: Integers) -> Floats:
    """Amplitudes at `FREQUENCIES` of the 72 ms around each centre. Beyond its ends the signal is silent."""
    places = centres[:, np.newaxis] + np.arange(len(_WINDOW)) - len(_WINDOW) // 2
    weights = _WINDOW * ((places >= 0) & (places < len(signal)))
    weights /= weights.sum(axis=1, keepdims=True)
    frames = signal.take(places, mode="clip")
    frames -= (frames * weights).sum(axis=1, keepdims=True)
    return _goertzel((2 * weights * frames).astype(np.float32), _TWICE_COSINES)


def _goertzel(frames: Singles, twice_cosines: Singles) -> Floats:
    """One resonator to a frequency, two samples to a step. The inner loop runs across frequencies, and vectorises."""
    amplitudes = np.empty((len(frames), BINS))
    for row, frame in enumerate(frames):
        older, newer = np.zeros(BINS, np.float32), np.zeros(BINS, np.float32)
        for n in range(0, len(frame), 2):
            first, second = frame[n], frame[n + 1]
            for k in range(BINS):
                older[k] = first + twice_cosines[k] * newer[k] - older[k]
                newer[k] = second + twice_cosines[k] * older[k] - newer[k]
        for k in range(BINS):
            a, b = np.float64(older[k]), np.float64(newer[k])
            amplitudes[row, k] = np.sqrt(abs(a * a + b * b - twice_cosines[k] * a * b))
    return amplitudes


def peaks(spectrum: Floats) -> tuple[Floats, Floats]:
    """The frequencies of the local maxima, refined between bins by a parabola, and their amplitudes."""
    frequencies, amplitudes, count = np.empty(BINS // 2), np.empty(BINS // 2), 0
    for k in range(1, BINS - 1):
        if spectrum[k - 1] < spectrum[k] >= spectrum[k + 1]:
            shift, amplitudes[count] = refine_peak(spectrum[k - 1], spectrum[k], spectrum[k + 1])
            frequencies[count] = LOWEST_HZ * 2 ** ((k + shift) / BINS_PER_OCTAVE)
            count += 1
    return frequencies[:count], amplitudes[:count]

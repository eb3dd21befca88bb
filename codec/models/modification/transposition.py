"""Gives a waveform the harmonics of another pitch, under the same formants and with the same pulse."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ...arrays import Floats
from .catmull_rom import interpolate
from .cycles import ROWS_PER_CYCLE, Harmonics

# Standard deviations of the smoothing, in cycles.
_LEVEL_CYCLES = 0.5
_PULSE_CYCLES = 4
_CREST_WEIGHT = 0.01
_COMPRESSION = 0.3  # Interpolated logarithms overshoot beside a missing harmonic.
_SILENCE = 1e-20


def transpose(harmonics: Harmonics, ratio: float, periods: Floats) -> Harmonics:
    """The rows of `harmonics` at `ratio` times the pitch, each as loud as before. `periods` are theirs, in samples.

    New harmonic k lies at k × `ratio` among the old ones, and takes the level and the phase that it finds there.
    """
    numbers = np.arange(1, max(int(harmonics.shape[1] / ratio), 2))
    places = np.maximum(numbers * ratio, 1)
    old = harmonics[:, 1:]

    # With time 0 at the pulse, phase changes slowly enough from one harmonic to the next to be interpolated.
    pulse = _pulse_phase(old)
    centred = old * np.exp(-1j * pulse * np.arange(1, old.shape[1] + 1))
    new = _between_harmonics(centred, places)
    levels = _levels(old)
    envelope = np.maximum(_between_harmonics(levels**_COMPRESSION, places), 0) ** (1 / _COMPRESSION)
    # A tone without overtones has nothing where its new fundamental falls, so the fundamental never fades far.
    new[:, 0], envelope[:, 0] = centred[:, 0], np.maximum(envelope[:, 0], levels[:, 0] / max(ratio, 1) ** 2)

    below_nyquist = np.clip(periods[:, np.newaxis] / (2 * ratio) - numbers, 0, 1)
    new *= envelope / _levels(new) * below_nyquist * np.exp(1j * pulse * numbers)
    new *= np.linalg.norm(levels, axis=1, keepdims=True) / np.linalg.norm(_levels(new), axis=1, keepdims=True)
    return np.hstack([harmonics[:, :1], new])


def _pulse_phase(harmonics: Harmonics) -> Floats:
    """The mean step in phase between neighbouring harmonics, which says where in the cycle its energy is centred."""
    steps = (harmonics[:, 1:] * harmonics[:, :-1].conj()).sum(axis=1, keepdims=True)
    # A tone without overtones has no steps, and its crest stands in for the pulse.
    steps += _CREST_WEIGHT * harmonics[:, :1] * np.abs(harmonics[:, :1])
    return np.angle(gaussian_filter1d(steps, _PULSE_CYCLES * ROWS_PER_CYCLE, axis=0))


def _levels(harmonics: Harmonics) -> Floats:
    return np.sqrt(gaussian_filter1d(np.abs(harmonics) ** 2, _LEVEL_CYCLES * ROWS_PER_CYCLE, axis=0) + _SILENCE)


def _between_harmonics(values: np.ndarray, places: Floats) -> np.ndarray:
    """Rows start at harmonic 1. Straight lines between the harmonics would blunt the formants."""
    return interpolate(lambda number: values.take(number - 1, axis=1, mode="clip"), places)

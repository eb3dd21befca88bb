"""Tells the tone of voiced sound from its breath, which would buzz if it were replayed cycle by cycle."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from ...arrays import Floats
from .cycles import ROWS_PER_CYCLE, Harmonics

_PATCH_HZ = 1000
_PATCH_CYCLES = 2
_BREATH_TO_TONE = (0.5, 0.7)  # A patch less regular than the first is all breath, and past the second all tone.
# Breath keeps its old pitch, so a mistake would leave a second voice. None is sought where the ear finds the pitch.
_ALL_TONE_TO_JUDGED_HZ = (1000, 2000)
_SILENCE = 1e-20


def tone_and_breath(harmonics: Harmonics, f0: float) -> tuple[Harmonics, Harmonics]:
    """Two parts of `harmonics`, whose pitch is about `f0` hertz. Their powers sum to the whole."""
    tone = np.interp(_regularity(harmonics, max(int(_PATCH_HZ / f0) | 1, 3)), _BREATH_TO_TONE, (0, 1))
    tone = np.maximum(tone, np.interp(np.arange(harmonics.shape[1]) * f0, _ALL_TONE_TO_JUDGED_HZ, (1, 0)))
    return harmonics * np.sqrt(tone), harmonics * np.sqrt(1 - tone)


def _regularity(harmonics: Harmonics, width: int) -> Floats:
    """From 0 to 1: how well each patch of `width` harmonics repeats a cycle later, or else gathers into a pulse."""

    def across(values: np.ndarray) -> np.ndarray:
        return uniform_filter1d(values, width, axis=1)

    def along(values: np.ndarray) -> np.ndarray:
        return gaussian_filter1d(values, _PATCH_CYCLES * ROWS_PER_CYCLE, axis=0, truncate=3)

    levelled = harmonics / np.sqrt(along(np.abs(harmonics) ** 2) + _SILENCE)
    half = ROWS_PER_CYCLE // 2
    padded = np.pad(levelled, ((half, half), (0, 0)), mode="edge")
    earlier, later = padded[: -2 * half], padded[2 * half :]
    # Jitter turns a whole patch alike, so its phase is dropped before cycles are averaged.
    repeats = along(np.abs(across(later * earlier.conj())))
    repeats /= along(np.sqrt(np.abs(across(np.abs(earlier) ** 2) * across(np.abs(later) ** 2)))) + _SILENCE
    pulses = np.abs(along(across(levelled * np.roll(levelled, 1, axis=1).conj())))
    return np.maximum(repeats, pulses)

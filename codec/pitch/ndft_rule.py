"""The paper's choice of pitch in one frame: a voice's second harmonic rivals its first, an instrument's does not."""

import numpy as np

from ..arrays import Floats
from .ndft_spectrum import peaks

_LOWEST_HZ, _HIGHEST_HZ = 80.0, 2000.0
_ALWAYS_KEPT = 5
_STRONG = 0.2
"""Peaks with this share of the strongest one's power propose a pitch."""
_NEAR_HZ = 10.0
_LARGEST_RATIO = 10.0
"""A second harmonic with more than this times the power of the first is taken for a chance pairing."""


def ratio_rule(spectra: Floats) -> Floats:
    """One pitch for each of `ndft_spectrum.spectra`, or 0 where no strong peak has a partner an octave away."""
    f0 = np.zeros(len(spectra))
    for frame, spectrum in enumerate(spectra):
        frequencies, amplitudes = peaks(spectrum)
        inside = (frequencies >= _LOWEST_HZ) & (frequencies <= _HIGHEST_HZ)
        if inside.any():
            frequencies, powers = frequencies[inside], amplitudes[inside] ** 2
            f0[frame] = choose(frequencies, _envelope_peaks(powers))
    return f0


def choose(frequencies: Floats, powers: Floats) -> float:
    """The pitch among peaks in rising order, by the ratio of power between each one's first two harmonics."""
    pitches, ratios = np.zeros(len(powers)), np.zeros(len(powers))
    for peak, frequency in enumerate(frequencies):
        if powers[peak] > _STRONG * powers.max():
            below = _strongest_near(frequency / 2, frequencies, powers)
            above = _strongest_near(frequency * 2, frequencies, powers)
            if below >= 0 and _strongest_near(frequency * 1.5, frequencies, powers) >= 0:
                pitches[peak], ratios[peak] = frequencies[below], powers[peak] / powers[below]
            elif above >= 0:
                pitches[peak], ratios[peak] = frequency, powers[above] / powers[peak]
    chosen, best = 0.0, -np.inf
    for peak, pitch in enumerate(pitches):
        if pitch and not _is_multiple(pitch, pitches) and _preference(ratios[peak]) > best:
            chosen, best = pitch, _preference(ratios[peak])
    return chosen


def _envelope_peaks(powers: Floats) -> Floats:
    """The peaks of the curve through all peaks keep their power, as do the strongest few. The others get 0."""
    kept = np.zeros(len(powers))
    for peak, power in enumerate(powers):
        if power >= powers[max(peak - 1, 0) : peak + 2].max():
            kept[peak] = power
    remaining = powers.copy()
    for _ in range(_ALWAYS_KEPT):
        peak = int(remaining.argmax())
        kept[peak], remaining[peak] = powers[peak], 0
    return kept


def _strongest_near(target: float, frequencies: Floats, powers: Floats) -> int:
    found, strongest = -1, 0.0
    for peak, power in enumerate(powers):
        if abs(frequencies[peak] - target) < _NEAR_HZ and power > strongest:
            found, strongest = peak, power
    return found


def _is_multiple(pitch: float, others: Floats) -> bool:
    for other in others:
        if other and pitch > 1.5 * other and abs(pitch - np.rint(pitch / other) * other) < _NEAR_HZ:
            return True
    return False


def _preference(ratio: float) -> float:
    """The paper's three cases as one order: ratios from 1 up to the limit, then from 1 down, then past the limit."""
    if ratio >= _LARGEST_RATIO:
        return -ratio
    return 1 + 1 / ratio if ratio > 1 else ratio

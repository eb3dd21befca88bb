"""The paper's choice of pitch in one frame: a voice's second harmonic rivals its first, an instrument's does not."""

import numpy as np

from ..arrays import Floats
from ..kernels import inlined, kernel, local_array, local_zeros, routine
from .extrema import argmax
from .ndft_spectrum import MOST_PEAKS, Spectra, find_peaks

_LOWEST_HZ, _HIGHEST_HZ = 80.0, 2000.0
_ALWAYS_KEPT = 5
_STRONG = 0.2
"""Peaks with this share of the strongest one's power propose a pitch."""
_NEAR_HZ = 10.0
_LARGEST_RATIO = 10.0
"""A second harmonic with more than this times the power of the first is taken for a chance pairing."""


def ratio_rule(spectra: Spectra) -> Floats:
    """One pitch for each of `ndft_spectrum.spectra`, or 0 where no strong peak has a partner an octave away."""
    f0 = np.zeros(len(spectra))
    _apply_ratio_rule(spectra, f0)
    return f0


@kernel
def _apply_ratio_rule(spectra: Spectra, f0: Floats) -> None:
    frequencies = local_array(MOST_PEAKS, np.float64)
    amplitudes = local_array(MOST_PEAKS, np.float64)
    powers = local_array(MOST_PEAKS, np.float64)
    kept = local_array(MOST_PEAKS, np.float64)
    for frame in range(len(spectra)):
        found = find_peaks(spectra[frame], frequencies, amplitudes)
        inside = 0
        for peak in range(found):
            if _LOWEST_HZ <= frequencies[peak] <= _HIGHEST_HZ:
                frequencies[inside] = frequencies[peak]
                powers[inside] = amplitudes[peak] * amplitudes[peak]
                inside += 1
        if inside:
            _keep_envelope_peaks(powers[:inside], kept)
            f0[frame] = choose(frequencies[:inside], kept[:inside])


@routine
def choose(frequencies: Floats, powers: Floats) -> float:
    """The pitch among peaks in rising order, by the ratio of power between each one's first two harmonics."""
    pitches = local_zeros(MOST_PEAKS, np.float64)
    ratios = local_array(MOST_PEAKS, np.float64)
    least = _STRONG * powers[argmax(powers)]
    for peak in range(len(powers)):
        if powers[peak] > least:
            frequency = frequencies[peak]
            below = _strongest_near(frequency / 2, frequencies, powers)
            above = _strongest_near(frequency * 2, frequencies, powers)
            if below >= 0 and _strongest_near(frequency * 1.5, frequencies, powers) >= 0:
                pitches[peak], ratios[peak] = frequencies[below], powers[peak] / powers[below]
            elif above >= 0:
                pitches[peak], ratios[peak] = frequency, powers[above] / powers[peak]
    chosen, best = 0.0, 0.0
    for peak in range(len(powers)):
        if pitches[peak] and not _is_multiple(pitches[peak], pitches[: len(powers)]):
            preference = _preference(ratios[peak])
            if not chosen or preference > best:
                chosen, best = pitches[peak], preference
    return chosen


@routine
def _keep_envelope_peaks(powers: Floats, kept: Floats) -> None:
    """The peaks of the curve through all peaks keep their power, as do the strongest few. The others get 0.

    This uses up `powers`.
    """
    last = len(powers) - 1
    for peak in range(len(powers)):
        is_top = powers[max(peak - 1, 0)] <= powers[peak] >= powers[min(peak + 1, last)]
        kept[peak] = powers[peak] if is_top else 0.0
    for _ in range(min(_ALWAYS_KEPT, len(powers))):
        strongest = argmax(powers)
        kept[strongest] = powers[strongest]
        powers[strongest] = -1


@routine
def _strongest_near(target: float, frequencies: Floats, powers: Floats) -> int:
    found, strongest = -1, 0.0
    for peak in range(len(powers)):
        if abs(frequencies[peak] - target) < _NEAR_HZ and powers[peak] > strongest:
            found, strongest = peak, powers[peak]
    return found


@routine
def _is_multiple(pitch: float, others: Floats) -> bool:
    for n in range(len(others)):
        other = others[n]
        if other and pitch > 1.5 * other and abs(pitch - round(pitch / other) * other) < _NEAR_HZ:
            return True
    return False


@inlined
def _preference(ratio: float) -> float:
    """The paper's three cases as one order: ratios from 1 up to the limit, then from 1 down, then past the limit."""
    if ratio >= _LARGEST_RATIO:
        return -ratio
    return 1 + 1 / ratio if ratio > 1 else ratio

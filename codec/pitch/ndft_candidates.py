"""The harmonic series that stand out in each frame of a mix, and what each looks like."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers
from .ndft_rule import ratio_rule
from .ndft_spectrum import BINS, BINS_PER_OCTAVE, FREQUENCIES, LOWEST_HZ, peaks

_CANDIDATES = 8
_HIGHEST_PITCH_HZ = 1030  # a little over 1000, so that a peak there lies whole inside the range
_PITCH_BINS = int(np.searchsorted(FREQUENCIES, _HIGHEST_PITCH_HZ))
_SLACK_HZ = 6.0
_SLACK_BINS = 3
"""A harmonic may miss its place by these two together."""
_MULTIPLES = np.arange(1, 25) / 2
"""Harmonics 1 to 12 at the odd places, and the points half-way below them at the even ones."""
_OFFSETS = np.rint(BINS_PER_OCTAVE * np.log2(_MULTIPLES)).astype(np.int64)
_VOTES = np.where(_MULTIPLES % 1, -0.5 * (_MULTIPLES > 1), 1) / np.sqrt(np.ceil(_MULTIPLES))
"""A peak between two harmonics counts against a pitch: the true one is probably an octave lower."""
_MARGIN = int(_OFFSETS.max())
_MISFIT_HZ, _MISFIT_SHARE = 3, 0.003
"""A harmonic that is off by these two together adds 1/e to the harmonicity."""
_LARGEST_SQUARED_MISFIT = 20
_LARGEST_CONTRAST = 30  # as a ratio of amplitudes
_SAME_PITCH = 0.03
_COMPRESSION = 0.8
_BASS_HZ, _BASS_SLOPE = 300, 0.6
"""Peaks below this frequency count for less: by 7 dB an octave, far below it."""
_TINY = 1e-20


class Candidates(NamedTuple):
    """One row to a frame and one column to a candidate, the most salient first."""

    f0: Floats
    salience: Floats
    power: Floats
    """Of its harmonics together."""
    share: Floats
    """That power over the power of all peaks up to its last harmonic."""
    subharmonic: Floats
    """The power at half the pitch, as a part of `power`."""
    odd: Floats
    """The part of `power` in odd harmonics."""
    harmonicity: Floats
    """How exactly the first eight harmonics fall on multiples of the pitch, from 0 to 1."""
    contrast: Floats
    """The natural logarithm of how far its harmonics stand above the spectrum between them."""
    chosen_by_rule: Floats
    """1 for the pitch that the ratio rule chooses."""


def find_candidates(spectra: Floats) -> Candidates:
    """The candidates in each of `ndft_spectrum.spectra`."""
    f0, salience, frequencies, amplitudes, total = _harmonic_series(spectra)
    powers = amplitudes**2
    power = powers[..., 1::2].sum(axis=2) + _TINY
    ideal = f0[..., np.newaxis] * np.arange(1, 9)
    misfit = (frequencies[..., 1:16:2] - ideal) / (_MISFIT_HZ + _MISFIT_SHARE * ideal)
    return Candidates(
        f0=f0,
        salience=salience + _TINY,
        power=power,
        share=power / (total + 2 * _TINY),
        subharmonic=powers[..., 0] / power,
        odd=powers[..., 1::4].sum(axis=2) / power,
        harmonicity=np.exp(-np.minimum(misfit**2, _LARGEST_SQUARED_MISFIT)).mean(axis=2),
        contrast=_contrast(spectra, f0, amplitudes[..., 1::2]),
        chosen_by_rule=(np.abs(ratio_rule(spectra)[:, np.newaxis] / f0 - 1) < _SAME_PITCH).astype(np.float64),
    )


def _contrast(spectra: Floats, f0: Floats, harmonics: Floats) -> Floats:
    between = f0[..., np.newaxis] * (np.arange(harmonics.shape[2] + 1) + 0.5)
    bins = np.rint(BINS_PER_OCTAVE * np.log2(between / LOWEST_HZ)).clip(0, BINS - 1).astype(np.int64)
    valleys = spectra[np.arange(len(spectra))[:, np.newaxis, np.newaxis], bins]
    heights = np.log(np.clip(2 * harmonics / (valleys[..., :-1] + valleys[..., 1:] + _TINY), 1, _LARGEST_CONTRAST))
    return (heights * harmonics).sum(axis=2) / (harmonics.sum(axis=2) + _TINY)


def _harmonic_series(spectra: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Pitch and salience; frequency and amplitude of the peak at each of `_MULTIPLES`; the power up to there."""
    shape = len(spectra), _CANDIDATES
    f0, saliences, totals = np.full(shape, LOWEST_HZ), np.zeros(shape), np.zeros(shape)
    frequencies, amplitudes = np.zeros((*shape, len(_OFFSETS))), np.zeros((*shape, len(_OFFSETS)))
    for frame, spectrum in enumerate(spectra):
        peak_frequencies, peak_amplitudes = peaks(spectrum)
        support, owners = _spread(peak_frequencies, peak_amplitudes)
        salience = np.zeros(_PITCH_BINS)
        for multiple, offset in enumerate(_OFFSETS):
            vote, shifted = _VOTES[multiple], support[_MARGIN + offset :]
            for pitch in range(_PITCH_BINS):
                salience[pitch] += vote * shifted[pitch]
        for rank in range(_CANDIDATES):
            best = salience.argmax()
            if salience[best] <= 0:
                break
            weighted = weights = 0.0
            for multiple, offset in enumerate(_OFFSETS):
                place = _MARGIN + best + offset
                if support[place]:
                    frequencies[frame, rank, multiple] = peak_frequencies[owners[place]]
                    amplitudes[frame, rank, multiple] = peak_amplitudes[owners[place]]
                    if _VOTES[multiple] > 0:
                        weighted += support[place] ** 2 * peak_frequencies[owners[place]]
                        weights += support[place] ** 2 * _MULTIPLES[multiple]
            f0[frame, rank], saliences[frame, rank] = weighted / weights, salience[best]
            for peak, frequency in enumerate(peak_frequencies):
                if frequency < (_MULTIPLES[-1] + 0.5) * f0[frame, rank]:
                    totals[frame, rank] += peak_amplitudes[peak] ** 2
            # The shoulders of this maximum would come back as weak twins of the same pitch.
            apart = int(_reach(f0[frame, rank])) + 2 * _SLACK_BINS
            salience[max(best - apart, 0) : best + apart + 1] = 0
    return f0, saliences, frequencies, amplitudes, totals


def _spread(frequencies: Floats, amplitudes: Floats) -> tuple[Floats, Integers]:
    """Per bin, with `_MARGIN` more at each end, the support for a harmonic there and the peak that gives it."""
    support, owners = np.zeros(BINS + 2 * _MARGIN), np.zeros(BINS + 2 * _MARGIN, np.int64)
    for peak, frequency in enumerate(frequencies):
        # Bass is loud in most music and says little about the singer.
        height = amplitudes[peak] ** _COMPRESSION / (1 + (_BASS_HZ / frequency) ** 2) ** _BASS_SLOPE
        centre = _MARGIN + BINS_PER_OCTAVE * np.log2(frequency / LOWEST_HZ)
        reach = _reach(frequency)
        for place in range(int(centre - reach) + 1, int(centre + reach) + 1):
            offered = height * (1 - ((place - centre) / reach) ** 2)
            if offered > support[place]:
                support[place], owners[place] = offered, peak
    return support, owners


def _reach(frequency: float) -> float:
    return _SLACK_BINS + BINS_PER_OCTAVE * np.log2(1 + _SLACK_HZ / frequency)

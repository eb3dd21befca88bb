"""The harmonic series that stand out in each frame of a mix, and what each looks like."""

from typing import Annotated, NamedTuple

import numpy as np

from ..arrays import Floats, Integers
from ..kernels import Record, Records, inlined, kernel, local_array, local_record, routine, table
from ..kernels.maths import LN_2, exp, log
from .extrema import argmax
from .ndft_rule import ratio_rule
from .ndft_spectrum import BINS, BINS_PER_OCTAVE, FREQUENCIES, LOWEST_HZ, MOST_PEAKS, Spectra, find_peaks

_CANDIDATES = 8
_HIGHEST_PITCH_HZ = 1030  # a little over 1000, so that a peak there lies whole inside the range
_PITCH_BINS = int(np.searchsorted(FREQUENCIES, _HIGHEST_PITCH_HZ))
_SLACK_HZ = 6.0
_SLACK_BINS = 3
"""A harmonic may miss its place by these two together."""
_MULTIPLES = table(np.arange(1, 25) / 2)
"""Harmonics 1 to 12 at the odd places, and the points half-way below them at the even ones."""
_OFFSETS = table(np.rint(BINS_PER_OCTAVE * np.log2(_MULTIPLES)).astype(np.int64))
_VOTES = table(np.where(_MULTIPLES % 1, -0.5 * (_MULTIPLES > 1), 1) / np.sqrt(np.ceil(_MULTIPLES)))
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


class _HarmonicSeries(Record):
    f0: float
    salience: float
    total: float  # the power of all peaks up to its last harmonic
    frequencies: Annotated[Floats, len(_MULTIPLES)]  # of the peak at each multiple, or 0
    amplitudes: Annotated[Floats, len(_MULTIPLES)]


class _SpreadPeaks(Record):
    """The peaks of one spectrum, and what they offer to each bin, with `_MARGIN` more bins at each end."""

    count: int
    frequencies: Annotated[Floats, MOST_PEAKS]
    amplitudes: Annotated[Floats, MOST_PEAKS]
    support: Annotated[Floats, BINS + 2 * _MARGIN]  # for a harmonic there
    owners: Annotated[Integers, BINS + 2 * _MARGIN]  # the peak that gives it


def find_candidates(spectra: Spectra) -> Candidates:
    """The candidates in each of `ndft_spectrum.spectra`."""
    series = _harmonic_series(spectra)
    f0, frequencies, amplitudes = series["f0"], series["frequencies"], series["amplitudes"]
    powers = amplitudes**2
    power = powers[..., 1::2].sum(axis=2) + _TINY
    ideal = f0[..., np.newaxis] * np.arange(1, 9)
    misfit = (frequencies[..., 1:16:2] - ideal) / (_MISFIT_HZ + _MISFIT_SHARE * ideal)
    return Candidates(
        f0=f0,
        salience=series["salience"] + _TINY,
        power=power,
        share=power / (series["total"] + 2 * _TINY),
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


def _harmonic_series(spectra: Spectra) -> np.ndarray:
    """The fields of `_HarmonicSeries`, with a row to a frame and a column to a candidate."""
    records = _HarmonicSeries.new_array(len(spectra) * _CANDIDATES)
    series = np.asarray(records).reshape(len(spectra), _CANDIDATES)
    series["f0"] = LOWEST_HZ
    _find_harmonic_series(np.asarray_chkfinite(spectra), records)
    return series


@kernel
def _find_harmonic_series(spectra: Spectra, found: Records[_HarmonicSeries]) -> None:
    salience = local_array(_PITCH_BINS, np.float64)
    for frame in range(len(spectra)):
        peaks = local_record(_SpreadPeaks)
        peaks.count = find_peaks(spectra[frame], peaks.frequencies, peaks.amplitudes)
        _spread(peaks)
        _vote(peaks.support, salience)
        for rank in range(_CANDIDATES):
            best = argmax(salience)
            if salience[best] <= 0:
                break
            series = found[frame * _CANDIDATES + rank]
            series.salience = salience[best]
            _gather_series(peaks, best, series)
            # The shoulders of this maximum would come back as weak twins of the same pitch.
            apart = int(_reach(series.f0)) + 2 * _SLACK_BINS
            salience[max(best - apart, 0) : min(best + apart + 1, _PITCH_BINS)] = 0


@routine
def _spread(peaks: _SpreadPeaks) -> None:
    for peak in range(peaks.count):
        frequency = peaks.frequencies[peak]
        # Bass is loud in most music and says little about the singer.
        bass = _BASS_HZ / frequency
        height = exp(_COMPRESSION * log(peaks.amplitudes[peak]) - _BASS_SLOPE * log(1 + bass * bass))
        centre = _MARGIN + _bins_in(frequency / LOWEST_HZ)
        reach = _reach(frequency)
        for place in range(int(centre - reach) + 1, int(centre + reach) + 1):
            distance = (place - centre) / reach
            offered = height * (1 - distance * distance)
            if offered > peaks.support[place]:
                peaks.support[place], peaks.owners[place] = offered, peak


@routine
def _vote(support: Floats, salience: Floats) -> None:
    salience[:] = 0
    for multiple in range(len(_MULTIPLES)):
        vote, shifted = _VOTES[multiple], support[_MARGIN + _OFFSETS[multiple] :]
        for pitch in range(len(salience)):
            salience[pitch] += vote * shifted[pitch]


@routine
def _gather_series(peaks: _SpreadPeaks, pitch_bin: int, series: _HarmonicSeries) -> None:
    """The peaks that support a pitch, and its exact value from theirs."""
    weighted = weights = 0.0
    for multiple in range(len(_MULTIPLES)):
        place = _MARGIN + pitch_bin + _OFFSETS[multiple]
        support, owner = peaks.support[place], peaks.owners[place]
        if support:
            series.frequencies[multiple] = peaks.frequencies[owner]
            series.amplitudes[multiple] = peaks.amplitudes[owner]
            if _VOTES[multiple] > 0:
                weighted += support * support * peaks.frequencies[owner]
                weights += support * support * _MULTIPLES[multiple]
    series.f0 = weighted / weights
    highest = (_MULTIPLES[len(_MULTIPLES) - 1] + 0.5) * series.f0
    for peak in range(peaks.count):
        if peaks.frequencies[peak] < highest:
            series.total += peaks.amplitudes[peak] * peaks.amplitudes[peak]


@inlined
def _reach(frequency: float) -> float:
    return _SLACK_BINS + _bins_in(1 + _SLACK_HZ / frequency)


@inlined
def _bins_in(ratio: float) -> float:
    return BINS_PER_OCTAVE / LN_2 * log(ratio)

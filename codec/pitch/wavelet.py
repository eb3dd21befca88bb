"""Pitch from the spacing of extrema in a dyadic wavelet transform, and voicing from its Teager energy."""

import numpy as np

from ..arrays import Floats, Integers
from ..kernels import kernel, local_array, local_zeros, routine
from .extrema import argmax
from .frames import LONGEST, SHORTEST, as_track, frame_centres, narrowband
from .voicing import frame_levels, is_loud, without_short_runs

# The paper's spline wavelet, and its frame in samples.
_LOW_PASS = np.array([0, 0.125, 0.375, 0.375, 0.125, 0])
_HIGH_PASS = np.array([-0.0061, -0.0869, -0.5798, 0.5798, 0.0869, 0.0061])
_FRAME = 300
_FIRST_BIN, _WIDEST_BIN = 5, 12  # widths of the histogram's bins, in samples
_LEAST_HEIGHT = 0.5
"""A maximum counts if it reaches this share of the frame's highest."""
_COVERAGE_BONUS = np.array([[0.0], [0.1], [0.2]])
"""For scales 3, 4 and 5. The finer the scale, the likelier it is that its regular extrema are a formant's."""
_FLAT_BELOW_DB = -21.0
"""The Teager energy at scale 4 over that at scale 1 is −24 dB for white noise, and for a bare pulse train too."""
_LEAST_SUPPORT, _LEAST_SUPPORT_IF_FLAT = 0.5, 1.5  # in frames
_SAME_PERIOD = 0.1
"""Two scales agree if their periods differ by less than this share."""


def estimate(samples: Floats, rate: int) -> tuple[Floats, Floats]:
    """Times in seconds, and F0 in Hz or 0."""
    signal = narrowband(samples, rate)
    details = dyadic_transform(signal, 5)
    fine, coarse = (frame_levels(np.abs(teager_energy(details[scale]))) for scale in (1, 4))
    loud = without_short_runs(is_loud(coarse).astype(np.float64)) > 0
    starts = (frame_centres(signal)[loud] - _FRAME // 2).clip(0, max(len(signal) - _FRAME, 0))
    periods, support = np.zeros((2, len(loud)))
    periods[loud], support[loud] = _across_scales(details, starts)
    voiced = support > np.where(coarse - fine < _FLAT_BELOW_DB, _LEAST_SUPPORT_IF_FLAT, _LEAST_SUPPORT)
    return as_track(without_short_runs(periods * voiced))


def dyadic_transform(signal: Floats, coarsest: int) -> dict[int, Floats]:
    """The details by scale, from 1 up. Nothing is decimated, and each lies within half a sample of `signal`."""
    details = {}
    smoothed = np.pad(signal, len(_LOW_PASS) * 2**coarsest // 2, "edge")
    for scale in range(1, coarsest + 1):
        detail = _convolve_spaced(smoothed, _HIGH_PASS, 2 ** (scale - 1))
        details[scale] = detail[(len(detail) - len(signal)) // 2 :][: len(signal)]
        smoothed = _convolve_spaced(smoothed, _LOW_PASS, 2 ** (scale - 1))
    return details


def _convolve_spaced(signal: Floats, taps: Floats, spacing: int) -> Floats:
    spaced = np.zeros((len(taps) - 1) * spacing + 1)
    spaced[::spacing] = taps
    return np.convolve(signal, spaced, "valid")


def teager_energy(signal: Floats) -> Floats:
    """s(n)² − s(n−1)·s(n+1), with the ends copied from their neighbours."""
    if len(signal) < 3:
        return np.zeros(len(signal))
    return np.pad(signal[1:-1] ** 2 - signal[:-2] * signal[2:], 1, "edge")


def _across_scales(details: dict[int, Floats], starts: Integers) -> tuple[Floats, Floats]:
    """Each frame's period at the scale with the best coverage, and its support: that of all scales that agree."""
    # At scale 3, minima are spurious less often than maxima.
    by_scale = [_frame_periods(detail, starts) for detail in (-details[3], details[4], details[5])]
    periods, coverages = np.stack(by_scale, axis=1)
    chosen = (coverages + _COVERAGE_BONUS).argmax(axis=0).choose(periods)
    return chosen, (coverages * (np.abs(periods - chosen) < _SAME_PERIOD * chosen)).sum(axis=0)


def _frame_periods(detail: Floats, starts: Integers) -> tuple[Floats, Floats]:
    """Each frame's period at one scale, and its coverage: the share of the frame that agreeing intervals span."""
    periods, coverages = np.zeros((2, len(starts)))
    _measure_wavelet_periods(detail, starts, periods, coverages)
    return periods, coverages


@kernel
def _measure_wavelet_periods(detail: Floats, starts: Integers, periods: Floats, coverages: Floats) -> None:
    intervals = local_array(_FRAME // 2, np.int64)
    for index in range(len(starts)):
        frame = detail[starts[index] : min(starts[index] + _FRAME, len(detail))]
        found = _intervals_between_maxima(frame, intervals)
        if not found:
            continue
        kept = correct_intervals(intervals[:found])
        total = 0
        for n in range(kept):
            total += intervals[n]
        period = total / kept
        if SHORTEST <= period <= LONGEST:
            # On average, one period of a frame lies outside its first and last maximum.
            periods[index], coverages[index] = period, min(total / (len(frame) - period), 1.0)


@routine
def _intervals_between_maxima(frame: Floats, intervals: Integers) -> int:
    """Returns how many there are."""
    least = max(_LEAST_HEIGHT * frame[argmax(frame)], 0.0)
    count = 0
    previous = 0
    for n in range(1, len(frame) - 1):
        if frame[n] > least and frame[n - 1] < frame[n] >= frame[n + 1]:
            if previous:
                intervals[count] = n - previous
                count += 1
            previous = n
    return count


@routine
def correct_intervals(intervals: Integers) -> int:
    """Move those in the commonest range to the front, joining any that a spurious extremum has split. Counts them."""
    low, high = commonest_range(intervals)
    kept = 0
    first = 0
    while first < len(intervals):
        stop, total = first + 1, intervals[first]
        while total < low and stop < len(intervals) and intervals[stop] < low:
            stop, total = stop + 1, total + intervals[stop]
        if low <= total <= high:
            intervals[kept] = total
            kept += 1
            first = stop
        else:
            first += 1
    return kept


@routine
def commonest_range(intervals: Integers) -> tuple[int, int]:
    """The ends of the fullest bin of a histogram, whose bins widen until one leads by two. Ties go to the longest."""
    width = _FIRST_BIN
    fullest, leads = _fullest_bin(intervals, width)
    while not leads and width < _WIDEST_BIN:
        width += 1
        fullest, leads = _fullest_bin(intervals, width)
    return fullest * width, (fullest + 1) * width - 1


@routine
def _fullest_bin(intervals: Integers, width: int) -> tuple[int, bool]:
    """And whether it leads by two all other bins up to the longest interval's."""
    counts = local_zeros(_FRAME // _FIRST_BIN, np.int64)
    last = 0
    for n in range(len(intervals)):
        place = intervals[n] // width
        counts[place] += 1
        last = max(last, place)
    fullest = 0
    for place in range(last + 1):
        if counts[place] >= counts[fullest]:
            fullest = place
    for place in range(last + 1):
        if place != fullest and counts[place] >= counts[fullest] - 1:
            return fullest, False
    return fullest, True

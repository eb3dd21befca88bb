"""The codec's own estimator: normalised correlation with the past, refined between lags by a parabola."""

import numpy as np

from ..arrays import Floats, Integers, Singles
from .correlation import PADDING, correlate_with_past
from .frames import HOP, LONGEST, SHORTEST, as_track, band_pass, frame_centres, narrowband
from .voicing import frame_levels, is_loud, without_short_runs

_BAND_HZ = (50, 1000)
_WINDOW = 160
_VOICED_ABOVE = 0.6
_NEAR_EQUAL = 0.9
"""A whole fraction of the strongest period replaces it when it is this strong in comparison."""


def estimate(samples: Floats, rate: int) -> tuple[Floats, Floats]:
    """Times in seconds, and F0 in Hz or 0."""
    signal = band_pass(narrowband(samples, rate), *_BAND_HZ)
    periods, strengths = strongest_periods(centred_correlations(signal, _WINDOW), SHORTEST - 1)
    voiced = (strengths > _VOICED_ABOVE) & is_loud(frame_levels(signal**2))
    return as_track(without_short_runs(periods * voiced))


def centred_correlations(signal: Floats, length: int) -> Singles:
    """Per frame, `lag_correlations` up to `LONGEST + 1`, with each lag's two spans set evenly about the frame.

    Near the ends of `signal`, spans move inwards until they fit.
    """
    longest, frames = LONGEST + 1, len(frame_centres(signal))
    padded = np.zeros(max(len(signal), longest + length), np.float32)
    padded[: len(signal)] = signal
    starts = np.arange(frames + longest // (2 * HOP) + 1) * HOP - length // 2
    return _recentre(lag_correlations(padded, starts.clip(longest, len(padded) - length), length, 1, longest), frames)


def _recentre(correlations: Singles, frames: int) -> Singles:
    """A correlation with the past describes the moment half a lag ago, so each lag is read from that much later."""
    centred = np.empty((frames, correlations.shape[1]), np.float32)
    for frame in range(frames):
        for lag in range(correlations.shape[1]):
            row, share = frame + lag // (2 * HOP), lag % (2 * HOP) / (2 * HOP)
            centred[frame, lag] = (1 - share) * correlations[row, lag] + share * correlations[row + 1, lag]
    return centred


def lag_correlations(signal: Singles, starts: Integers, length: int, shortest: int, longest: int) -> Singles:
    """Per start, the normalised correlation of `length` samples with those `lag` earlier, in column `lag`.

    Columns below `shortest` are 0, as is the correlation with silence. Every start must be `longest` or more.
    """
    correlations = np.zeros((len(starts), longest + 1), np.float32)
    span, energies = np.zeros(longest + length + PADDING, np.float32), np.zeros(longest + length + 1)
    products = np.empty(longest + PADDING, np.float32)
    for row, start in enumerate(starts):
        for n in range(longest + length):
            span[n] = signal[start - longest + n]
        correlate_with_past(span, length, shortest, longest, energies, products)
        for lag in range(shortest, longest + 1):
            correlations[row, lag] = products[longest - lag]
    return correlations


def strongest_periods(correlations: Singles, shortest: int) -> tuple[Floats, Floats]:
    """Per row of `lag_correlations`, a fractional period and the correlation there.

    Only peaks count, so the period lies inside the range of lags. A row without a positive peak has strength 0.
    """
    periods, strengths = np.full(len(correlations), float(shortest)), np.zeros(len(correlations))
    peak_periods, peak_strengths = np.empty(correlations.shape[1]), np.empty(correlations.shape[1])
    for index, row in enumerate(correlations):
        count = best = 0
        for lag in range(shortest + 1, len(row) - 1):
            if row[lag] > 0 and row[lag - 1] < row[lag] >= row[lag + 1]:
                shift, peak_strengths[count] = refine_peak(row[lag - 1], row[lag], row[lag + 1])
                peak_periods[count] = lag + shift
                if peak_strengths[count] > peak_strengths[best]:
                    best = count
                count += 1
        for peak in range(count):
            multiple = peak_periods[best] / peak_periods[peak]
            divides = abs(multiple - np.rint(multiple)) <= 0.04 * multiple
            if divides and peak_strengths[peak] >= _NEAR_EQUAL * peak_strengths[best]:
                periods[index], strengths[index] = peak_periods[peak], min(peak_strengths[peak], 1.0)
                break
    return periods, strengths


def refine_peak(before: float, peak: float, after: float) -> tuple[float, float]:
    """The vertex of the parabola through a strict extremum and its neighbours: its offset in samples, and its value."""
    slope = (np.float64(after) - np.float64(before)) / 2
    shift = slope / (2 * np.float64(peak) - np.float64(before) - np.float64(after))
    return shift, peak + slope * shift / 2

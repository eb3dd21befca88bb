"""The codec's own estimator: normalised correlation with the past, refined between lags by a parabola."""

import numpy as np

from ..arrays import Floats, Integers, SingleRows, Singles
from ..kernels import inlined, kernel
from .correlation import PADDING, correlate_with_past
from .extrema import refine_peak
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
    correlations = lag_correlations(padded, starts.clip(longest, len(padded) - length), length, 1, longest)
    centred = np.empty((frames, longest + 1), np.float32)
    _recentre_correlations(correlations, centred)
    return centred


@kernel
def _recentre_correlations(correlations: SingleRows, centred: SingleRows) -> None:
    """A correlation with the past describes the moment half a lag ago, so each lag is read from that much later."""
    for frame in range(len(centred)):
        for first in range(0, centred.shape[1], 2 * HOP):
            row = frame + first // (2 * HOP)
            for lag in range(first, min(first + 2 * HOP, centred.shape[1])):
                share = (lag - first) / (2 * HOP)
                earlier, later = float(correlations[row, lag]), float(correlations[row + 1, lag])
                centred[frame, lag] = (1 - share) * earlier + share * later


def lag_correlations(signal: Singles, starts: Integers, length: int, shortest: int, longest: int) -> Singles:
    """Per start, the normalised correlation of `length` samples with those `lag` earlier, in column `lag`.

    Columns below `shortest` are 0, as is the correlation with silence. Every start must be `longest` or more.
    """
    if length < 0 or not 0 <= shortest <= longest or ((starts < longest) | (starts > len(signal) - length)).any():
        raise ValueError("every span, and its past at every lag, must lie inside the signal")
    correlations = np.zeros((len(starts), longest + 1), np.float32)
    span = np.zeros(longest + length + PADDING, np.float32)
    energies = np.zeros(longest + length + 1)
    products = np.empty(longest + PADDING, np.float32)
    _correlate_at_starts(signal, starts, length, shortest, span, energies, products, correlations)
    return correlations


@kernel
def _correlate_at_starts(
    signal: Singles,
    starts: Integers,
    length: int,
    shortest: int,
    span: Singles,
    energies: Floats,
    products: Singles,
    correlations: SingleRows,
) -> None:
    """`span`, `energies` and `products` are scratch space."""
    longest = correlations.shape[1] - 1
    for row in range(len(starts)):
        span[: longest + length] = signal[starts[row] - longest : starts[row] + length]
        correlate_with_past(span, length, shortest, longest, energies, products)
        for lag in range(shortest, longest + 1):
            correlations[row, lag] = products[longest - lag]


def strongest_periods(correlations: Singles, shortest: int) -> tuple[Floats, Floats]:
    """Per row of `lag_correlations`, a fractional period and the correlation there.

    Only peaks count, so the period lies inside the range of lags. A row without a positive peak has strength 0.
    """
    if shortest < 0:
        raise ValueError("a lag cannot be negative")
    periods, strengths = np.empty((2, len(correlations)))
    _pick_strongest_periods(correlations, shortest, periods, strengths)
    return periods, strengths


@kernel
def _pick_strongest_periods(correlations: SingleRows, shortest: int, periods: Floats, strengths: Floats) -> None:
    for row in range(len(correlations)):
        period, strength = _strongest_period(correlations[row], shortest)
        periods[row], strengths[row] = period, min(strength, 1.0)


@inlined
def _strongest_period(row: Singles, shortest: int) -> tuple[float, float]:
    best_period, best_strength = float(shortest), 0.0
    for lag in range(shortest + 1, len(row) - 1):
        period, strength = _peak_at(row, lag)
        if strength > best_strength:
            best_period, best_strength = period, strength
    for lag in range(shortest + 1, int(best_period)):
        period, strength = _peak_at(row, lag)
        if strength >= _NEAR_EQUAL * best_strength:
            multiple = best_period / period
            if abs(multiple - round(multiple)) <= 0.04 * multiple:
                return period, strength
    return best_period, best_strength


@inlined
def _peak_at(row: Singles, lag: int) -> tuple[float, float]:
    """The fractional period and the strength of a positive peak of correlation at `lag`. With no peak, strength 0."""
    before, at, after = float(row[lag - 1]), float(row[lag]), float(row[lag + 1])
    if at > 0 and before < at >= after:
        shift, strength = refine_peak(before, at, after)
        return lag + shift, strength
    return float(lag), 0.0

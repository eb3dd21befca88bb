"""The codec's own estimator: normalised correlation with the past, refined between lags by a parabola.

The encoder calls `lag_correlations` to decide bits of a stream, so it uses + − × ÷ √ in a fixed order only.
"""

import numpy as np

from ..arrays import Floats, Integers, Singles
from ..compiling.jit import kernel
from .frames import HOP, LONGEST, SHORTEST, as_track, band_pass, frame_centres, narrowband
from .voicing import frame_levels, is_loud, without_short_runs

_BAND_HZ = (50, 1000)
_WINDOW = 160
_VOICED_ABOVE = 0.6
_NEAR_EQUAL = 0.9
"""A whole fraction of the strongest period replaces it when it is this strong in comparison."""
_ROUNDING = 1e-12
"""Energies are differences of a running sum, and mean nothing below this share of it."""
_TINY = 1e-30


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


@kernel
def _recentre(correlations: Singles, frames: int) -> Singles:
    """A correlation with the past describes the moment half a lag ago, so each lag is read from that much later."""
    centred = np.empty((frames, correlations.shape[1]), np.float32)
    for frame in range(frames):
        for lag in range(correlations.shape[1]):
            row, share = frame + lag // (2 * HOP), lag % (2 * HOP) / (2 * HOP)
            centred[frame, lag] = (1 - share) * correlations[row, lag] + share * correlations[row + 1, lag]
    return centred


@kernel
def lag_correlations(signal: Singles, starts: Integers, length: int, shortest: int, longest: int) -> Singles:
    """Per start, the normalised correlation of `length` samples with those `lag` earlier, in column `lag`.

    Columns below `shortest` are 0, as is the correlation with silence. Every start must be `longest` or more.
    """
    correlations = np.zeros((len(starts), longest + 1), np.float32)
    # Lags run from the longest down, so that memory is read forwards. Whole vectors of them cost less than a remainder.
    lags = longest - shortest + 1
    products = np.empty((lags + 31) // 32 * 32, np.float32)
    span = np.zeros(longest + length + 32, np.float32)
    energy_before = np.zeros(longest + length + 1)
    for row, start in enumerate(starts):
        source = signal[start - longest : start + length]
        total = 0.0
        for n in range(len(source)):
            span[n] = source[n]
            total += np.float64(source[n]) * np.float64(source[n])
            energy_before[n + 1] = total
        _slide(span[longest : longest + length], span, products)
        energy_after = energy_before[length:]
        floor = _ROUNDING * total
        own = total - energy_before[longest] + floor
        for k in range(lags):
            products[k] /= np.sqrt(own * (energy_after[k] - energy_before[k] + floor) + _TINY)
        for k in range(lags):
            correlations[row, longest - k] = min(max(products[k], np.float32(-1)), np.float32(1))
    return correlations


@kernel
def _slide(frame: Singles, span: Singles, products: Singles) -> None:
    """Set `products[k]` to the dot product of `frame` and `span[k:]`. The inner loops run across k, and vectorise."""
    products[:] = 0
    whole = len(frame) // 8 * 8
    for n in range(0, whole, 8):
        a, b, c, d = frame[n], frame[n + 1], frame[n + 2], frame[n + 3]
        e, f, g, h = frame[n + 4], frame[n + 5], frame[n + 6], frame[n + 7]
        past = span[n:]
        for k in range(len(products)):
            first = (a * past[k] + b * past[k + 1]) + (c * past[k + 2] + d * past[k + 3])
            second = (e * past[k + 4] + f * past[k + 5]) + (g * past[k + 6] + h * past[k + 7])
            products[k] += first + second
    for n in range(whole, len(frame)):
        a, past = frame[n], span[n:]
        for k in range(len(products)):
            products[k] += a * past[k]


@kernel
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


@kernel
def refine_peak(before: float, peak: float, after: float) -> tuple[float, float]:
    """The vertex of the parabola through a strict extremum and its neighbours: its offset in samples, and its value."""
    slope = (np.float64(after) - np.float64(before)) / 2
    shift = slope / (2 * np.float64(peak) - np.float64(before) - np.float64(after))
    return shift, peak + slope * shift / 2

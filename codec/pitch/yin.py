"""YIN, with a window that follows the period: about twice its length."""

import numpy as np

from ..arrays import Floats, Integers
from .autocorrelation import refine_peak
from .frames import LONGEST, SHORTEST, as_track, band_pass, frame_centres, narrowband
from .voicing import frame_levels, is_loud, without_short_runs

_THRESHOLD = 0.1
"""YIN's absolute threshold on the normalised difference."""
_EXPECTED_RATIOS = (0.8, 1.25)
"""A period further than this from the one expected is measured again, under its own window."""
_VOICED_BELOW = 0.4
_BAND_HZ = (50, 1000)
_SHORTEST_WINDOW = 80
"""In samples. Any less, and one formant's ringing would fill it and hold the estimate there."""
_DEFAULT_PERIOD = 80.0
"""What is expected at the start, and after an unvoiced frame."""
_LAGS = LONGEST + 2


def estimate(samples: Floats, rate: int) -> tuple[Floats, Floats]:
    """Times in seconds, and F0 in Hz or 0."""
    signal = band_pass(narrowband(samples, rate), *_BAND_HZ)
    padded = np.pad(signal, (0, max(2 * LONGEST + _LAGS - len(signal), 0)))
    periods, dips = _follow_period(padded, frame_centres(signal))
    voiced = (dips < _VOICED_BELOW) & is_loud(frame_levels(signal**2))
    return as_track(without_short_runs(periods * voiced))


def _follow_period(signal: Floats, centres: Integers) -> tuple[Floats, Floats]:
    """Each frame's period and the depth of its dip. A frame's window is set by the period of the frame before."""
    periods, dips = np.zeros(len(centres)), np.ones(len(centres))
    expected = _DEFAULT_PERIOD
    for frame, centre in enumerate(centres):
        period, dip = _measure(signal, centre, expected)
        if not _EXPECTED_RATIOS[0] < period / expected < _EXPECTED_RATIOS[1]:
            period, dip = _measure(signal, centre, period)
        periods[frame], dips[frame] = period, dip
        expected = period if dip < _VOICED_BELOW else _DEFAULT_PERIOD
    return periods, dips


def _measure(signal: Floats, centre: int, expected: float) -> tuple[float, float]:
    """The period and its dip, from a window that lies evenly about `centre` with its copy one period earlier."""
    width = max(int(2 * expected), _SHORTEST_WINDOW)
    stop = min(max(centre + int(width + expected) // 2, width + _LAGS), len(signal))
    difference = differences(signal[stop - width - _LAGS : stop])
    lag, dip = first_dip(normalise(difference))
    before, at, after = difference[lag - 1], difference[lag], difference[lag + 1]
    # Normalising tilts a dip, so its exact place is read from the plain differences.
    shift = refine_peak(before, at, after)[0] if before + after > 2 * at else 0.0
    return lag + min(max(shift, -1.0), 1.0), dip


def differences(span: Floats) -> Floats:
    """By lag, the squared distance of a window from its earlier copy. The window is `span` less the longest lag."""
    backwards, difference = span[::-1].copy(), np.zeros(_LAGS)
    for n in range(len(span) - _LAGS):
        sample, earlier = backwards[n], backwards[n:]
        for lag in range(len(difference)):
            difference[lag] += (sample - earlier[lag]) ** 2
    return difference


def normalise(difference: Floats) -> Floats:
    """Each difference over the mean of those up to its lag."""
    normalised, total = np.ones(len(difference)), 0.0
    for lag in range(1, len(difference)):
        total += difference[lag]
        if total > 0:
            normalised[lag] = difference[lag] * lag / total
    return normalised


def first_dip(normalised: Floats) -> tuple[int, float]:
    """The lag and depth of the first dip below the threshold; failing that, of the first within it of the deepest."""
    deepest = normalised[SHORTEST:-1].min()
    threshold = _THRESHOLD if deepest < _THRESHOLD else deepest + _THRESHOLD
    for lag in range(SHORTEST, LONGEST + 1):
        before, at, after = normalised[lag - 1], normalised[lag], normalised[lag + 1]
        if before > at <= after:
            _, depth = refine_peak(before, at, after)
            if depth < threshold:
                return lag, depth
    return int(_DEFAULT_PERIOD), 1.0

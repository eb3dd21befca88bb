"""YIN, with a window that follows the period: about twice its length."""

import numpy as np

from ..arrays import Floats, Integers
from ..kernels import inlined, kernel, local_array, routine
from .extrema import argmin, refine_peak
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
    centres = frame_centres(signal)
    periods, dips = np.empty((2, len(centres)))
    _follow_yin_period(padded, centres, periods, dips)
    voiced = (dips < _VOICED_BELOW) & is_loud(frame_levels(signal**2))
    return as_track(without_short_runs(periods * voiced))


@kernel
def _follow_yin_period(signal: Floats, centres: Integers, periods: Floats, dips: Floats) -> None:
    """Each frame's period and the depth of its dip. A frame's window is set by the period of the frame before."""
    expected = _DEFAULT_PERIOD
    for frame in range(len(centres)):
        period, dip = _measure(signal, centres[frame], expected)
        if not _EXPECTED_RATIOS[0] < period / expected < _EXPECTED_RATIOS[1]:
            period, dip = _measure(signal, centres[frame], period)
        periods[frame], dips[frame] = period, dip
        expected = period if dip < _VOICED_BELOW else _DEFAULT_PERIOD


@routine
def _measure(signal: Floats, centre: int, expected: float) -> tuple[float, float]:
    """The period and its dip, from a window that lies evenly about `centre` with its copy one period earlier."""
    width = max(int(2 * expected), _SHORTEST_WINDOW)
    stop = min(max(centre + int(width + expected) // 2, width + _LAGS), len(signal))
    difference = local_array(_LAGS, np.float64)
    normalised = local_array(_LAGS, np.float64)
    differences(signal[max(stop - width - _LAGS, 0) : stop], difference)
    normalise(difference, normalised)
    lag, dip = first_dip(normalised)
    before, at, after = difference[lag - 1], difference[lag], difference[lag + 1]
    if before + after <= 2 * at:
        return float(lag), dip
    # Normalising tilts a dip, so its exact place is read from the plain differences.
    shift, _ = refine_peak(before, at, after)
    return lag + min(max(shift, -1.0), 1.0), dip


@inlined
def differences(span: Floats, difference: Floats) -> None:
    """By lag, the squared distance of a window from its earlier copy. The window is `span` less the longest lag."""
    difference[:] = 0
    for n in range(len(span) - 1, _LAGS - 1, -1):
        for lag in range(_LAGS):
            step = span[n] - span[n - lag]
            difference[lag] += step * step


@routine
def normalise(difference: Floats, normalised: Floats) -> None:
    """Each difference over the mean of those up to its lag."""
    normalised[0] = 1
    total = 0.0
    for lag in range(1, len(difference)):
        total += difference[lag]
        normalised[lag] = difference[lag] * lag / total if total > 0 else 1.0


@routine
def first_dip(normalised: Floats) -> tuple[int, float]:
    """The lag and depth of the first dip below the threshold; failing that, of the first within it of the deepest."""
    deepest = normalised[SHORTEST + argmin(normalised[SHORTEST : LONGEST + 1])]
    threshold = _THRESHOLD if deepest < _THRESHOLD else deepest + _THRESHOLD
    for lag in range(SHORTEST, LONGEST + 1):
        before, at, after = normalised[lag - 1], normalised[lag], normalised[lag + 1]
        if before > at <= after:
            _, depth = refine_peak(before, at, after)
            if depth < threshold:
                return lag, depth
    return int(_DEFAULT_PERIOD), 1.0

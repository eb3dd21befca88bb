"""Finding the extrema of a curve, for the estimators' kernels."""

from ..arrays import Floats
from ..kernels import inlined


@inlined
def argmax(values: Floats) -> int:
    """The place of the first of the highest. There must be a value."""
    place, highest = 0, values[0]
    for n in range(1, len(values)):
        if values[n] > highest:
            place, highest = n, values[n]
    return place


@inlined
def argmin(values: Floats) -> int:
    """The place of the first of the lowest. There must be a value."""
    place, lowest = 0, values[0]
    for n in range(1, len(values)):
        if values[n] < lowest:
            place, lowest = n, values[n]
    return place


@inlined
def refine_peak(before: float, peak: float, after: float) -> tuple[float, float]:
    """The vertex of the parabola through a strict extremum and its neighbours: its offset in samples, and its value."""
    slope = (after - before) / 2
    shift = slope / (2 * peak - before - after)
    return shift, peak + slope * shift / 2

"""Cubic interpolation that leaves it to the caller how values are found, and what lies past their ends."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Integers


def interpolate(value_at: Callable[[Integers], np.ndarray], places: Floats) -> np.ndarray:
    """The Catmull-Rom spline at `places`, through the values at whole numbers."""
    whole, fraction = np.floor(places).astype(int), places % 1
    a, b, c, d = (value_at(whole + step) for step in (-1, 0, 1, 2))
    return b + fraction / 2 * (c - a + fraction * (2 * a - 5 * b + 4 * c - d + fraction * (3 * (b - c) + d - a)))

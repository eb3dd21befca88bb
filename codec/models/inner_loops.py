"""The loops over whole arrays that the models' kernels share."""

import numpy as np

from ..arrays import Floats
from ..kernels import inlined, local_zeros

_PARTIAL_SUMS = 8


@inlined
def dot(first: Floats, second: Floats) -> float:
    """A single running sum would not vectorise, since the compiler may not reorder it."""
    sums = local_zeros(_PARTIAL_SUMS, np.float64)
    whole = len(first) - len(first) % _PARTIAL_SUMS
    for start in range(0, whole, _PARTIAL_SUMS):
        for lane in range(_PARTIAL_SUMS):
            sums[lane] += first[start + lane] * second[start + lane]
    total = 0.0
    for lane in range(_PARTIAL_SUMS):
        total += sums[lane]
    for n in range(whole, len(first)):
        total += first[n] * second[n]
    return total


@inlined
def rotate(x: Floats, y: Floats, turn_x: Floats, turn_y: Floats) -> None:
    """Multiply each `x + 1j * y` by its `turn_x + 1j * turn_y`."""
    for i in range(len(x)):
        x[i], y[i] = x[i] * turn_x[i] - y[i] * turn_y[i], x[i] * turn_y[i] + y[i] * turn_x[i]

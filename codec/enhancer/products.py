"""Products of matrices, where the enhancer spends most of its time."""

from typing import Annotated

import numpy as np

from ..arrays import SingleRows, Singles
from ..kernels import routine
from ..kernels.vectors import LANES, broadcast, load, maximum, multiply_add, store

Panels = Annotated[Singles, None, None, LANES]
"""A matrix cut into strips that are one vector wide, so that `product` reads memory in order."""

LINEAR = -3e38


def in_panels(matrix: Singles) -> Panels:
    padded = np.pad(matrix, ((0, 0), (0, -matrix.shape[1] % LANES)))
    return np.ascontiguousarray(padded.reshape(len(matrix), -1, LANES).swapaxes(0, 1))


@routine
def product(left: SingleRows, depth: int, panels: Panels, result: SingleRows) -> None:
    """Of the first `depth` columns of `left`, whose rows come in fours, and as many rows of the panels."""
    for panel in range(len(panels)):
        for i in range(0, len(left), 4):
            first = second = third = fourth = broadcast(0)
            for k in range(depth):
                weights = load(panels[panel, k], 0)
                first = multiply_add(broadcast(left[i, k]), weights, first)
                second = multiply_add(broadcast(left[i + 1, k]), weights, second)
                third = multiply_add(broadcast(left[i + 2, k]), weights, third)
                fourth = multiply_add(broadcast(left[i + 3, k]), weights, fourth)
            store(result[i], panel * LANES, first)
            store(result[i + 1], panel * LANES, second)
            store(result[i + 2], panel * LANES, third)
            store(result[i + 3], panel * LANES, fourth)


@routine
def dense(rows: SingleRows, layer: Panels, least: float, result: SingleRows) -> None:
    """One layer, whose last row is its biases. With a `least` of 0 it ends in a ReLU, and with LINEAR in nothing."""
    inputs = layer.shape[1] - 1
    product(rows, inputs, layer, result)
    for row in range(len(rows)):
        for panel in range(len(layer)):
            sums = load(result[row], panel * LANES) + load(layer[panel, inputs], 0)
            store(result[row], panel * LANES, maximum(sums, broadcast(least)))


@routine
def add_rows(source: SingleRows, target: SingleRows) -> None:
    for row in range(len(source)):
        for column in range(0, source.shape[1], LANES):
            store(target[row], column, load(target[row], column) + load(source[row], column))

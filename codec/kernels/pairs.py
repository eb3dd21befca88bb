"""Products of a matrix and a vector of 16-bit integers. CPUs work on those in pairs, which no compiler finds."""

from typing import Annotated

import numpy as np

from ..arrays import Int16s, Int32s
from .marks import primitive
from .vectors import LANES


def in_pairs(matrix: Int16s) -> Int16s:
    """Cut into strips of LANES columns, with the elements of each two rows side by side."""
    rows, columns = matrix.shape
    return matrix.reshape(rows // 2, 2, columns // LANES, LANES).transpose(2, 0, 3, 1)


@primitive
def weigh_pairs(strip: Annotated[Int16s, None, LANES, 2], weights: Int16s, sums: Int32s) -> None:
    """Set the first LANES sums to those of a strip's rows, each times its weight. They must fit 32 bits."""
    pairs = np.asarray(weights[: 2 * len(strip)], np.int64).reshape(-1, 1, 2)
    sums[:LANES] = (strip * pairs).sum(axis=(0, 2))

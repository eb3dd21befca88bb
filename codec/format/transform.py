"""The orthonormal DCT-II of one frame, in integers. Even rows of the basis are symmetric in time, odd rows opposite.

Its cosines are rounded one by one, so no fast transform gives the same sums. They are taken as products of 16-bit
values instead, which every vector unit is good at.
"""

from typing import Annotated

import numpy as np

from ..arrays import Int16s, Int32s, Integers
from ..kernels import int32, local_array, routine
from ..kernels.pairs import weigh_pairs
from ..kernels.vectors import LANES
from .band import Band
from .fixed_point import isqrt, shift, shift32
from .limits import MAX_SIZE

ROOT_HALF_Q14 = 11585
HALF_SIZE = MAX_SIZE // 2
MOST_FOR_32_BITS = 1 << 17
"""While the sizes of the weights add up to less, no sum of their products with the basis passes 32 bits."""
_LOW_BITS = 10


@routine
def inverse_dct(band: Band, coefficients: Int32s, signal: Int32s) -> None:
    weights = local_array(MAX_SIZE, np.int32)
    weights[: band.samples] = coefficients[: band.samples]
    weights[0] = shift(weights[0] * ROOT_HALF_Q14, 14)
    count = band.samples
    while count and not weights[count - 1]:
        count -= 1
    cosine_sum(band, weights, count, norm_q16(band), signal)


@routine
def norm_q16(band: Band) -> int:
    return isqrt((1 << 33) // band.samples)


@routine
def cosine_sum(band: Band, weights: Int32s, count: int, scale: int, sums: Int32s) -> None:
    """Add up the rows of the basis, each times its weight, times `scale` over 2**30. Weights from `count` on are 0."""
    even = local_array(HALF_SIZE, np.int64)
    odd = local_array(HALF_SIZE, np.int64)
    rows = (count + 2 * LANES - 1) // (2 * LANES) * LANES
    _add_rows(band, weights, 0, rows, even)
    _add_rows(band, weights, 1, rows, odd)
    for t in range(band.samples // 2):
        sums[t] = shift((even[t] + odd[t]) * scale, 30)
    for t in range(band.samples // 2):
        sums[band.samples - 1 - t] = shift((even[t] - odd[t]) * scale, 30)


@routine
def _add_rows(band: Band, weights: Int32s, parity: int, rows: int, sums: Integers) -> None:
    """Every other row. Weights that are too large for one pass are split into high and low parts."""
    own = local_array(HALF_SIZE, np.int32)
    size = largest = 0
    for k in range(rows):
        own[k] = weights[2 * k + parity]
    for k in range(rows):
        size = int32(size + abs(own[k]))
        largest = int32(largest | abs(own[k]))
    half = band.samples // 2
    narrow = local_array(HALF_SIZE, np.int16)
    part = local_array(HALF_SIZE, np.int32)
    sums[:half] = 0
    if size >= MOST_FOR_32_BITS or largest >= 1 << 15:
        for k in range(rows):
            narrow[k] = shift32(own[k], _LOW_BITS)
            own[k] -= narrow[k] << _LOW_BITS
        weigh_rows(band.dct_q14[parity], narrow[:rows], part[:half])
        for t in range(half):
            sums[t] = part[t] << _LOW_BITS
    for k in range(rows):
        narrow[k] = own[k]
    weigh_rows(band.dct_q14[parity], narrow[:rows], part[:half])
    for t in range(half):
        sums[t] += part[t]


@routine
def weigh_rows(strips: Annotated[Int16s, None, HALF_SIZE // 2, LANES, 2], weights: Int16s, sums: Int32s) -> None:
    """Add up the first rows of a matrix that is `in_pairs`, each times its weight."""
    for strip in range(len(sums) // LANES):
        weigh_pairs(strips[strip, : len(weights) // 2], weights, sums[strip * LANES : (strip + 1) * LANES])

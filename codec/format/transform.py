"""The orthonormal DCT-II of one frame, in integers. Even rows of the basis are symmetric in time, odd rows opposite."""

import numpy as np

from ..arrays import Int32s, Integers
from ..kernels import (
    local_array,
    local_zeros,
    routine,
)
from .band import Band
from .fixed_point import isqrt, shift
from .limits import MAX_SIZE

ROOT_HALF_Q14 = 11585
HALF_SIZE = MAX_SIZE // 2
MOST_FOR_32_BITS = 1 << 17
"""While the sizes of the weights add up to less, no sum of their products with the basis passes 32 bits."""


@routine
def inverse_dct(band: Band, coefficients: Int32s, signal: Int32s) -> None:
    weights = local_array(MAX_SIZE, np.int32)
    sums_q14 = local_array(MAX_SIZE, np.int64)
    norm = norm_q16(band)
    for b in range(band.samples):
        weights[b] = coefficients[b]
    weights[0] = shift(weights[0] * ROOT_HALF_Q14, 14)
    cosine_sum(band, weights, sums_q14)
    for t in range(band.samples):
        signal[t] = shift(sums_q14[t] * norm, 30)


@routine
def norm_q16(band: Band) -> int:
    return isqrt((1 << 33) // band.samples)


@routine
def cosine_sum(band: Band, weights: Int32s, sums_q14: Integers) -> None:
    """Add up the rows of the basis, each times its weight."""
    even = local_zeros(HALF_SIZE, np.int64)
    odd = local_zeros(HALF_SIZE, np.int64)
    _add_rows(band, weights, 0, even)
    _add_rows(band, weights, 1, odd)
    for t in range(band.samples // 2):
        sums_q14[t] = even[t] + odd[t]
        sums_q14[band.samples - 1 - t] = even[t] - odd[t]


@routine
def _add_rows(band: Band, weights: Int32s, parity: int, sums: Integers) -> None:
    for row in range(parity, band.samples, 2):
        for t in range(band.samples // 2):
            sums[t] += weights[row] * band.basis_q14[row, t]

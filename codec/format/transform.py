"""The orthonormal DCT-II of one frame, in integers. Even rows of the basis are symmetric in time, odd rows opposite."""

import numpy as np

from ..arrays import Int32s, Integers
from ..compiling.intrinsics import local_array, local_zeros
from ..compiling.jit import routine
from .band import Band
from .fixed_point import isqrt, shift
from .limits import MAX_SIZE

ROOT_HALF_Q14 = 11585
HALF_SIZE = MAX_SIZE // 2
MOST_FOR_32_BITS = 1 << 17
"""While the sizes of the weights add up to less, no sum of their products with the basis passes 32 bits."""


@routine
def inverse_dct(band: Band, coefficients: Int32s, signal: Int32s) -> None:
    weights, sums_q14, norm = local_array(MAX_SIZE, np.int32), local_array(MAX_SIZE, np.int64), norm_q16(band)
    for b in range(band.samples):
        weights[b] = coefficients[b]
    weights[0] = shift(int(weights[0]) * ROOT_HALF_Q14, 14)
    cosine_sum(band, weights, sums_q14)
    for t in range(band.samples):
        signal[t] = shift(sums_q14[t] * norm, 30)


@routine
def norm_q16(band: Band) -> int:
    return isqrt((1 << 33) // band.samples)


@routine
def cosine_sum(band: Band, weights: Int32s, sums_q14: Integers) -> None:
    """Add up the rows of the basis, each times its weight. Nearly always 32 bits hold the sums, which is quicker."""
    even, odd = local_zeros(HALF_SIZE, np.int64), local_zeros(HALF_SIZE, np.int64)
    for parity in range(2):
        sums, narrow_sums, size = odd if parity else even, local_zeros(HALF_SIZE, np.int32), 0
        for row in range(parity, band.samples, 2):
            size += abs(int(weights[row]))
        if size < MOST_FOR_32_BITS:
            _add_rows(band, weights, parity, narrow_sums)
            for t in range(HALF_SIZE):
                sums[t] = narrow_sums[t]
        else:
            _add_rows(band, weights, parity, sums)
    for t in range(band.samples // 2):
        sums_q14[t], sums_q14[band.samples - 1 - t] = even[t] + odd[t], even[t] - odd[t]


@routine
def _add_rows(band: Band, weights: Int32s, parity: int, sums: Int32s | Integers) -> None:
    """Those whose weight is not 0, four at a time."""
    rows, factors, count = local_array(MAX_SIZE, np.int64), local_array(MAX_SIZE, np.int32), 0
    for row in range(parity, band.samples, 2):
        rows[count], factors[count] = row, weights[row]
        count += weights[row] != 0
    for i in range(count, count + 3):
        rows[i] = factors[i] = 0
    for i in range(0, count, 4):
        first, second = band.basis_q14[rows[i]], band.basis_q14[rows[i + 1]]
        third, fourth = band.basis_q14[rows[i + 2]], band.basis_q14[rows[i + 3]]
        a, b, c, d = int(factors[i]), int(factors[i + 1]), int(factors[i + 2]), int(factors[i + 3])
        for t in range(band.samples // 2):
            sums[t] += a * int(first[t]) + b * int(second[t]) + c * int(third[t]) + d * int(fourth[t])

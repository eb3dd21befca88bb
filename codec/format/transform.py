"""The orthonormal DCT-II of one frame, in integers. Even rows of the basis are symmetric in time, odd rows opposite."""

import numpy as np

from ..arrays import Integers, Record
from ..compiling.jit import routine
from .fixed_point import isqrt, shift

_ROOT_HALF_Q14 = 11585


@routine
def cosine_sum(band: Record, weights: Integers, sums_q14: Integers) -> None:
    """Add up the first rows of the basis, each times its weight."""
    half = band.samples // 2
    parts = np.zeros((2, half), np.int64)
    for row in range(len(weights)):
        weight = np.int32(weights[row])
        if weight:
            part, basis = parts[row & 1], band.basis[row]
            for t in range(half):
                part[t] += np.int64(weight) * np.int64(basis[t])
    for t in range(half):
        sums_q14[t] = parts[0, t] + parts[1, t]
        sums_q14[band.samples - 1 - t] = parts[0, t] - parts[1, t]


@routine
def inverse_dct(band: Record, coefficients: Integers) -> Integers:
    weights = coefficients[: band.samples].copy()
    weights[0] = shift(weights[0] * _ROOT_HALF_Q14, 14)
    signal = np.empty(band.samples, np.int64)
    cosine_sum(band, weights, signal)
    norm_q16 = _norm_q16(band)
    for t in range(band.samples):
        signal[t] = shift(signal[t] * norm_q16, 30)
    return signal


@routine
def forward_dct(band: Record, signal: Integers, coefficients: Integers) -> None:
    half = band.samples // 2
    folded = np.empty((2, half), np.int32)
    for t in range(half):
        folded[0, t] = signal[t] + signal[band.samples - 1 - t]
        folded[1, t] = signal[t] - signal[band.samples - 1 - t]
    norm_q16 = _norm_q16(band)
    for row in range(band.samples):
        part, basis, total = folded[row & 1], band.basis[row], np.int64(0)
        for t in range(half):
            total += np.int64(part[t]) * np.int64(basis[t])
        coefficients[row] = shift(int(total) * norm_q16, 30)
    coefficients[0] = shift(coefficients[0] * _ROOT_HALF_Q14, 14)


@routine
def _norm_q16(band: Record) -> int:
    return isqrt((1 << 33) // band.samples)

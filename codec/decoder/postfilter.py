"""The pitch postfilter, which deepens the valleys between the harmonics where the SNR is low."""

import numpy as np

from ..arrays import Int32s
from ..format.band import Band
from ..format.fixed_point import OCTAVE, clamp, exp2, log2, shift
from ..format.frame import Frame
from ..format.gain import UNIT_LEVEL
from ..format.header import VOICED, period_q3
from ..format.limits import MAX_SIZE
from ..format.ltp import interpolate, lag_q3, lag_slope_q16
from ..kernels import local_zeros, routine

_QUARTER = MAX_SIZE // 4
_LOW_BINS = 64


@routine
def postfilter(band: Band, frame: Frame, residual: Int32s, output: Int32s) -> None:
    """Add to each quarter of `output` a little of the periods before and after it, and keep its energy."""
    strength_q15 = band.postfilter_q15 - (band.postfilter_fade_q15 * _low_band_snr(frame) >> 8)
    if frame.header.kind != VOICED or strength_q15 <= 0:
        return
    size = band.samples
    length = band.samples // 4
    neighbour = local_zeros(_QUARTER, np.int32)
    for start in range(0, size, length):
        own, mixed = residual[size + start :], output[start:]
        own_size = log_product(own, own, length)
        lag = lag_q3(period_q3(band, frame.header), lag_slope_q16(band, frame.header), size, start + length // 2)
        for side in range(-1, 2, 2):
            first_q3 = 8 * (size + start) + side * lag
            if (first_q3 >> 3) + length + 3 > 2 * size:
                continue
            for t in range(length):
                neighbour[t] = interpolate(band, residual, first_q3 + 8 * t)
            overlap, other_size = log_product(own, neighbour, length), log_product(neighbour, neighbour, length)
            if 2 * overlap > own_size + other_size - 2 * OCTAVE:  # a normalised correlation above one half
                share_q15 = shift(strength_q15 * exp2(min(overlap - other_size, OCTAVE // 2) + 15 * OCTAVE), 15)
                for t in range(length):
                    mixed[t] += shift(share_q15 * neighbour[t], 15)
        gain_q15 = exp2(clamp((own_size - log_product(mixed, mixed, length)) >> 1, -OCTAVE, 0) + 15 * OCTAVE)
        for t in range(length):
            mixed[t] = shift(gain_q15 * mixed[t], 15)


@routine
def _low_band_snr(frame: Frame) -> int:
    """How far the error lies under the speech, on average, among the first harmonics."""
    total = 0
    for b in range(_LOW_BINS):
        total += UNIT_LEVEL + frame.envelope.spectrum[b] - frame.remainder.spread[b] - frame.remainder.trim
    return max(total // _LOW_BINS, 0)


@routine
def log_product(first: Int32s, second: Int32s, length: int) -> int:
    """The logarithm of the dot product, less two bits of each factor."""
    total = 0
    for t in range(length):
        total += (first[t] >> 2) * (second[t] >> 2)
    return log2(total)

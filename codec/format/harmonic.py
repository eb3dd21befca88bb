"""The harmonic filter, its inverse, and the pitch postfilter.

In a voiced frame the encoder takes away a share of the residual's own low-passed last period. The decoder's inverse
puts it back, and so moves the coding noise under the harmonics. Signals here hold the last frame, then this one.
"""

import numpy as np

from ..arrays import Integers, Record
from ..compiling.jit import inlined, routine
from .fixed_point import clamp, exp2, log2, saturate, shift
from .frame import period_q3
from .limits import HARMONIC_TAPS

GLIDE_UNIT = 64
"""One step of glide changes the pitch by 1/GLIDE_UNIT between the middle of the frame and either end."""
_QUARTERS = 4


@inlined
def lag_slope_q16(band: Record, frame: Record) -> int:
    return (period_q3(band, frame) * frame.glide << 16) // (GLIDE_UNIT * band.samples)


@inlined
def lag_q3(period: int, slope_q16: int, size: int, t: int) -> int:
    """The distance from sample `t` back to the same point of the last period, in eighths of a sample."""
    return period - shift(slope_q16 * (2 * t - size), 16)


@inlined
def _smoothed(band: Record, signal: Integers, position_q3: int) -> int:
    """The signal between two samples, through a low-pass."""
    taps, near, total = band.harmonic_taps[position_q3 & 7], signal[(position_q3 >> 3) - 2 :], 0
    for k in range(HARMONIC_TAPS):
        total += taps[k] * near[k]
    return shift(total, 15)


@routine
def remove_harmonics(band: Record, frame: Record, residual: Integers, target: Integers) -> None:
    size, period, slope_q16 = band.samples, period_q3(band, frame), lag_slope_q16(band, frame)
    for t in range(size):
        echo = _smoothed(band, residual, 8 * (size + t) - lag_q3(period, slope_q16, size, t)) if period else 0
        target[t] = residual[size + t] - shift(band.harmonic_tap_q15 * echo, 15)


@routine
def restore_harmonics(band: Record, frame: Record, target: Integers, residual: Integers) -> None:
    size, period, slope_q16 = band.samples, period_q3(band, frame), lag_slope_q16(band, frame)
    for t in range(size):
        echo = _smoothed(band, residual, 8 * (size + t) - lag_q3(period, slope_q16, size, t)) if period else 0
        residual[size + t] = saturate(target[t] + shift(band.harmonic_tap_q15 * echo, 15))


@routine
def postfilter(band: Record, frame: Record, residual: Integers, strength_q15: int, output: Integers) -> None:
    """Add to each quarter of `output` a little of the periods before and after it, and keep its energy."""
    length = band.samples // _QUARTERS
    neighbour = np.empty(length, np.int64)
    for start in range(0, band.samples, length):
        own, mixed = residual[band.samples + start : band.samples + start + length], output[start : start + length]
        own_size = _log_product(own, own)
        lag = lag_q3(period_q3(band, frame), lag_slope_q16(band, frame), band.samples, start + length // 2)
        for offset in (-lag, lag):
            first_q3 = 8 * (band.samples + start) + offset
            if (first_q3 >> 3) + length + 3 > 2 * band.samples:
                continue
            for t in range(length):
                neighbour[t] = _smoothed(band, residual, first_q3 + 8 * t)
            overlap, other_size = _log_product(own, neighbour), _log_product(neighbour, neighbour)
            if 2 * overlap > own_size + other_size - 512:  # a normalised correlation above one half
                share_q15 = shift(strength_q15 * exp2(min(overlap - other_size, 128) + 15 * 256), 15)
                for t in range(length):
                    mixed[t] += shift(share_q15 * neighbour[t], 15)
        gain_q15 = exp2(clamp((own_size - _log_product(mixed, mixed)) >> 1, -256, 0) + 15 * 256)
        for t in range(length):
            mixed[t] = shift(gain_q15 * mixed[t], 15)


@routine
def _log_product(first: Integers, second: Integers) -> int:
    total = 0
    for t in range(len(first)):
        total += (first[t] >> 2) * (second[t] >> 2)
    return log2(total)

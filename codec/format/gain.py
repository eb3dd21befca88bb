"""A frame's level and its ramp. Atoms and refinement are coded with both taken out, so noise follows the ramp."""

from ..arrays import Int32s
from ..kernels import inlined, routine
from .band import Band
from .fixed_point import OCTAVE, exp2, saturate, shift
from .header import FrameHeader
from .limits import FLAT_RAMP

UNIT_LEVEL = 10 * OCTAVE
"""The logarithm of a frame's root mean square once its gain is taken out."""
LEVEL_STEP = OCTAVE // 2
LOWEST_LEVEL = 5 * OCTAVE


@inlined
def log_level(level: int) -> int:
    return LOWEST_LEVEL + LEVEL_STEP * level


@inlined
def ramp_slope_q16(band: Band, header: FrameHeader) -> int:
    return ((header.ramp - FLAT_RAMP) * band.ramp_step << 15) // band.samples


@inlined
def log_gain(level: int, slope_q16: int, size: int, t: int) -> int:
    """At sample `t` of a frame of `size`."""
    return log_level(level) - UNIT_LEVEL + shift(slope_q16 * (2 * t + 1 - size), 16)


@routine
def apply_gain(band: Band, header: FrameHeader, signal: Int32s, noise: Int32s) -> None:
    level = header.level
    slope_q16 = ramp_slope_q16(band, header)
    size = band.samples
    for t in range(size):
        gain_q16 = exp2(log_gain(level, slope_q16, size, t) + 16 * OCTAVE)
        signal[t], noise[t] = saturate(shift(gain_q16 * signal[t], 16)), saturate(shift(gain_q16 * noise[t], 16))

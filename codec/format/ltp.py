"""Long-term prediction (LTP).

In a voiced frame the encoder takes away a share of the residual's own low-passed last period. The decoder's inverse
puts it back, and so moves the coding noise under the harmonics. A `residual` holds the last frame, then this one.
"""

from ..arrays import Int32s
from ..kernels import inlined, routine, unrolled
from .band import Band
from .fixed_point import saturate, shift
from .header import FrameHeader, period_q3
from .limits import GLIDE_UNIT, LTP_TAPS


@inlined
def lag_slope_q16(band: Band, header: FrameHeader) -> int:
    return (period_q3(band, header) * header.glide << 16) // (GLIDE_UNIT * band.samples)


@inlined
def lag_q3(period: int, slope_q16: int, size: int, t: int) -> int:
    """The distance from sample `t` back to the same point of the last period, in eighths of a sample."""
    return period - shift(slope_q16 * (2 * t - size), 16)


@inlined
def interpolate(band: Band, residual: Int32s, position_q3: int) -> int:
    """The residual between two samples, through a low-pass."""
    total = 0
    for k in unrolled(LTP_TAPS):
        total += band.harmonic_taps[position_q3 & 7, k] * residual[(position_q3 >> 3) - 2 + k]
    return shift(total, 15)


@inlined
def prediction(band: Band, residual: Int32s, period: int, slope_q16: int, t: int) -> int:
    """Of this frame's sample `t`. The frame is voiced."""
    position_q3 = 8 * (band.samples + t) - lag_q3(period, slope_q16, band.samples, t)
    return shift(band.harmonic_tap_q15 * interpolate(band, residual, position_q3), 15)


@routine
def ltp_synthesis(band: Band, header: FrameHeader, innovation: Int32s, residual: Int32s) -> None:
    size = band.samples
    period = period_q3(band, header)
    slope_q16 = lag_slope_q16(band, header)
    residual[size : 2 * size] = innovation[:size]
    if period:
        for t in range(size):
            residual[size + t] = saturate(innovation[t] + prediction(band, residual, period, slope_q16, t))

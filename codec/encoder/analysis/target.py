"""From the tilted speech to what atoms and refinement must match. Each step is one that the decoder undoes."""

import numpy as np

from ...arrays import Int32s
from ...format.band import Band
from ...format.envelope import Envelope
from ...format.fixed_point import OCTAVE, SIGNAL_LIMIT, clamp, exp2, limit, shift
from ...format.gain import log_gain, ramp_slope_q16
from ...format.header import FrameHeader, period_q3
from ...format.limits import MAX_ORDER
from ...format.ltp import lag_slope_q16, prediction
from ...format.transform import HALF_SIZE, MOST_FOR_32_BITS, ROOT_HALF_Q14, norm_q16, weigh_rows
from ...kernels import int32, local_array, routine
from ..config.analysis_tables import AnalysisTables

_NORMALISED_LIMIT = 1 << 16


@routine
def analysis_filter(band: Band, envelope: Envelope, tilted: Int32s, residual: Int32s) -> None:
    """Filter by A(z/γ) the frame that follows `MAX_ORDER` samples in `tilted`."""
    for t in range(band.samples):
        sum_q16 = 0
        for k in range(MAX_ORDER + 1):
            sum_q16 += envelope.shaping_q16[k] * tilted[MAX_ORDER + t - k]
        residual[t] = clamp(shift(sum_q16, 16), -SIGNAL_LIMIT, SIGNAL_LIMIT)


@routine
def ltp_analysis(band: Band, header: FrameHeader, residual: Int32s, innovation: Int32s) -> None:
    """`residual` holds the last frame, then this one."""
    size = band.samples
    period = period_q3(band, header)
    slope_q16 = lag_slope_q16(band, header)
    innovation[:size] = residual[size : 2 * size]
    if period:
        for t in range(size):
            innovation[t] -= prediction(band, residual, period, slope_q16, t)


@routine
def remove_gain(band: Band, header: FrameHeader, innovation: Int32s, target: Int32s) -> None:
    level = header.level
    slope_q16 = ramp_slope_q16(band, header)
    size = band.samples
    for t in range(size):
        scaled = shift(innovation[t] * exp2(26 * OCTAVE - log_gain(level, slope_q16, size, t)), 26)
        target[t] = limit(scaled, _NORMALISED_LIMIT)


@routine
def forward_dct(band: Band, tables: AnalysisTables, signal: Int32s, coefficients: Int32s) -> None:
    """Products of 16 bits are the quickest, so a large signal first loses its lowest bits."""
    size = peak = 0
    for t in range(band.samples):
        size = int32(size + abs(signal[t]))
        peak = int32(peak | abs(signal[t]))
    dropped = 0
    while (size >> dropped) + HALF_SIZE >= MOST_FOR_32_BITS or peak >> dropped >= 1 << 13:
        dropped += 1
    half = band.samples // 2
    rounding = 1 << dropped >> 1
    folded = local_array((2, HALF_SIZE), np.int16)
    for t in range(half):
        early, late = signal[t], signal[band.samples - 1 - t]
        folded[0, t] = int32(early + late + rounding) >> dropped
        folded[1, t] = int32(early - late + rounding) >> dropped
    sums = local_array((2, HALF_SIZE), np.int32)
    for parity in range(2):
        weigh_rows(tables.forward_dct_q14[parity], folded[parity, :half], sums[parity, :half])
    norm = norm_q16(band) << dropped
    for k in range(half):
        coefficients[2 * k] = shift(sums[0, k] * norm, 30)
        coefficients[2 * k + 1] = shift(sums[1, k] * norm, 30)
    coefficients[0] = shift(coefficients[0] * ROOT_HALF_Q14, 14)

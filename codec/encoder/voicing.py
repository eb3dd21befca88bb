"""The encoder's open-loop choice of voicing, period and glide."""

import numpy as np

from ..arrays import Int32s, Singles
from ..compiling.intrinsics import local_array, local_zeros
from ..compiling.jit import routine
from ..compiling.vectors import LANES, broadcast, highest, highest_lane, lanes_above, load, total
from ..format.band import Band
from ..format.header import UNVOICED, VOICED, FrameHeader, period_q3
from ..format.limits import MAX_SIZE, PERIODS
from ..pitch.correlation import PADDING, correlate_with_past
from .config import LAG_MARGIN, LAG_POINTS, Config

NO_HINT = -1.0
_ROOM = 2 * MAX_SIZE + PADDING
_ALL_POINTS = 4 * LAG_POINTS
_PERIOD_POINTS = 2 * PERIODS
_HINT_TOLERANCE = 0.05
_HIGHEST_PITCH = 18  # periods to a frame: 900 Hz
_NEAR_EQUAL = 0.8


@routine
def choose_voicing(band: Band, config: Config, residual: Int32s, hint: float, header: FrameHeader) -> None:
    """Find the gliding period at which the second frame of `residual` is most like its past.

    Periods are spaced geometrically, so a glide moves each quarter of the frame a fixed number of lag points.
    `hint` is another estimator's period in samples, 0 if that found no pitch, or NO_HINT.
    """
    likeness = local_array(_ALL_POINTS, np.float32)
    _match_quarters(band, config, residual, likeness)
    best, favours = np.float32(-1), local_zeros(_PERIOD_POINTS, np.float32)
    for period in range(PERIODS):  # the points between periods keep a favour of 0
        is_allowed = hint <= 0 or abs(band.periods[period] / 8 - hint) < _HINT_TOLERANCE * hint
        favours[2 * period] = 1 - config.long_period_cost * period / PERIODS if is_allowed else 0.0
    for glide in range(-config.steepest_glide, config.steepest_glide + 1):
        for first in range(0, _PERIOD_POINTS, LANES):
            sums = broadcast(0)
            for quarter in range(4):
                sums = sums + load(likeness, quarter * LAG_POINTS + LAG_MARGIN + (3 - 2 * quarter) * glide + first)
            scores = sums * load(favours, first) - broadcast(config.glide_cost * abs(glide))
            if lanes_above(scores, broadcast(best)):
                best, point = highest(scores), first + highest_lane(scores)
                header.period, header.glide = point // 2, glide
    header.kind = VOICED if hint != 0 and best > config.voicing else UNVOICED
    if header.kind == UNVOICED:
        header.period = header.glide = 0


@routine
def true_period_q3(band: Band, header: FrameHeader, residual: Int32s) -> int:
    """The header's period, or the fraction of it that repeats as well. Over 444 Hz it can only send a multiple."""
    period, signal = period_q3(band, header), local_array(_ROOM, np.float32)
    for t in range(2 * band.samples if period else 0):
        signal[t] = residual[t]
    for parts in range(3, 1, -1):
        is_possible = period * _HIGHEST_PITCH >= 8 * band.samples * parts
        if is_possible and _match(band, signal, period // parts) > _NEAR_EQUAL * max(_match(band, signal, period), 0.5):
            return period // parts
    return period


@routine
def _match(band: Band, signal: Singles, lag_q3: int) -> float:
    """The normalised correlation of the second frame with its past, at the nearest whole lag."""
    products = own = other = broadcast(0)
    for t in range(band.samples, 2 * band.samples, LANES):
        now, past = load(signal, t), load(signal, t - (lag_q3 + 4) // 8)
        products, own, other = products + now * past, own + now * now, other + past * past
    return total(products) / np.sqrt(np.float64(total(own)) * np.float64(total(other)) + 1)


@routine
def _match_quarters(band: Band, config: Config, residual: Int32s, likeness: Singles) -> None:
    """Per quarter and lag point, the normalised correlation with the past, times the quarter's share of the frame."""
    length, shortest, longest = band.samples // 4, config.whole_lags[0] - 1, config.whole_lags[LAG_POINTS - 1] + 1
    signal, sizes = local_zeros(_ROOM, np.float32), local_zeros(4, np.float64)
    correlations, scratch = local_array(_ROOM, np.float32), local_array(_ROOM, np.float64)
    for t in range(2 * band.samples):
        signal[t] = residual[t]
    for quarter in range(4):
        part, energy = residual[band.samples + quarter * length :], 1
        for t in range(length):
            energy += int(part[t]) * int(part[t])
        sizes[quarter] = np.sqrt(np.float64(energy))
    for quarter in range(4):
        span = signal[band.samples + quarter * length - longest :]
        correlate_with_past(span, length, shortest, longest, scratch, correlations)
        share, parabola = np.float32(sizes[quarter] / (sizes[0] + sizes[1] + sizes[2] + sizes[3])), config.lag_parabolas
        for point in range(LAG_POINTS):
            at = longest - config.whole_lags[point]
            between = parabola[0, point] * correlations[at + 1] + parabola[1, point] * correlations[at]
            likeness[quarter * LAG_POINTS + point] = share * (between + parabola[2, point] * correlations[at - 1])

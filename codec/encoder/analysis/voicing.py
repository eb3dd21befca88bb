"""The encoder's open-loop choice of voicing, period and glide."""

import numpy as np

from ...arrays import Int32s, Singles
from ...format.band import Band
from ...format.header import UNVOICED, VOICED, FrameHeader, period_q3
from ...format.limits import MAX_SIZE, PERIODS
from ...kernels import local_array, local_zeros, routine, sqrt
from ...kernels.vectors import LANES, broadcast, highest, highest_lane, lanes_above, load, total
from ...pitch.correlation import PADDING, correlate_with_past
from ..config.analysis_tables import LAG_MARGIN, LAG_POINTS, AnalysisTables
from ..config.tuning import Tuning

NO_HINT = -1.0
_ROOM = 2 * MAX_SIZE + PADDING
_PERIOD_POINTS = 2 * PERIODS
_HINT_TOLERANCE = 0.05
_HIGHEST_PITCH = 18  # periods to a frame: 900 Hz
_NEAR_EQUAL = 0.8


@routine
def choose_voicing(
    band: Band, tables: AnalysisTables, tuning: Tuning, residual: Int32s, hint: float, header: FrameHeader
) -> None:
    """Find the gliding period at which the second frame of `residual` is most like its past.

    Periods are spaced geometrically, so a glide moves each quarter of the frame a fixed number of lag points.
    `hint` is another estimator's period in samples, 0 if that found no pitch, or NO_HINT.
    """
    likeness = local_array(4 * LAG_POINTS, np.float32)
    _match_quarters(band, tables, residual, likeness)
    best = np.float32(-1)
    favours = local_zeros(_PERIOD_POINTS, np.float32)
    for period in range(PERIODS):  # the points between periods keep a favour of 0
        is_allowed = hint <= 0 or abs(band.periods[period] / 8 - hint) < _HINT_TOLERANCE * hint
        favours[2 * period] = 1 - tuning.long_period_cost * period / PERIODS if is_allowed else 0.0
    for glide in range(-tuning.steepest_glide, tuning.steepest_glide + 1):
        for first in range(0, _PERIOD_POINTS, LANES):
            sums = broadcast(0)
            for quarter in range(4):
                sums += load(likeness, quarter * LAG_POINTS + LAG_MARGIN + (3 - 2 * quarter) * glide + first)
            scores = sums * load(favours, first) - broadcast(tuning.glide_cost * abs(glide))
            if lanes_above(scores, broadcast(best)):
                best = highest(scores)
                point = first + highest_lane(scores)
                header.period = point // 2
                header.glide = glide
    header.kind = VOICED if hint != 0 and float(best) > tuning.voicing else UNVOICED
    if header.kind == UNVOICED:
        header.period = header.glide = 0


@routine
def true_period_q3(band: Band, header: FrameHeader, residual: Int32s) -> int:
    """The header's period, or the fraction of it that repeats as well. Over 444 Hz it can only send a multiple."""
    period = period_q3(band, header)
    if not period:
        return 0
    signal = local_array(_ROOM, np.float32)
    for t in range(2 * band.samples):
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
        products += now * past
        own += now * now
        other += past * past
    return float(total(products)) / sqrt(float(total(own)) * float(total(other)) + 1)


@routine
def _match_quarters(band: Band, tables: AnalysisTables, residual: Int32s, likeness: Singles) -> None:
    """Per quarter and lag point, the normalised correlation with the past, times the quarter's share of the frame."""
    length = band.samples // 4
    shortest = tables.whole_lags[0] - 1
    longest = tables.whole_lags[LAG_POINTS - 1] + 1
    signal = local_zeros(_ROOM, np.float32)
    sizes = local_zeros(4, np.float64)
    correlations = local_array(_ROOM, np.float32)
    scratch = local_array(_ROOM, np.float64)
    for t in range(2 * band.samples):
        signal[t] = residual[t]
    for quarter in range(4):
        part = residual[band.samples + quarter * length :]
        energy = 1
        for t in range(length):
            energy += part[t] * part[t]
        sizes[quarter] = sqrt(float(energy))
    for quarter in range(4):
        span = signal[band.samples + quarter * length - longest :]
        correlate_with_past(span, length, shortest, longest, scratch, correlations)
        share = np.float32(sizes[quarter] / (sizes[0] + sizes[1] + sizes[2] + sizes[3]))
        parabola = tables.lag_parabolas
        for point in range(LAG_POINTS):
            at = longest - tables.whole_lags[point]
            between = parabola[0, point] * correlations[at + 1] + parabola[1, point] * correlations[at]
            likeness[quarter * LAG_POINTS + point] = share * (between + parabola[2, point] * correlations[at - 1])

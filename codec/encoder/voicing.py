"""The encoder's open-loop choice of voicing, period and glide."""

import numpy as np

from ..arrays import Int32s, Singles
from ..compiling.intrinsics import local_zeros
from ..compiling.jit import routine
from ..format.band import Band
from ..format.header import UNVOICED, VOICED, FrameHeader
from ..format.limits import MAX_SIZE, PERIODS
from ..pitch.correlation import PADDING, correlate_with_past
from .config import LAG_MARGIN, LAG_POINTS, Config

NO_HINT = -1.0
_ROOM = 2 * MAX_SIZE + PADDING
_ALL_POINTS = 4 * LAG_POINTS
_HINT_TOLERANCE = 0.05


@routine
def choose_voicing(band: Band, config: Config, residual: Int32s, hint: float, header: FrameHeader) -> None:
    """Find the gliding period at which the second frame of `residual` is most like its past.

    Periods are spaced geometrically, so a glide moves each quarter of the frame a fixed number of lag points.
    `hint` is another estimator's period in samples, 0 if that found no pitch, or NO_HINT.
    """
    likeness = local_zeros(_ALL_POINTS, np.float32)
    _match_quarters(band, config, residual, likeness)
    best = -1.0
    for glide in range(-config.steepest_glide, config.steepest_glide + 1):
        first, second = likeness[LAG_MARGIN + 3 * glide :], likeness[LAG_POINTS + LAG_MARGIN + glide :]
        third, fourth = (
            likeness[2 * LAG_POINTS + LAG_MARGIN - glide :],
            likeness[3 * LAG_POINTS + LAG_MARGIN - 3 * glide :],
        )
        for period in range(PERIODS):
            total = np.float64((first[2 * period] + second[2 * period]) + (third[2 * period] + fourth[2 * period]))
            score = total * (1 - config.long_period_cost * period / PERIODS) - config.glide_cost * abs(glide)
            if score > best and (hint <= 0 or abs(band.periods[period] / 8 - hint) < _HINT_TOLERANCE * hint):
                best, header.period, header.glide = score, period, glide
    header.kind = VOICED if hint != 0 and best > config.voicing else UNVOICED
    if header.kind == UNVOICED:
        header.period = header.glide = 0


@routine
def _match_quarters(band: Band, config: Config, residual: Int32s, likeness: Singles) -> None:
    """Per quarter and lag point, the normalised correlation with the past, times the quarter's share of the frame."""
    length, shortest, longest = band.samples // 4, config.whole_lags[0] - 1, config.whole_lags[LAG_POINTS - 1] + 1
    signal, sizes = local_zeros(_ROOM, np.float32), local_zeros(4, np.float64)
    correlations, scratch = local_zeros(_ROOM, np.float32), local_zeros(_ROOM, np.float64)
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

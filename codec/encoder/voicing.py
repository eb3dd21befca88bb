"""The encoder's open-loop choice of voicing, period and glide."""

import numpy as np

from ..arrays import Integers, Record
from ..compiling.jit import routine
from ..format.frame import UNVOICED, VOICED
from ..format.limits import PERIODS, STEEPEST_GLIDE
from ..pitch.autocorrelation import lag_correlations

NO_HINT = -1.0
LAG_MARGIN = 3 * STEEPEST_GLIDE
LAG_POINTS = 2 * (PERIODS + LAG_MARGIN)
"""The lags that are tried: the band's periods, the points halfway between, and a margin for the glide."""
_HINT_TOLERANCE = 0.05


@routine
def choose_voicing(band: Record, search: Record, residual: Integers, hint: float, frame: Record) -> None:
    """Find the gliding period at which the second frame of `residual` is most like its past.

    Periods are spaced geometrically, so a glide moves each quarter of the frame a fixed number of lag points.
    `hint` is another estimator's period in samples, 0 if that found no pitch, or NO_HINT.
    """
    likeness = _quarter_likeness(band, search, residual)
    best = -1.0
    for glide in range(-search.steepest_glide, search.steepest_glide + 1):
        first, second = likeness[0, LAG_MARGIN + 3 * glide :], likeness[1, LAG_MARGIN + glide :]
        third, fourth = likeness[2, LAG_MARGIN - glide :], likeness[3, LAG_MARGIN - 3 * glide :]
        for period in range(PERIODS):
            total = np.float64((first[2 * period] + second[2 * period]) + (third[2 * period] + fourth[2 * period]))
            score = total * (1 - search.long_period_cost * period / PERIODS) - search.glide_cost * abs(glide)
            if score > best and (hint <= 0 or abs(band.periods[period] / 8 - hint) < _HINT_TOLERANCE * hint):
                best, frame.period, frame.glide = score, period, glide
    frame.kind = VOICED if hint != 0 and best > search.voicing else UNVOICED
    if frame.kind == UNVOICED:
        frame.period = frame.glide = 0


@routine
def _quarter_likeness(band: Record, search: Record, residual: Integers) -> np.ndarray:
    """Per quarter and lag point, the normalised correlation with the past, times the quarter's share of the frame."""
    length = band.samples // 4
    signal, starts, sizes = np.empty(len(residual), np.float32), np.empty(4, np.int64), np.empty(4)
    for t in range(len(residual)):
        signal[t] = residual[t]
    for quarter in range(4):
        starts[quarter] = band.samples + quarter * length
        part, energy = residual[starts[quarter] :], 1
        for t in range(length):
            energy += part[t] * part[t]
        sizes[quarter] = np.sqrt(np.float64(energy))
    correlations = lag_correlations(signal, starts, length, search.whole_lags[0] - 1, search.whole_lags[-1] + 1)
    likeness = np.empty((4, LAG_POINTS), np.float32)
    for quarter in range(4):
        row, share = correlations[quarter], np.float32(sizes[quarter] / (sizes[0] + sizes[1] + sizes[2] + sizes[3]))
        for point in range(LAG_POINTS):
            lag, parabola = np.uint64(search.whole_lags[point] - 1), search.lag_parabolas
            between = parabola[0, point] * row[lag] + parabola[1, point] * row[lag + np.uint64(1)]
            likeness[quarter, point] = share * (between + parabola[2, point] * row[lag + np.uint64(2)])
    return likeness

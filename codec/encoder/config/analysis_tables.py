"""What the analysis looks up, derived from the band and the tuning."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Int16s, Int32s, Integers, Singles
from ...format import limits
from ...format.band import DCT_SHAPE, Band, dct_halves
from ...format.fixed_point import COSINE_Q14, TURN
from ...format.limits import FRAMES_PER_SECOND, MAX_SIZE
from ...kernels import Record, fill
from ...kernels.pairs import in_pairs
from .tuning import Tuning

LPC_WINDOW = MAX_SIZE * 5 // 4
LAG_MARGIN = 3 * limits.STEEPEST_GLIDE
LAG_POINTS = 2 * (limits.PERIODS + LAG_MARGIN)
"""The lags that are tried: the band's periods, the points halfway between, and a margin for the glide."""
_LAG_RATIO = 1.00403  # between lag points: the band's periods span a factor of 7.8 in 2 × 255 of them


class AnalysisTables(Record):
    window_q14: Annotated[Int32s, LPC_WINDOW]  # for the LPC analysis
    lag_window: Annotated[Floats, limits.MAX_ORDER + 1]  # for its autocorrelation
    codebooks: Annotated[Singles, limits.MAX_STAGES, limits.MAX_ORDER, limits.CODEBOOK_SIZE]  # the band's, rows last
    whole_lags: Annotated[Integers, LAG_POINTS]  # in samples: the nearest to each lag point
    lag_parabolas: Annotated[Singles, 3, LAG_POINTS]  # the weights of that lag and its two neighbours
    forward_dct_q14: Annotated[Int16s, 2, *DCT_SHAPE]  # the band's, transposed


def derive_analysis_tables(band: Band, tuning: Tuning, tables: AnalysisTables) -> None:
    tables.codebooks[:] = band.codebooks.reshape(limits.MAX_STAGES, limits.CODEBOOK_SIZE, -1).transpose(0, 2, 1)
    fill(tables, {"forward_dct_q14": np.array([in_pairs(rows.T) for rows in dct_halves(band.samples)])})
    _set_windows(band, tuning, tables)
    _set_lags(band, tables)


def _set_windows(band: Band, tuning: Tuning, tables: AnalysisTables) -> None:
    """A window that rises over the last 5 ms of the frame before and half of this one, and falls to the frame's end."""
    fall = band.samples * tuning.window_fall_q8 >> 8
    rise = band.samples * 5 // 4 - fall
    angles = np.r_[np.arange(rise)[::-1] * (TURN // 4 - 16) // rise, np.arange(fall) * (TURN // 4 - 40) // fall]
    tables.window_q14[: rise + fall] = COSINE_Q14[angles]
    radians = 6.283 * tuning.smoothing_hz * np.arange(band.order + 1) / (FRAMES_PER_SECOND * band.samples)
    bell = 1 / (1 + radians * radians / 32)
    for _ in range(4):  # (1 + x/16)**-16 is close to exp(-x)
        bell = bell * bell
    tables.lag_window[: band.order + 1] = bell


def _set_lags(band: Band, tables: AnalysisTables) -> None:
    lags = [band.periods[0] / 8]
    for _ in range(LAG_MARGIN):
        lags[0] /= _LAG_RATIO
    while len(lags) < LAG_POINTS:
        lags.append(lags[-1] * _LAG_RATIO)
    tables.whole_lags[:] = np.rint(lags)
    off = lags - tables.whole_lags
    tables.lag_parabolas[:] = off * (off - 1) / 2, 1 - off * off, off * (off + 1) / 2

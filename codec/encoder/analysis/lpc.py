"""Linear prediction (LPC), and its line spectral frequencies (LSFs)."""

import numpy as np

from ...arrays import Floats, Int32s
from ...format.band import Band
from ...format.fixed_point import COSINE_Q20, TURN
from ...format.limits import MAX_ORDER
from ...kernels import inlined, local_array, local_zeros, rarely, routine, table
from ...kernels.numbers import bits_of_float
from ..config.analysis_tables import LPC_WINDOW, AnalysisTables

_ROOT_GRID = 8
"""Angle steps between the points where a root is looked for."""
_GRID_COSINES = table(COSINE_Q20[: TURN // 2 + 1 : _ROOT_GRID] / (1 << 20))
_GRID_POINTS = len(_GRID_COSINES)
_WHITE_FLOOR = 1.0001  # noise at −40 dB, which bounds the envelope's range
_TERMS = MAX_ORDER + 2
_LONGEST_SERIES = MAX_ORDER // 2


@routine
def measure_lsfs(band: Band, tables: AnalysisTables, emphasised: Int32s, lsfs: Floats) -> None:
    """The LSFs, as angles, of a frame and the quarter before it."""
    length = band.samples * 5 // 4
    windowed = local_zeros(LPC_WINDOW, np.int32)
    for t in range(length):
        windowed[t] = emphasised[t] * tables.window_q14[t] >> 14
    correlation = local_zeros(_TERMS, np.float64)
    predictor = local_zeros(_TERMS, np.float64)
    for lag in range(band.order + 1):
        total = 0
        for t in range(length - lag):
            total += windowed[t] * windowed[t + lag]
        correlation[lag] = float(total) * tables.lag_window[lag]
    correlation[0] = correlation[0] * _WHITE_FLOOR + 1.0
    _levinson(band, correlation, predictor)
    _find_roots(band, predictor, lsfs)


@routine
def _levinson(band: Band, correlation: Floats, predictor: Floats) -> None:
    predictor[0] = 1.0
    error = correlation[0]
    for order in range(1, band.order + 1):
        total = 0.0
        for k in range(order):
            total += predictor[k] * correlation[order - k]
        reflection = -total / error
        for k in range(order // 2 + 1):
            low, high = predictor[k], predictor[order - k]
            predictor[k], predictor[order - k] = low + reflection * high, high + reflection * low
        error *= 1.0 - reflection * reflection


@routine
def _find_roots(band: Band, predictor: Floats, lsfs: Floats) -> None:
    """Of the sum and difference polynomials. A root that the grid misses keeps its place in a flat spectrum."""
    order = band.order
    half = band.order // 2
    series = local_zeros(_LONGEST_SERIES + 1, np.float64)  # a shorter one starts with zeros
    values = local_array(_GRID_POINTS, np.float64)
    for index in range(order):
        lsfs[index] = (index + 1) * (TURN / 2) / (order + 1)
    for first in range(2):
        sign = 1.0 - 2.0 * first
        term = 0.0
        for k in range(half + 1):
            term = series[_LONGEST_SERIES - half + k] = predictor[k] + sign * (predictor[order + 1 - k] - term)
        for point in range(_GRID_POINTS):
            values[point] = _chebyshev(series, _GRID_COSINES[point])
        index = first
        for point in range(_GRID_POINTS - 1):
            if rarely(bits_of_float(values[point]) ^ bits_of_float(values[point + 1]) < 0) and index < order:  # by sign
                lsfs[index] = _ROOT_GRID * (point + values[point] / (values[point] - values[point + 1]))
                index += 2


@inlined
def _chebyshev(series: Floats, cosine: float) -> float:
    """By Clenshaw's recursion."""
    value = behind = 0.0
    for k in range(_LONGEST_SERIES):
        value, behind = 2 * cosine * value - behind + series[k], value
    return cosine * value - behind + series[_LONGEST_SERIES] / 2

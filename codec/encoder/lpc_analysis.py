"""The encoder's side of the envelope: linear prediction, line spectral frequencies, and their quantiser."""

import numpy as np

from ..arrays import Floats, Integers, Record
from ..compiling.jit import kernel, routine
from ..format.fixed_point import COSINE_Q20, TURN
from ..format.limits import CODEBOOK_SIZE, MAX_STAGES

_ROOT_GRID = 8
"""Angle steps between the points where a root is looked for."""
_WHITE_FLOOR = 1.0001


@kernel
def measure_lines(band: Record, search: Record, signal: Integers) -> Floats:
    """The line spectral frequencies, as angles, of the frame that ends the emphasised `signal`."""
    length = band.samples * 5 // 4
    recent = signal[len(signal) - length :]
    windowed = np.empty(length, np.int32)
    for t in range(length):
        windowed[t] = (recent[t] * search.window_q14[t]) >> 14
    correlation = np.empty(band.order + 1)
    for lag in range(band.order + 1):
        later, total = windowed[lag:], np.int64(0)
        for t in range(length - lag):
            total += np.int64(windowed[t]) * np.int64(later[t])
        correlation[lag] = np.float64(total) * search.lag_window[lag]
    correlation[0] = correlation[0] * _WHITE_FLOOR + 1.0
    return _lines_of(_levinson(correlation))


@routine
def _levinson(correlation: Floats) -> Floats:
    predictor = np.zeros(len(correlation) + 1)
    predictor[0] = 1.0
    error = correlation[0]
    for order in range(1, len(correlation)):
        total = 0.0
        for k in range(order):
            total += predictor[k] * correlation[order - k]
        reflection = -total / error
        for k in range(order // 2 + 1):
            low, high = predictor[k], predictor[order - k]
            predictor[k], predictor[order - k] = low + reflection * high, high + reflection * low
        error *= 1.0 - reflection * reflection
    return predictor


@routine
def _lines_of(predictor: Floats) -> Floats:
    """The roots of the sum and difference polynomials. One that the grid misses keeps its place in a flat spectrum."""
    order = len(predictor) - 2
    half, points = order // 2, TURN // 2 // _ROOT_GRID + 1
    lines, series = np.empty(order), np.empty(half + 1)
    cosines, values, behind = np.empty(points), np.empty(points), np.empty(points)
    for line in range(order):
        lines[line] = (line + 1) * (TURN / 2) / (order + 1)
    for point in range(points):
        cosines[point] = COSINE_Q20[point * _ROOT_GRID] / (1 << 20)
    for first in range(2):
        sign, term = 1.0 - 2.0 * first, 0.0
        for k in range(half + 1):
            term = series[k] = predictor[k] + sign * (predictor[order + 1 - k] - term)
        for point in range(points):
            values[point] = behind[point] = 0.0
        for k in range(half):  # Clenshaw's recursion for a Chebyshev series
            for point in range(points):
                values[point], behind[point] = (
                    2 * cosines[point] * values[point] - behind[point] + series[k],
                    values[point],
                )
        for point in range(points):
            values[point] = cosines[point] * values[point] - behind[point] + series[half] / 2
        line = first
        for point in range(points - 1):
            if (values[point] < 0) != (values[point + 1] < 0) and line < order:
                lines[line] = _ROOT_GRID * (point + values[point] / (values[point] - values[point + 1]))
                line += 2
    return lines


@kernel
def line_weights(lines: Floats) -> Floats:
    """How much an error in each line matters: most where lines crowd into a formant, and at low frequencies."""
    weights = np.empty(len(lines))
    for i in range(len(lines)):
        below = lines[i] - (lines[i - 1] if i else 0.0)
        above = (lines[i + 1] if i + 1 < len(lines) else TURN / 2) - lines[i]
        weights[i] = (1 / (abs(below) + 8) + 1 / (abs(above) + 8)) / (1 + lines[i] / 800)
    return weights


@routine
def quantise_lines(band: Record, search: Record, lines: Floats, frame: Record) -> None:
    """Set the frame's envelope indices, keeping the `search.beam` best paths through the stages."""
    weights, beam, alive = line_weights(lines), search.beam, 1
    rests, paths = np.zeros((2, beam, band.order), np.float32), np.zeros((2, beam, MAX_STAGES), np.int64)
    errors, best_errors, best = (
        np.empty(CODEBOOK_SIZE, np.float32),
        np.empty(beam, np.float32),
        np.zeros(beam, np.int64),
    )
    for i in range(band.order):
        rests[0, 0, i] = lines[i]
    stages = band.stage_counts[frame.detail]
    for stage in range(stages):
        old, new = stage & 1, 1 - (stage & 1)
        best_errors[:] = np.inf
        for path in range(alive):
            errors[:] = 0
            for i in range(band.order):
                rest, weight, column = rests[old, path, i], np.float32(weights[i]), search.codebooks[stage, i]
                for row in range(CODEBOOK_SIZE):
                    errors[row] += weight * (rest - column[row]) * (rest - column[row])
            for row in range(CODEBOOK_SIZE):
                rank = beam - 1
                if errors[row] < best_errors[rank]:
                    while rank and errors[row] < best_errors[rank - 1]:
                        best_errors[rank], best[rank] = best_errors[rank - 1], best[rank - 1]
                        rank -= 1
                    best_errors[rank], best[rank] = errors[row], path * CODEBOOK_SIZE + row
        alive = beam
        for rank in range(beam):
            path, row = best[rank] // CODEBOOK_SIZE, best[rank] % CODEBOOK_SIZE
            for i in range(band.order):
                rests[new, rank, i] = rests[old, path, i] - search.codebooks[stage, i, row]
            for earlier in range(stage):
                paths[new, rank, earlier] = paths[old, path, earlier]
            paths[new, rank, stage] = row
    for stage in range(stages):
        frame.envelope[stage] = paths[stages & 1, 0, stage]

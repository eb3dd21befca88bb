"""The encoder's side of the refinement: the trim of each round, and a Viterbi search for its bits."""

import numpy as np

from ringlet.bitstream.range_coder import Coder, bits_spent

from ..arrays import Integers, Record, Singles
from ..compiling.jit import inlined, routine
from ..format.fixed_point import OCTAVE, clamp, exp2, log2
from ..format.limits import CODE_COLUMNS, MAX_ROUNDS, TRIMS
from ..format.refinement import NO_TRIM, TRIM_STEP, code_path, code_row, code_trim, plan_round, step_size_q4

_STATES = 2 * CODE_COLUMNS


@routine
def write_rounds(
    coder: Coder, band: Record, search: Record, frame: Record, remainder: Record, wanted: Integers, bits: int
) -> None:
    """Refine towards the `wanted` coefficients until `bits` are spent in all."""
    frame.rounds = 0
    while frame.rounds < MAX_ROUNDS and bits_spent(coder) < bits:
        index = frame.rounds
        plan_round(band, remainder, index)
        frame.trims[index] = choose_trim(band, search, remainder, wanted, index)
        code_trim(coder, band, frame, remainder)
        length = clamp(bits - bits_spent(coder), 0, remainder.bits_by[remainder.visits - 1] if remainder.visits else 0)
        frame.path_lengths[index] = length
        _find_path(band, search, remainder, wanted, index, frame.paths[index, :length])
        code_path(coder, band, frame, remainder)


@routine
def choose_trim(band: Record, search: Record, remainder: Record, wanted: Integers, index: int) -> int:
    """The trim that best fits the predicted spread to the error in the bins that the round visits."""
    ratio, weight = 0.0, 1.0
    for visit in range(remainder.visits):
        b = remainder.bins[visit]
        error = np.float64(wanted[b] - remainder.coefficients[b])
        expected = exp2(2 * clamp(remainder.spread[b] + remainder.trim, 0, 15 * OCTAVE))
        ratio += remainder.drops[visit] * error * error / expected
        weight += remainder.drops[visit]
    misfit = (log2(int(ratio / weight * 65536)) - 16 * OCTAVE) // 2 + search.trim_bias
    # A change costs more bits than it saves when it is small, except in the first round, where the odds are broad.
    steps = (abs(misfit) + (search.trim_rounding if index else TRIM_STEP // 2)) // TRIM_STEP
    return clamp(NO_TRIM + (steps if misfit > 0 else -steps), 0, TRIMS - 1)


@routine
def _find_path(band: Record, search: Record, remainder: Record, wanted: Integers, index: int, path: np.ndarray) -> None:
    """Set `path` to the bits whose corrections leave the least weighted error."""
    costs = np.full((2, _STATES), 1e30, np.float32)
    costs[0, 0] = 0
    match, energy = np.empty(CODE_COLUMNS, np.float32), np.empty(CODE_COLUMNS, np.float32)
    from_upper = np.empty((len(path), CODE_COLUMNS), np.int32)
    visit = 0
    for bit in range(len(path)):
        for column in range(CODE_COLUMNS):
            match[column] = energy[column] = 0
        while visit < remainder.visits and remainder.bits_by[visit] == bit + 1:
            b, values = remainder.bins[visit], search.code[code_row(index, visit)]
            step = step_size_q4(band, remainder, visit) / 16
            weight = step * exp2(clamp(16 * OCTAVE - 2 * remainder.allowance[b], 0, 30 * OCTAVE))
            pull, push = np.float32(2 * weight * (wanted[b] - remainder.coefficients[b])), np.float32(weight * step)
            for column in range(CODE_COLUMNS):
                match[column] += pull * values[column]
                energy[column] += push * values[column] * values[column]
            visit += 1
        _extend(costs[bit & 1], match, energy, costs[1 - (bit & 1)], from_upper[bit])
    state, final = 0, costs[len(path) & 1]
    for other in range(_STATES):
        if final[other] < final[state]:
            state = other
    for bit in range(len(path) - 1, -1, -1):
        path[bit] = state & 1
        state = (state >> 1) + CODE_COLUMNS * (int(from_upper[bit, state >> 1]) >> (state & 1) & 1)


@inlined
def _extend(costs: Singles, match: Singles, energy: Singles, extended: Singles, from_upper: np.ndarray) -> None:
    """Add one bit to every path. The four branches of a column differ only in sign."""
    for column in range(CODE_COLUMNS):
        lower, upper = costs[column] + energy[column], costs[CODE_COLUMNS + column] + energy[column]
        zero_lower, zero_upper = lower - match[column], upper + match[column]
        one_lower, one_upper = lower + match[column], upper - match[column]
        extended[2 * column] = zero_upper if zero_upper < zero_lower else zero_lower
        extended[2 * column + 1] = one_upper if one_upper < one_lower else one_lower
        from_upper[column] = (1 if zero_upper < zero_lower else 0) + (2 if one_upper < one_lower else 0)

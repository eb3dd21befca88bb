"""The encoder's side of the refinement (TCQ): the trim of each round, and a Viterbi search for its bits."""

import numpy as np

from ringlet.bitstream.range_coder import bits_spent

from ..arrays import Int32s, Octets, Singles
from ..compiling.intrinsics import local_zeros
from ..compiling.jit import inlined, routine
from ..format.band import Band
from ..format.fixed_point import OCTAVE, clamp, exp2, log2
from ..format.frame import Frame
from ..format.header import has_atoms
from ..format.limits import CODE_COLUMNS, MAX_ROUND_BITS, MAX_ROUNDS, TRIMS
from ..format.refinement import (
    LOUDEST,
    NO_TRIM,
    TRIM_STEP,
    Remainder,
    code_path,
    code_row,
    code_trim,
    plan_round,
    step_size_q4,
)
from .config import Config

_STATES = 2 * CODE_COLUMNS
_DECISIONS = MAX_ROUND_BITS * CODE_COLUMNS


@routine
def refine(band: Band, config: Config, frame: Frame, wanted: Int32s, bits: int) -> None:
    """Write rounds towards the `wanted` coefficients, until `bits` are spent in all. The first is already planned."""
    coder, rounds, remainder = frame.coder, frame.rounds, frame.remainder
    rounds.count = 0
    while has_atoms(frame.header) and rounds.count < MAX_ROUNDS and bits_spent(coder) < bits:
        index = rounds.count
        if index:
            plan_round(band, remainder, index)
        rounds.trims[index] = choose_trim(config, remainder, wanted, index)
        code_trim(coder, band, rounds, remainder)
        length = clamp(bits - bits_spent(coder), 0, remainder.bits_by[remainder.visits - 1] if remainder.visits else 0)
        rounds.path_lengths[index] = length
        _find_path(band, config, remainder, wanted, index, rounds.paths[index, :length])
        code_path(coder, band, rounds, remainder)


@routine
def choose_trim(config: Config, remainder: Remainder, wanted: Int32s, index: int) -> int:
    """The trim that best fits the predicted spread to the error in the bins that the round visits."""
    ratio, weight = 0.0, 1.0
    for visit in range(remainder.visits):
        b = remainder.bins[visit]
        error = np.float64(wanted[b] - remainder.coefficients[b])
        expected = exp2(2 * clamp(remainder.spread[b] + remainder.trim, 0, LOUDEST))
        ratio += remainder.drops[visit] * error * error / expected
        weight += remainder.drops[visit]
    misfit = (log2(int(ratio / weight * 65536)) - 16 * OCTAVE) // 2 + config.trim_bias
    # A change costs more bits than it saves when it is small, except in the first round, where the odds are broad.
    steps = (abs(misfit) + (config.trim_rounding if index else TRIM_STEP // 2)) // TRIM_STEP
    return clamp(NO_TRIM + (steps if misfit > 0 else -steps), 0, TRIMS - 1)


@routine
def _find_path(band: Band, config: Config, remainder: Remainder, wanted: Int32s, index: int, path: Octets) -> None:
    """Set `path` to the bits whose corrections leave the least weighted error."""
    costs, extended = local_zeros(_STATES, np.float32), local_zeros(_STATES, np.float32)
    match, energy = local_zeros(CODE_COLUMNS, np.float32), local_zeros(CODE_COLUMNS, np.float32)
    from_upper = local_zeros(_DECISIONS, np.uint8)
    for state in range(1, _STATES):
        costs[state] = 1e30
    visit = 0
    for bit in range(len(path)):
        for column in range(CODE_COLUMNS):
            match[column] = energy[column] = 0
        while visit < remainder.visits and remainder.bits_by[visit] == bit + 1:
            b, values = remainder.bins[visit], config.code[code_row(index, visit)]
            step = step_size_q4(band, remainder, visit) / 16
            weight = step * exp2(clamp(16 * OCTAVE - 2 * remainder.allowance[b], 0, 30 * OCTAVE))
            pull, push = np.float32(2 * weight * (wanted[b] - remainder.coefficients[b])), np.float32(weight * step)
            for column in range(CODE_COLUMNS):
                match[column] += pull * values[column]
                energy[column] += push * values[column] * values[column]
            visit += 1
        _extend(costs, match, energy, extended, from_upper[bit * CODE_COLUMNS :])
        costs, extended = extended, costs
    state = 0
    for other in range(_STATES):
        if costs[other] < costs[state]:
            state = other
    for bit in range(len(path) - 1, -1, -1):
        path[bit] = state & 1
        state = (state >> 1) + CODE_COLUMNS * (int(from_upper[bit * CODE_COLUMNS + (state >> 1)]) >> (state & 1) & 1)


@inlined
def _extend(costs: Singles, match: Singles, energy: Singles, extended: Singles, from_upper: Octets) -> None:
    """Add one bit to every path. The four branches of a column differ only in sign."""
    for column in range(CODE_COLUMNS):
        lower, upper = costs[column] + energy[column], costs[CODE_COLUMNS + column] + energy[column]
        zero_lower, zero_upper = lower - match[column], upper + match[column]
        one_lower, one_upper = lower + match[column], upper - match[column]
        extended[2 * column] = zero_upper if zero_upper < zero_lower else zero_lower
        extended[2 * column + 1] = one_upper if one_upper < one_lower else one_lower
        from_upper[column] = (1 if zero_upper < zero_lower else 0) + (2 if one_upper < one_lower else 0)

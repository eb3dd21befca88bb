"""The encoder's side of the refinement (TCQ): the trim of each round, and a Viterbi search for its bits."""

from typing import Annotated

import numpy as np

from ..arrays import Int32s, Integers, Singles
from ..format.band import Band
from ..format.fixed_point import OCTAVE, clamp, exp2, log2
from ..format.frame import Frame
from ..format.header import has_atoms
from ..format.limits import CODE_COLUMNS, MAX_ROUND_BITS, MAX_ROUNDS, MAX_SIZE, TRIMS
from ..format.range_coder import bits_spent
from ..format.refinement import (
    LOUDEST,
    NO_TRIM,
    TRIM_STEP,
    Remainder,
    Rounds,
    code_path,
    code_row,
    code_trim,
    plan_round,
    step_size_q4,
    whole_path_length,
)
from ..kernels import Record, inlined, routine
from ..kernels.vectors import LANES, Vector, broadcast, load, minimum, store_alternating
from .config import Config
from .config.tuning import Tuning

_STATES = 2 * CODE_COLUMNS
_UNREACHED = 1e30


class Goal(Record):
    """Where one frame's search departs from the usual. All zeros for most."""

    weights: Annotated[Int32s, MAX_SIZE]  # by bin, the logarithm of a factor on the squared error
    trim_offset: int  # a logarithm


class Trellis(Record):
    """The search's goal, and its scratch space for one round."""

    goal: Goal
    costs: Annotated[Singles, MAX_ROUND_BITS + 1, _STATES]  # by bit: the weighted error of the best path to each state
    first_visits: Annotated[Integers, MAX_ROUND_BITS + 1]  # by bit: the first visit that it decides
    rows: Annotated[Integers, MAX_SIZE]  # by visit: its row of the code
    pulls: Annotated[Singles, MAX_SIZE]  # by visit: what a correction gains in proportion to its value
    pushes: Annotated[Singles, MAX_SIZE]  # and what it costs in proportion to its square


@routine
def refine(
    band: Band, config: Config, tuning: Tuning, frame: Frame, wanted: Int32s, bits: int, trellis: Trellis
) -> None:
    """Write rounds towards the `wanted` coefficients, until `bits` are spent in all. The first is already planned."""
    coder, rounds, remainder = frame.coder, frame.rounds, frame.remainder
    rounds.count = 0
    while has_atoms(frame.header) and rounds.count < MAX_ROUNDS and bits_spent(coder) < bits:
        index = rounds.count
        if index:
            plan_round(band, remainder, index)
        rounds.trims[index] = choose_trim(tuning, remainder, wanted, index, trellis.goal.trim_offset)
        code_trim(coder, band, rounds, remainder)
        length = clamp(bits - bits_spent(coder), 0, whole_path_length(remainder))
        rounds.path_lengths[index] = length
        _find_path(band, config, remainder, wanted, rounds, trellis)
        code_path(coder, band, rounds, remainder)


@routine
def choose_trim(tuning: Tuning, remainder: Remainder, wanted: Int32s, index: int, offset: int) -> int:
    """The trim that best fits the predicted spread to the error in the bins that the round visits."""
    ratio, weight = 0.0, 1.0
    for visit in range(remainder.visits):
        b = remainder.bins[visit]
        error = float(wanted[b] - remainder.coefficients[b])
        expected = exp2(2 * clamp(remainder.spread[b] + remainder.trim, 0, LOUDEST))
        ratio += remainder.drops[visit] * error * error / expected
        weight += remainder.drops[visit]
    misfit = (log2(int(ratio / weight * 65536)) - 16 * OCTAVE) // 2 + tuning.trim_bias + offset
    # A change costs more bits than it saves when it is small, except in the first round, where the odds are broad.
    steps = (abs(misfit) + (tuning.trim_rounding if index else TRIM_STEP // 2)) // TRIM_STEP
    return clamp(NO_TRIM + (steps if misfit > 0 else -steps), 0, TRIMS - 1)


@routine
def _find_path(
    band: Band, config: Config, remainder: Remainder, wanted: Int32s, rounds: Rounds, trellis: Trellis
) -> None:
    """Set the latest round's path to the bits whose corrections leave the least weighted error."""
    index = rounds.count - 1
    first_visits = trellis.first_visits
    length = rounds.path_lengths[index]
    first_visits[: length + 1] = 0
    for visit in range(remainder.visits):
        if remainder.bits_by[visit] > length:
            break
        b = remainder.bins[visit]
        step = step_size_q4(band, remainder, visit) / 16
        weight = step * exp2(clamp(16 * OCTAVE + trellis.goal.weights[b] - 2 * remainder.allowance[b], 0, 30 * OCTAVE))
        trellis.pulls[visit] = 2 * weight * (wanted[b] - remainder.coefficients[b])
        trellis.pushes[visit] = weight * step
        trellis.rows[visit] = code_row(index, visit)
        first_visits[remainder.bits_by[visit]] = visit + 1
    for start in range(_STATES):
        trellis.costs[0, start] = _UNREACHED if start else 0
    for bit in range(length):
        first_visits[bit + 1] = max(first_visits[bit + 1], first_visits[bit])  # a bit may decide no visit
        _extend(config, bit, trellis)
    state = 0
    for other in range(_STATES):
        if trellis.costs[length, other] < trellis.costs[length, state]:
            state = other
    for bit in range(length - 1, -1, -1):
        rounds.paths[index, bit] = state & 1
        state = _state_before(config, bit, state, trellis)


@inlined
def _extend(config: Config, bit: int, trellis: Trellis) -> None:
    """Add one bit to every path. Two vectors of columns go together, to share the cost of the inner loop."""
    for column in range(0, CODE_COLUMNS, 2 * LANES):
        match = energy = next_match = next_energy = broadcast(0)
        for visit in range(trellis.first_visits[bit], trellis.first_visits[bit + 1]):
            row, pull, push = config.code[trellis.rows[visit]], trellis.pulls[visit], trellis.pushes[visit]
            values, next_values = load(row, column), load(row, column + LANES)
            match += broadcast(pull) * values
            next_match += broadcast(pull) * next_values
            energy += broadcast(push) * values * values
            next_energy += broadcast(push) * next_values * next_values
        _add_compare_select(bit, column, match, energy, trellis)
        _add_compare_select(bit, column + LANES, next_match, next_energy, trellis)


@inlined
def _add_compare_select(bit: int, column: int, match: Vector, energy: Vector, trellis: Trellis) -> None:
    """The four branches of a column differ only in sign."""
    lower, upper = load(trellis.costs[bit], column), load(trellis.costs[bit], CODE_COLUMNS + column)
    zero, one = minimum(lower - match, upper + match), minimum(lower + match, upper - match)
    store_alternating(trellis.costs[bit + 1], 2 * column, zero + energy, one + energy)


@inlined
def _state_before(config: Config, bit: int, state: int, trellis: Trellis) -> int:
    """Making the choice again for one state costs less than noting it for all."""
    column = state >> 1
    match = np.float32(0)
    for visit in range(trellis.first_visits[bit], trellis.first_visits[bit + 1]):
        match += trellis.pulls[visit] * config.code[trellis.rows[visit], column]
    match = -match if state & 1 else match
    from_upper = trellis.costs[bit, CODE_COLUMNS + column] + match < trellis.costs[bit, column] - match
    return column + CODE_COLUMNS * from_upper

"""Rounds of refinement by trellis-coded quantisation (TCQ), which fill the packet once atoms no longer pay.

What the atoms leave is close to noise. A pursuit gains about 4 dB for a bit a sample on noise; a trellis code gains 5.
Each round lowers a water line over the remainder's expected spectrum, and spends its bits on the DCT coefficients that
stand above it, highest first. The latest bits select each coefficient's correction from a fixed table.
"""

from typing import Annotated

import numpy as np

from ..arrays import Int32s, Integers, Octets
from ..kernels import Record, inlined, int32, local_array, local_zeros, routine, table, uint32
from .band import Band
from .fixed_point import OCTAVE, clamp, clamp32, exp2, limit, shift
from .gain import UNIT_LEVEL
from .limits import CODE_COLUMNS, CODE_ROWS, FAMILIES, MAX_ROUND_BITS, MAX_ROUNDS, MAX_SIZE, TRIMS
from .prior import Context, weigh_sites
from .range_coder import Coder, choice, even_flags

TRIM_STEP = 40
NO_TRIM = TRIMS // 2
LOUDEST = 15 * OCTAVE
_SCATTERED = table((61 * np.arange(MAX_SIZE) % [[MAX_SIZE // 2], [MAX_SIZE]]).astype(np.int16))
"""By band. Bins of like height are visited far apart, so that a wrong guess about one region averages out."""
_ROW_STRIDE = 17
"""Each round starts this many rows further on in the code."""
_HEIGHT_CLASSES = 64
_LOWEST_LINE = 1 - 32 * OCTAVE
_COEFFICIENT_LIMIT = 1 << 17
_REGISTERS = MAX_ROUND_BITS + 1


class Rounds(Record):
    """What a packet says in its refinement."""

    count: int  # that were begun
    trims: Annotated[Integers, MAX_ROUNDS]  # the symbol that opens each
    path_lengths: Annotated[Integers, MAX_ROUNDS]  # in bits
    paths: Annotated[Octets, MAX_ROUNDS, MAX_ROUND_BITS]  # through the trellis, a bit to an element


class Remainder(Record):
    """What the atoms leave, by bin of its DCT."""

    coefficients: Annotated[Int32s, MAX_SIZE]  # the corrections so far
    spread: Annotated[Int32s, MAX_SIZE]  # the logarithm of the error that is expected to be left, before `trim`
    trim: int  # a logarithm: the sum of the rounds' corrections to `spread`
    allowance: Annotated[Int32s, MAX_SIZE]  # a logarithm: how far over the water line the error may stay
    order: Annotated[Int32s, MAX_SIZE]  # the bins, highest first
    # The current round.
    visits: int  # to bins
    bins: Annotated[Int32s, MAX_SIZE]  # by visit
    drops: Annotated[Int32s, MAX_SIZE]  # by visit, how far the bin's spread falls
    bits_by: Annotated[Int32s, MAX_SIZE]  # by visit, the bits of the path that have been read


@inlined
def allowance_at(band: Band, height: int, b: int) -> int:
    """For a bin where the envelope has this height."""
    return band.noise_curve[b] - (int32(band.peak_favour_q8 * height) >> 8)


@routine
def start_remainder(band: Band, context: Context, remainder: Remainder) -> None:
    """Predict the spectrum that the atoms have left, and put the bins in order."""
    size = band.samples
    spread = remainder.spread
    allowance = remainder.allowance
    weigh_sites(band, context, band.remainder_model[min(context.layer, 1)], FAMILIES, 0, spread[:size])
    remainder.trim = 0
    for b in range(size):
        remainder.coefficients[b] = 0
        spread[b] = clamp32(spread[b], -UNIT_LEVEL, LOUDEST - UNIT_LEVEL) + UNIT_LEVEL
        allowance[b] = allowance_at(band, context.spectrum[b], b)
    _order_bins(size, remainder)


@routine
def _order_bins(size: int, remainder: Remainder) -> None:
    """A counting sort, by classes of height."""
    classes = local_array(MAX_SIZE, np.int32)
    highest = int32(remainder.spread[0] - remainder.allowance[0])
    for b in range(size):
        highest = int32(max(highest, int32(remainder.spread[b] - remainder.allowance[b])))
    for b in range(size):
        classes[b] = min(int32(highest - remainder.spread[b] + remainder.allowance[b]) >> 5, _HEIGHT_CLASSES - 1)
    members = local_zeros(_HEIGHT_CLASSES, np.int32)
    ranks = local_array(MAX_SIZE, np.int32)  # by bin, within its class
    scattered = _SCATTERED[size // MAX_SIZE]
    for turn in range(size):
        b = scattered[turn]
        ranks[b] = members[classes[b]]
        members[classes[b]] = ranks[b] + 1
    starts = local_array(_HEIGHT_CLASSES, np.int32)
    before = 0
    for height_class in range(_HEIGHT_CLASSES):
        starts[height_class] = before
        before += members[height_class]
    for b in range(size):
        remainder.order[starts[classes[b]] + ranks[b]] = b


@routine
def plan_round(band: Band, remainder: Remainder, index: int) -> None:
    """Find the lowest water line that the round's bits can reach, and share the bits between the bins above it."""
    budget = band.bit_drop * min(band.round_bits + index * band.round_growth, band.round_most)
    heights = local_array(MAX_SIZE, np.int32)
    for b in range(band.samples):
        heights[b] = remainder.spread[b] - remainder.allowance[b]
    line = _water_line(heights[: band.samples], budget)
    visits = 0
    for rank in range(band.samples):  # with no branch, which the CPU could not foresee
        b = remainder.order[rank]
        remainder.bins[visits] = b
        visits += heights[b] > line
    # A bit ahead of the drops so far, rounded up. The reciprocal divides exactly at these sizes.
    dropped = 2 * band.bit_drop - 1
    reciprocal_q32 = (1 << 32) // band.bit_drop + 1
    for visit in range(visits):
        remainder.drops[visit] = heights[remainder.bins[visit]] - line
        dropped += remainder.drops[visit]
        remainder.bits_by[visit] = dropped * reciprocal_q32 >> 32
    remainder.visits = visits


@routine
def _water_line(heights: Int32s, budget: int) -> int:
    """The excess over a line is convex, so Newton's method from below never passes the lowest line that will do."""
    line = _LOWEST_LINE
    while True:
        excess = above = 0
        for b in range(len(heights)):
            excess = int32(excess + max(int32(heights[b] - line), 0))
            above = int32(above + (heights[b] > int32(line)))
        if excess <= budget:
            break
        line += (excess - budget + above - 1) // above
    return line


@inlined
def whole_path_length(remainder: Remainder) -> int:
    return remainder.bits_by[remainder.visits - 1] if remainder.visits else 0


@routine
def code_trim(coder: Coder, band: Band, rounds: Rounds, remainder: Remainder) -> None:
    """Begin a round with its correction to the predicted spread."""
    trim = choice(coder, band.trim_weights[min(rounds.count, 1)], rounds.trims[rounds.count])
    if not coder.exhausted:
        rounds.trims[rounds.count] = trim
        remainder.trim += TRIM_STEP * (trim - NO_TRIM)
        rounds.count += 1


@inlined
def step_size_q4(band: Band, remainder: Remainder, visit: int) -> int:
    """The root mean square of the correction that takes a bin's error down by its drop."""
    spread = clamp(remainder.spread[remainder.bins[visit]] + remainder.trim, 0, LOUDEST)
    return exp2(spread + 4 * OCTAVE) * band.shares[min(remainder.drops[visit], len(band.shares) - 1)] >> 15


@inlined
def code_row(index: int, visit: int) -> int:
    return uint32(visit + _ROW_STRIDE * index) % CODE_ROWS


@routine
def code_path(coder: Coder, band: Band, rounds: Rounds, remainder: Remainder) -> None:
    """Write or read the bits of the round that was last begun, and make the corrections that they select."""
    index = rounds.count - 1
    length = whole_path_length(remainder)
    path = rounds.paths[index]
    registers = local_array(_REGISTERS, np.int32)
    register = 0
    length = min(length, rounds.path_lengths[index]) if coder.writing else length
    length = even_flags(coder, path[:length])
    for count in range(length):
        register = (2 * register + path[count]) & (4 * CODE_COLUMNS - 1)
        registers[count + 1] = register
    rounds.path_lengths[index] = length
    for visit in range(remainder.visits):
        if remainder.bits_by[visit] > length:
            break
        register = registers[remainder.bits_by[visit]]
        value_q12 = band.code[code_row(index, visit), (register >> 1) & (CODE_COLUMNS - 1)]
        sign = 1 - 2 * ((register ^ (register >= 2 * CODE_COLUMNS)) & 1)  # the newest and the oldest bit
        b = remainder.bins[visit]
        corrected = remainder.coefficients[b] + sign * shift(step_size_q4(band, remainder, visit) * value_q12, 16)
        remainder.coefficients[b] = limit(corrected, _COEFFICIENT_LIMIT)
        remainder.spread[b] -= remainder.drops[visit]

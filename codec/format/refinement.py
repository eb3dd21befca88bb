"""Rounds of trellis-coded refinement, which fill the packet once atoms no longer pay.

What the atoms leave is close to noise. A pursuit gains about 4 dB for a bit a sample on noise; a trellis code gains 5.
Each round lowers a water line over the remainder's expected spectrum, and spends its bits on the DCT coefficients that
stand above it, highest first. The latest bits select each coefficient's correction from a fixed table.
"""

import numpy as np

from ringlet.bitstream.range_coder import CERTAIN, Coder, choice, flag

from ..arrays import Integers, Record, record_type
from ..compiling.jit import inlined, routine
from .fixed_point import OCTAVE, clamp, exp2, shift
from .gain import UNIT_LEVEL
from .limits import CODE_COLUMNS, CODE_ROWS, FAMILIES, MAX_SIZE, TRIMS
from .prior import weigh_family, weigh_frequency

TRIM_STEP = 40
NO_TRIM = TRIMS // 2
_SCATTER = 61
"""Coefficients of like height are visited this far apart, so that a wrong guess about one region averages out."""
_HEIGHT_CLASSES = 64
_LOUDEST = 15 * OCTAVE
_COEFFICIENT_LIMIT = 1 << 17

REMAINDER = record_type(
    ("coefficients", "i8", MAX_SIZE),  # the corrections so far
    ("spread", "i8", MAX_SIZE),  # per bin, the logarithm of the error that is expected to be left, before `trim`
    ("trim",),
    ("allowance", "i8", MAX_SIZE),  # how far over the water line a bin's error may stay
    ("order", "i8", MAX_SIZE),
    # The current round: the bins that it visits, how far each one's spread drops, and the bits read by then.
    ("visits",),
    ("bins", "i8", MAX_SIZE),
    ("drops", "i8", MAX_SIZE),
    ("bits_by", "i8", MAX_SIZE),
)


@inlined
def allowance_at(band: Record, spectrum: Integers, b: int) -> int:
    return band.noise_curve[b] - (band.peak_favour_q8 * spectrum[b] >> 8)


@routine
def start_remainder(band: Record, context: Record, remainder: Record) -> None:
    """Predict the spectrum that the atoms have left, and put the bins in order."""
    size, weights_q8 = band.samples, band.remainder_model[min(context.layer, 1)]
    spread, allowance, highest = remainder.spread, remainder.allowance, -(1 << 30)
    remainder.trim, shared = 0, weigh_family(context, weights_q8, FAMILIES)
    for b in range(size):
        remainder.coefficients[b] = 0
        predicted = (shared + weigh_frequency(band, context, weights_q8, 2 * b)) >> 8
        spread[b] = clamp(UNIT_LEVEL + predicted, 0, _LOUDEST)
        allowance[b] = allowance_at(band, context.spectrum, b)
        highest = max(highest, spread[b] - allowance[b])
    classes, firsts = np.empty(size, np.int64), np.zeros(_HEIGHT_CLASSES + 1, np.int64)
    for b in range(size):
        classes[b] = min((highest - spread[b] + allowance[b]) >> 5, _HEIGHT_CLASSES - 1)
        firsts[classes[b] + 1] += 1
    for height_class in range(_HEIGHT_CLASSES):
        firsts[height_class + 1] += firsts[height_class]
    b = 0
    for _ in range(size):
        remainder.order[firsts[classes[b]]] = b
        firsts[classes[b]] += 1
        b += _SCATTER if b + _SCATTER < size else _SCATTER - size


@routine
def plan_round(band: Record, remainder: Record, index: int) -> None:
    """Find the lowest water line that the round's bits can reach, and share the bits between the bins above it."""
    budget = band.bit_drop * min(band.round_bits + index * band.round_growth, band.round_most)
    line = 32 * OCTAVE
    for bit in range(13, -1, -1):
        lower, excess = line - (1 << bit), 0
        for b in range(band.samples):
            excess += max(remainder.spread[b] - remainder.allowance[b] - lower, 0)
        if excess <= budget:
            line = lower
    visits, credit, bits = 0, band.bit_drop, 0
    for b in remainder.order[: band.samples]:
        drop = remainder.spread[b] - remainder.allowance[b] - line
        if drop > 0:
            credit += drop
            while credit > 0:
                credit -= band.bit_drop
                bits += 1
            remainder.bins[visits], remainder.drops[visits], remainder.bits_by[visits] = b, drop, bits
            visits += 1
    remainder.visits = visits


@routine
def code_trim(coder: Coder, band: Record, frame: Record, remainder: Record) -> None:
    """Begin a round with its correction to the predicted spread."""
    trim = choice(coder, band.trim_weights[min(frame.rounds, 1)], frame.trims[frame.rounds])
    if not coder.exhausted:
        frame.trims[frame.rounds] = trim
        remainder.trim += TRIM_STEP * (trim - NO_TRIM)
        frame.rounds += 1


@inlined
def step_size_q4(band: Record, remainder: Record, visit: int) -> int:
    """The root mean square of the correction that takes a bin's error down by its drop."""
    spread = clamp(remainder.spread[remainder.bins[visit]] + remainder.trim, 0, _LOUDEST)
    return exp2(spread + 4 * OCTAVE) * band.shares[min(remainder.drops[visit], len(band.shares) - 1)] >> 15


@inlined
def code_row(index: int, visit: int) -> int:
    return (visit + 17 * index) % CODE_ROWS


@routine
def code_path(coder: Coder, band: Record, frame: Record, remainder: Record) -> None:
    """Write or read the bits of the round that was last begun, and make the corrections that they select."""
    index = frame.rounds - 1
    path, register, count = frame.paths[index], 0, 0
    for visit in range(remainder.visits):
        while count < remainder.bits_by[visit]:
            if coder.writing and count == frame.path_lengths[index]:
                return
            bit = flag(coder, CERTAIN // 2, 1 if path[count] else 0)
            if coder.exhausted:
                frame.path_lengths[index] = count
                return
            path[count], register, count = bit, (2 * register + bit) & (4 * CODE_COLUMNS - 1), count + 1
        value_q12 = band.code[code_row(index, visit), (register >> 1) & (CODE_COLUMNS - 1)]
        sign = 1 - 2 * ((register ^ (register // (2 * CODE_COLUMNS))) & 1)  # the newest and the oldest bit
        b = remainder.bins[visit]
        corrected = remainder.coefficients[b] + sign * shift(step_size_q4(band, remainder, visit) * value_q12, 16)
        remainder.coefficients[b] = clamp(corrected, -_COEFFICIENT_LIMIT, _COEFFICIENT_LIMIT)
        remainder.spread[b] -= remainder.drops[visit]
    frame.path_lengths[index] = count

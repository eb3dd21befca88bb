"""How likely each atom is, given what the decoder already knows: the envelope, the pitch and the atoms so far.

The probability is a product of two parts: one for the family and frequency (a place), and one for the onset.
Each is 2 to the power of a trained weighted sum of features. Features are scaled so that 256 means 1.
"""

import numpy as np

from ..arrays import Integers, Record, record_type
from ..compiling.jit import inlined, routine
from .band import FORM, FREQUENCIES, HOP, LONG, SPACING
from .fixed_point import COSINE_Q14, OCTAVE, TURN, clamp, exp2
from .frame import FAMILY, FREQUENCY, ONSET, period_q3
from .limits import FAMILIES, MAX_SIZE

TIME_CELLS = 80
_AGEING_Q8 = 179
_WIDE_REACH, _NEAR_REACH, _TIME_REACH = 16, 2, 4

CONTEXT = record_type(
    ("layer",),
    ("period_q3",),
    ("period_share",),
    ("fundamental",),  # half-bins below which a voiced frame should be empty
    ("in_this_layer",),
    ("in_last_layer",),
    ("spectrum", "i8", MAX_SIZE),
    ("comb", "i8", 2 * MAX_SIZE),  # per half-bin, 1 on a harmonic and -1 between
    # Marks that atoms leave. They fade from layer to layer; `fresh` holds this layer's alone.
    ("used", "i8", FAMILIES + 1),
    ("near", "i8", MAX_SIZE),
    ("wide", "i8", MAX_SIZE),
    ("fresh", "i8", MAX_SIZE),
    ("when", "i8", TIME_CELLS),
    ("cycle", "i8", TIME_CELLS),
)


@routine
def start_context(band: Record, frame: Record, context: Record) -> None:
    """Forget every atom. `context.spectrum` is the caller's to set."""
    period = context.period_q3 = period_q3(band, frame)
    context.fundamental = 22 * band.samples // period if period else 0
    step_q3, angle_q3, comb = period * (TURN // 4 // band.samples), 0, context.comb
    for half_bin in range(2 * band.samples):
        comb[half_bin] = COSINE_Q14[np.uint64(angle_q3 >> 3)] >> 6 if period else 0
        angle_q3 += step_q3 if angle_q3 + step_q3 < 8 * TURN else step_q3 - 8 * TURN
    context.period_share = 32 * period // band.samples
    context.layer = context.in_this_layer = context.in_last_layer = 0
    _fade_marks(band, context, 0)


@routine
def next_layer(band: Record, context: Record) -> None:
    context.layer += 1
    context.in_last_layer, context.in_this_layer = context.in_this_layer, 0
    _fade_marks(band, context, _AGEING_Q8)


@routine
def _fade_marks(band: Record, context: Record, share_q8: int) -> None:
    for family in range(FAMILIES):
        context.used[family] = context.used[family] * share_q8 >> 8
    for b in range(band.samples):
        context.near[b] = context.near[b] * share_q8 >> 8
        context.wide[b] = (context.wide[b] + context.fresh[b]) * share_q8 >> 8
        context.fresh[b] = 0
    for cell in range(TIME_CELLS):
        context.when[cell] = context.when[cell] * share_q8 >> 8
        context.cycle[cell] = context.cycle[cell] * share_q8 >> 8


@routine
def note_atom(band: Record, context: Record, atom: Integers) -> None:
    family = atom[FAMILY]
    centre = (2 * atom[FREQUENCY] + 1) * band.families[family, SPACING] >> 1
    context.in_this_layer += 1
    context.used[family] += 256
    _mark(context.fresh, band.samples, centre, _WIDE_REACH)
    if band.families[family, FORM] == LONG:
        _mark(context.near, band.samples, centre, _NEAR_REACH)
        return
    time_q3, cell_q3 = 8 * atom[ONSET] * band.families[family, HOP], 8 * band.samples // TIME_CELLS
    _mark(context.when, TIME_CELLS, time_q3 // cell_q3, _TIME_REACH)
    if context.period_q3:
        for echo_q3 in range(time_q3 % context.period_q3, 8 * band.samples, context.period_q3):
            _mark(context.cycle, TIME_CELLS, echo_q3 // cell_q3, _TIME_REACH)


@inlined
def _mark(marks: Integers, count: int, centre: int, reach: int) -> None:
    """Add a triangle of height 1."""
    slope = 256 // (reach + 1)
    for i in range(max(centre - reach, 0), min(centre + reach + 1, count)):
        marks[i] += 256 - slope * abs(i - centre)


@inlined
def _soften(marks: int) -> int:
    return (min(marks, 256) >> 1) + (min(marks, 1024) >> 3)


@inlined
def weigh_family(context: Record, weights_q8: Integers, family: int) -> int:
    """The weighted features that all of a family's places share. `family` is FAMILIES for the remainder."""
    return (
        weights_q8[0] * 256
        + weights_q8[12] * 256 * context.layer
        + weights_q8[13] * (256 if context.layer == 0 else 0)
        + weights_q8[14] * _soften(context.used[family])
        + weights_q8[15] * _soften(128 * context.in_last_layer)
        + weights_q8[16] * (256 if context.period_q3 else 0)
        + weights_q8[17] * context.period_share
    )


@inlined
def weigh_frequency(band: Record, context: Record, weights_q8: Integers, half_bin: int) -> int:
    """The weighted features of one frequency."""
    b, comb = np.uint64(half_bin >> 1), context.comb[np.uint64(half_bin)]  # unsigned indices need no check
    height = max(context.spectrum[b] + OCTAVE * context.layer, -3 * OCTAVE)  # over the layer's amplitude
    return (
        weights_q8[1] * height
        + weights_q8[2] * max(height - OCTAVE // 2, 0)
        + weights_q8[3] * max(height - 3 * OCTAVE // 2, 0)
        + weights_q8[4] * comb
        + weights_q8[5] * (comb * band.lowness[b] >> 8)
        + weights_q8[6] * _soften(context.near[b])
        + weights_q8[7] * _soften(context.wide[b])
        + weights_q8[8] * _soften(context.fresh[b])
        + weights_q8[9] * band.lowness[b]
        + weights_q8[10] * max(256 - 32 * half_bin, 0)
        + weights_q8[11] * (256 if half_bin < context.fundamental else 0)
    )


@routine
def place_scores(band: Record, context: Record, family: int, scores: Integers) -> None:
    """Per frequency, the logarithm of the probability that the layer has an atom of the family there."""
    spacing, weights_q8 = band.families[family, SPACING], band.place_prior[family]
    shared = weigh_family(context, weights_q8, family)
    for frequency in range(band.families[family, FREQUENCIES]):
        score = (shared + weigh_frequency(band, context, weights_q8, (2 * frequency + 1) * spacing)) >> 8
        scores[frequency] = clamp(score, -15 * OCTAVE, -OCTAVE)


@inlined
def weigh_onset(band: Record, context: Record, weights_q8: Integers, family: int, onset: int) -> int:
    cell = onset * band.families[family, HOP] >> (band.samples // 160)  # a cell is two samples at 8 kHz
    return (
        weights_q8[0] * (256 if onset == 0 else 0)
        + weights_q8[1] * _soften(context.when[cell])
        + weights_q8[2] * _soften(context.cycle[cell])
        + weights_q8[3] * 3 * cell
        + weights_q8[4] * 16 * max(cell - 68, 0)
    )


@routine
def onset_weights(band: Record, context: Record, family: int, weights: Integers) -> None:
    """Set a weight for each onset, in proportion to its probability."""
    highest = -(1 << 30)
    for onset in range(len(weights)):
        weights[onset] = weigh_onset(band, context, band.onset_prior[family], family, onset) >> 8
        highest = max(highest, weights[onset])
    for onset in range(len(weights)):
        weights[onset] = 1 + exp2(weights[onset] - highest + 10 * OCTAVE)

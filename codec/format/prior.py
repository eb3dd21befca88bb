"""How likely each atom is, given what the decoder already knows: the envelope, the pitch and the atoms so far.

The probability is a product of two parts: one for the family and frequency (a place), and one for the onset.
Each is 2 to the power of a trained weighted sum of features. Features are scaled so that 256 means 1.
"""

from typing import Annotated

import numpy as np

from ..arrays import Int32s, Integers
from ..kernels import Record, inlined, int32, local_array, routine, uint32
from .atoms import FAMILY, FREQUENCY, ONSET
from .band import FORM, FREQUENCIES, HOP, LONG, Band
from .envelope import Envelope
from .fixed_point import COSINE_Q14, OCTAVE, TURN, clamp32, small_exp2
from .header import FrameHeader, period_q3
from .limits import FAMILIES, MAX_SITES, MAX_SIZE

TIME_CELLS = 80
_AGEING_Q8 = 179
_WIDE_REACH, _NEAR_REACH, _TIME_REACH = 16, 2, 4
_LAST_CELLS = 68  # from here on, an atom has little of the frame left to ring in


class Context(Record):
    """The features. Those of frequency are kept by the band's sites, so that each family's lie side by side."""

    layer: int
    period_q3: int  # 0 if unvoiced
    period_share: int  # Q8: the period over the frame's length
    fundamental: int  # half-bins below which a voiced frame should be empty: 0.69 of its pitch
    in_this_layer: int  # atoms
    in_last_layer: int
    spectrum: Annotated[Int32s, MAX_SITES]  # the envelope's
    comb: Annotated[Int32s, MAX_SITES]  # Q8: 1 on a harmonic and -1 between
    # Marks that atoms leave, in Q8. They fade from layer to layer.
    used: Annotated[Integers, FAMILIES + 1]  # by family
    near: Annotated[Int32s, MAX_SITES]  # close around long atoms
    wide: Annotated[Int32s, MAX_SITES]  # broadly around the atoms of earlier layers
    fresh: Annotated[Int32s, MAX_SITES]  # the same for this layer
    when: Annotated[Int32s, TIME_CELLS]  # around onsets
    cycle: Annotated[Int32s, TIME_CELLS]  # around the same points of other periods


@routine
def start_context(band: Band, header: FrameHeader, envelope: Envelope, context: Context) -> None:
    period = period_q3(band, header)
    context.period_q3 = period
    context.fundamental = 22 * band.samples // period if period else 0
    context.period_share = 32 * period // band.samples
    context.spectrum[: band.samples] = envelope.spectrum[: band.samples]
    for site in range(band.samples, band.sites):
        context.spectrum[site] = envelope.spectrum[band.half_bins[site] >> 1]
    if period:
        step_q3 = period * (TURN // 4 // band.samples)
        for site in range(band.sites):  # two loops, because only the first can use vector instructions
            context.comb[site] = (uint32(band.half_bins[site] * step_q3) >> 3) % TURN
        for site in range(band.sites):
            context.comb[site] = COSINE_Q14[context.comb[site]] >> 6
    else:
        context.comb[: band.sites] = 0
    forget_atoms(band, context)


@routine
def forget_atoms(band: Band, context: Context) -> None:
    context.layer = context.in_this_layer = context.in_last_layer = 0
    context.used[:] = 0
    context.near[: band.sites] = 0
    context.wide[: band.sites] = 0
    context.fresh[: band.sites] = 0
    context.when[:] = 0
    context.cycle[:] = 0


@routine
def next_layer(band: Band, context: Context) -> None:
    context.layer += 1
    context.in_last_layer = context.in_this_layer
    context.in_this_layer = 0
    for family in range(FAMILIES):
        context.used[family] = _aged(context.used[family])
    for site in range(band.sites):
        context.near[site] = _aged(context.near[site])
        context.wide[site] = _aged(context.wide[site] + context.fresh[site])
        context.fresh[site] = 0
    for cell in range(TIME_CELLS):
        context.when[cell] = _aged(context.when[cell])
        context.cycle[cell] = _aged(context.cycle[cell])


@inlined
def _aged(marks: int) -> int:
    return int32(marks * _AGEING_Q8) >> 8


@routine
def note_atom(band: Band, context: Context, atom: Integers) -> None:
    family = atom[FAMILY]
    centre = bin_of(band, family, atom[FREQUENCY])
    is_long = band.families[family, FORM] == LONG
    context.in_this_layer += 1
    context.used[family] += 256
    _mark_frequency(band, centre, _WIDE_REACH, context.fresh)
    if is_long:
        _mark_frequency(band, centre, _NEAR_REACH, context.near)
        return
    time_q3 = 8 * atom[ONSET] * band.families[family, HOP]
    cell_q3 = 8 * band.samples // TIME_CELLS
    _mark(time_q3 // cell_q3, _TIME_REACH, context.when)
    if context.period_q3:
        for echo_q3 in range(time_q3 % context.period_q3, 8 * band.samples, context.period_q3):
            _mark(echo_q3 // cell_q3, _TIME_REACH, context.cycle)


@inlined
def bin_of(band: Band, family: int, frequency: int) -> int:
    return band.half_bins[band.first_sites[family] + frequency] >> 1


@inlined
def _mark_frequency(band: Band, centre: int, reach: int, marks: Int32s) -> None:
    _mark(centre, reach, marks[: band.samples])
    for site in range(band.samples, band.sites):
        marks[site] += _triangle((band.half_bins[site] >> 1) - centre, reach)


@inlined
def _mark(centre: int, reach: int, marks: Int32s) -> None:
    """Among places that are evenly spaced."""
    if reach <= centre < len(marks) - reach:
        for away in range(-reach, reach + 1):
            marks[centre + away] += _triangle(away, reach)
    else:
        for place in range(max(centre - reach, 0), min(centre + reach + 1, len(marks))):
            marks[place] += _triangle(place - centre, reach)


@inlined
def _triangle(away: int, reach: int) -> int:
    """1 at the centre, and 0 beyond `reach`."""
    distance = max(int32(away), int32(-away))
    height = int32(256 - 256 // (reach + 1) * distance)
    return height if distance <= int32(reach) else 0


@inlined
def _soften(marks: int) -> int:
    return (min(int32(marks), 256) >> 1) + (min(int32(marks), 1024) >> 3)


@inlined
def _excess(value: int, threshold: int) -> int:
    return max(int32(value - threshold), 0)


@inlined
def weigh_family(context: Context, weights_q8: Int32s, family: int) -> int:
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
def weigh_frequency(band: Band, context: Context, weights_q8: Int32s, site: int) -> int:
    """The weighted features of one frequency."""
    comb, bass, half_bin = context.comb[site], band.bass_weights[site], band.half_bins[site]
    height = max(int32(context.spectrum[site] + OCTAVE * context.layer), -3 * OCTAVE)  # over the layer's
    return int32(
        weights_q8[1] * height
        + weights_q8[2] * _excess(height, OCTAVE // 2)
        + weights_q8[3] * _excess(height, 3 * OCTAVE // 2)
        + weights_q8[4] * comb
        + weights_q8[5] * (int32(comb * bass) >> 8)
        + weights_q8[6] * _soften(context.near[site])
        + weights_q8[7] * _soften(context.wide[site])
        + weights_q8[8] * _soften(context.fresh[site])
        + weights_q8[9] * bass
        + weights_q8[10] * _excess(256, int32(32 * half_bin))
        + weights_q8[11] * (256 if half_bin < int32(context.fundamental) else 0)
    )


@routine
def weigh_sites(band: Band, context: Context, weights_q8: Int32s, family: int, first: int, sums: Int32s) -> None:
    """Fill `sums` with all the weighted features of the sites from `first` on."""
    shared = weigh_family(context, weights_q8, family)
    found = local_array(MAX_SIZE, np.int32)  # apart from all else, so that the weights can stay in registers
    for index in range(len(sums)):
        found[index] = int32(shared + weigh_frequency(band, context, weights_q8, first + index)) >> 8
    sums[:] = found[: len(sums)]


@routine
def place_scores(band: Band, context: Context, family: int, scores: Int32s) -> None:
    """Per frequency, the logarithm of the probability that the layer has an atom of the family there."""
    count = band.families[family, FREQUENCIES]
    weigh_sites(band, context, band.place_prior[family], family, band.first_sites[family], scores[:count])
    for frequency in range(count):
        scores[frequency] = clamp32(scores[frequency], -15 * OCTAVE, -OCTAVE)


@inlined
def weigh_onset(band: Band, context: Context, weights_q8: Int32s, family: int, onset: int) -> int:
    cell = int32(onset * band.families[family, HOP] >> (band.samples // 160))  # a cell is two samples at 8 kHz
    return int32(
        weights_q8[0] * (256 if onset == 0 else 0)
        + weights_q8[1] * _soften(context.when[cell])
        + weights_q8[2] * _soften(context.cycle[cell])
        + weights_q8[3] * 3 * cell
        + weights_q8[4] * 16 * _excess(cell, _LAST_CELLS)
    )


@routine
def onset_weights(band: Band, context: Context, family: int, weights: Integers) -> None:
    """Set a weight for each onset, in proportion to its probability."""
    highest = -(1 << 30)
    for onset in range(len(weights)):
        weights[onset] = weigh_onset(band, context, band.onset_prior[family], family, onset) >> 8
        highest = max(highest, weights[onset])
    for onset in range(len(weights)):
        weights[onset] = 1 + small_exp2(weights[onset] - highest + 10 * OCTAVE)

"""The dictionary: the waveform of each damped sinusoid, in integers.

An atom is a family (a form and a decay), a frequency, an onset and a phase. Its layer gives its amplitude.
"""

from typing import Annotated

import numpy as np

from ..arrays import Int32s, Integers
from ..kernels import Record, inlined, int32, local_array, routine, uint32
from ..kernels.vectors import LANES
from .band import FIRST_RING, FORM, HOP, LENGTH, LONG, RING_START, SPACING, STRUCK, Band
from .fixed_point import COSINE_Q14, OCTAVE, TURN, exp2, isqrt, shift32
from .header import VOICED, FrameHeader, period_q3
from .limits import MAX_ATOMS, MAX_LAYERS, MAX_SIZE, PHASES, STEEPEST_GLIDE
from .ltp import lag_q3, lag_slope_q16

LAYER, FAMILY, FREQUENCY, ONSET, PHASE = range(5)
"""The columns of an atom's row."""
MAX_STRIKES = 12


class Atoms(Record):
    """Those of one frame, in the order of the syntax."""

    count: int
    rows: Annotated[Integers, MAX_ATOMS + 1, 5]  # a spare row lets the syntax look at the next atom
    layers: int  # whole ones; `rows` may also hold a part of the next
    layer_bits: Annotated[Integers, MAX_LAYERS]  # the bits spent by the end of each


@routine
def onset_count(band: Band, header: FrameHeader, family: int) -> int:
    """How many onsets the family has in this frame: none for a train without a pitch."""
    form, hop = band.families[family, FORM], band.families[family, HOP]
    if form == LONG:
        return 1
    if form == STRUCK:
        return band.samples // hop
    return (period_q3(band, header) + 4 * hop) // (8 * hop) if header.kind == VOICED else 0


@routine
def list_strikes(band: Band, header: FrameHeader, family: int, onset: int, strikes_q3: Integers) -> int:
    """Set the times at which the atom is struck, in eighths of a sample, and return their number."""
    time = 8 * onset * band.families[family, HOP]
    if band.families[family, FORM] == STRUCK:
        strikes_q3[0] = time
        return 1
    size = band.samples
    period = period_q3(band, header)
    slope_q16 = lag_slope_q16(band, header)
    count = 0
    earlier = time - lag_q3(period, slope_q16, size, time >> 3)
    if earlier > -4 * band.families[family, LENGTH]:  # the strike before the frame still rings in it
        strikes_q3[0] = earlier
        count = 1
    while time <= 8 * (size - 1):
        strikes_q3[count] = time
        count += 1
        time += lag_q3(period, slope_q16, size, (time + period) >> 3)
    return count


@inlined
def angle_step(band: Band, family: int, frequency: int) -> int:
    """The angle through which the sinusoid turns in one sample."""
    return (2 * frequency + 1) * band.families[family, SPACING] * (TURN // 4 // band.samples)


@routine
def _draw_long(band: Band, header: FrameHeader, atom: Integers, wave_q12: Int32s) -> None:
    step = angle_step(band, atom[FAMILY], atom[FREQUENCY])
    phase = atom[PHASE] * (TURN // PHASES)
    warp_q8 = band.warps_q8[header.glide + STEEPEST_GLIDE]
    size = band.samples
    for t in range(size):  # two loops, because only the first can use vector instructions
        wave_q12[t] = uint32(phase + (int32(step * warp_q8[t]) >> 8)) % TURN
    for t in range(size):
        wave_q12[t] = COSINE_Q14[wave_q12[t]] >> 2


@routine
def _draw_strikes(band: Band, header: FrameHeader, atom: Integers, wave_q12: Int32s) -> tuple[int, int]:
    """Return the samples between which it has drawn. They are whole vectors, since a ring lies between zeros."""
    family = atom[FAMILY]
    step = angle_step(band, family, atom[FREQUENCY])
    ring = band.families[family, FIRST_RING] + atom[FREQUENCY]
    strikes_q3 = local_array(MAX_STRIKES, np.int64)
    strikes = list_strikes(band, header, family, atom[ONSET], strikes_q3)
    first = end = 0
    wave_q12[: band.samples] = 0
    for strike in range(strikes):
        start = (strikes_q3[strike] + 7) >> 3
        angle = atom[PHASE] * (TURN // PHASES) + (step * (8 * start - strikes_q3[strike]) >> 3)
        along, across = COSINE_Q14[angle % TURN], COSINE_Q14[(angle + TURN // 4) % TURN]
        begin = max(start, 0) // LANES * LANES
        first = first if strike else begin
        end = (min(start + band.families[family, LENGTH], band.samples) + LANES - 1) // LANES * LANES
        for t in range(begin, end):
            age = RING_START + t - start
            wave_q12[t] += int32(along * band.ring_cos_q14[ring, age] + across * band.ring_sin_q14[ring, age]) >> 16
    return first, end


@inlined
def amplitude(band: Band, layer: int) -> int:
    """The root of the energy of every atom in the layer."""
    return exp2(band.top_amplitude - OCTAVE * layer)


@inlined
def draw_atom(band: Band, header: FrameHeader, atom: Integers, wave_q12: Int32s) -> tuple[int, int, int]:
    """Return the samples between which it has drawn, and the factor in Q16 that gives it its layer's energy."""
    first, end = 0, band.samples
    if band.families[atom[FAMILY], FORM] == LONG:
        _draw_long(band, header, atom, wave_q12)
    else:
        first, end = _draw_strikes(band, header, atom, wave_q12)
    energy = 1
    for t in range(first, end):
        energy += wave_q12[t] * wave_q12[t]
    return first, end, (amplitude(band, atom[LAYER]) << 16) // isqrt(energy)


@routine
def add_atom(band: Band, header: FrameHeader, atom: Integers, sign: int, signal: Int32s) -> None:
    """Add it to `signal`, or with a `sign` of -1 take it away. The root of its energy is its layer's amplitude."""
    wave_q12 = local_array(MAX_SIZE, np.int32)
    first, end, scale_q16 = draw_atom(band, header, atom, wave_q12)
    for t in range(first, end):
        signal[t] = int32(signal[t] + sign * shift32(int32(scale_q16 * wave_q12[t]), 16))


@routine
def add_atoms(band: Band, header: FrameHeader, atoms: Atoms, signal: Int32s) -> None:
    for index in range(atoms.count):
        add_atom(band, header, atoms.rows[index], 1, signal)

"""Format 2's top band: noise at the levels that were sent, which swells with the wide band's pitch pulses."""

from typing import Annotated

import numpy as np

from ..arrays import Int32s, Pcm
from ..format.band import wide_band
from ..format.fixed_point import OCTAVE, clamp32, exp2, log2, shift, shift32, small_exp2
from ..format.limits import MAX_SIZE
from ..format.transform import inverse_dct
from ..format2.limits import FULL_SIZE
from ..format2.top_levels import BANDS, EDGES, LOUDEST, NOT_READ, OVERLAP, SLOT, SLOTS, UNIT, WINDOW_Q14, TopPart
from ..kernels import Record, int32, local_array, local_zeros, routine, uint32
from .noise import scatter_signs

LATE = 96
"""The wide band is so many samples late at the full band's rate, and the top keeps time with it."""
_FIRST = LATE - OVERLAP // 2
_TAIL = _FIRST + OVERLAP
_BIN_OCTAVES = 10  # the size of a slot's largest bin, as it is transformed
_FRACTION_BITS = 4
_FADE = OCTAVE
_BLOCKS = 20
_BLOCK = FULL_SIZE // _BLOCKS
_PULSE_Q8 = 90
_FLAT_Q8 = 256


class TopState(Record):
    """It starts at all zeros, which is silence."""

    levels: Annotated[Int32s, SLOTS, BANDS]
    is_fine: bool
    tail: Annotated[Int32s, _TAIL]  # of the last slots, with `_FRACTION_BITS`


@routine
def follow_top(part: TopPart, is_steady: bool, state: TopState) -> None:
    """Take the part's levels. Without any, go on with the mean of the last ones, and fade unless `is_steady`."""
    if part.base > 0:
        state.levels[:] = part.levels
        state.is_fine = part.is_fine
    elif part.base != NOT_READ:
        state.levels[:] = 0
    else:
        for band in range(BANDS):
            total = 0
            for slot in range(SLOTS):
                total += state.levels[slot, band]
            for slot in range(SLOTS):
                state.levels[slot, band] = max(total // SLOTS - (0 if is_steady else _FADE), 0)


@routine
def make_top(low: Pcm, is_voiced: bool, seed: int, state: TopState, output: Pcm) -> None:
    """`low` is the same frame of the wide band."""
    pulses_q8 = local_array(FULL_SIZE + _TAIL, np.int32)
    if is_voiced:
        _follow_pulses(low, pulses_q8)
    else:
        for t in range(len(pulses_q8)):
            pulses_q8[t] = _FLAT_Q8
    sums = local_zeros(FULL_SIZE + _TAIL, np.int32)
    sums[:_TAIL] = state.tail
    together = 1 if state.is_fine else 2  # slots, whose mean power the pulses leave as it is
    for slot in range(SLOTS):
        first = LATE + slot // together * together * SLOT
        energy = 0
        for t in range(first, first + together * SLOT):
            energy = int32(energy + pulses_q8[t] * pulses_q8[t])
        excess = log2(energy // (together * SLOT)) // 2
        start = _FIRST + slot * SLOT
        _add_slot(state.levels[slot], excess, SLOTS * seed + slot, pulses_q8[start:], sums[start:])
    for t in range(FULL_SIZE):
        output[t] = clamp32(shift32(sums[t], _FRACTION_BITS), -32768, 32767)
    state.tail[:] = sums[FULL_SIZE:]


@routine
def _follow_pulses(low: Pcm, pulses_q8: Int32s) -> None:
    """A gain that follows the power of the wide band's upper half, along straight lines between blocks of 1 ms."""
    length = MAX_SIZE // _BLOCKS
    energies = local_zeros(_BLOCKS, np.int64)
    total = 0
    for block in range(_BLOCKS):
        for t in range(max(block * length, 2), (block + 1) * length):
            curve = int32(low[t] - 2 * low[t - 1] + low[t - 2])
            energies[block] += curve * curve
        total += energies[block]
    floor = total // (16 * _BLOCKS) + length
    gains_q8 = local_array(_BLOCKS, np.int32)
    for block in range(_BLOCKS):
        rise = log2(energies[block] + floor) - log2(total // _BLOCKS + floor)
        gains_q8[block] = exp2(8 * OCTAVE + (_PULSE_Q8 * rise >> 8))
    middle = LATE + _BLOCK // 2  # of the first block
    for t in range(middle):
        pulses_q8[t] = gains_q8[0]
    for block in range(_BLOCKS - 1):
        for t in range(_BLOCK):
            mixed = uint32(gains_q8[block] * (_BLOCK - t) + gains_q8[block + 1] * t)
            pulses_q8[middle + block * _BLOCK + t] = mixed // _BLOCK
    for t in range(middle + (_BLOCKS - 1) * _BLOCK, len(pulses_q8)):
        pulses_q8[t] = gains_q8[_BLOCKS - 1]


@routine
def _add_slot(levels: Int32s, excess: int, seed: int, pulses_q8: Int32s, sums: Int32s) -> None:
    """`excess` is the logarithm of the size of the pulses."""
    highest = 0
    for band in range(BANDS):
        highest = max(highest, levels[band])
    gain_q16 = exp2(min(highest, LOUDEST) - UNIT + (16 + 8 + _FRACTION_BITS - _BIN_OCTAVES) * OCTAVE - excess)
    if highest < UNIT - _FRACTION_BITS * OCTAVE:
        return
    coefficients = local_zeros(MAX_SIZE, np.int32)
    for band in range(BANDS):
        size = small_exp2(levels[band] - highest + _BIN_OCTAVES * OCTAVE)
        for b in range(EDGES[band], EDGES[band + 1]):
            coefficients[b] = size
    scatter_signs(seed, coefficients)
    noise = local_array(MAX_SIZE, np.int32)
    inverse_dct(wide_band(), coefficients, noise)
    for t in range(MAX_SIZE):
        shaped = int32(noise[t] * (int32(WINDOW_Q14[t] * pulses_q8[t]) >> 10)) >> 12
        sums[t] += shift(shaped * gain_q16, 16)

"""Measuring the top band's powers, and choosing the steps that bring its levels to them."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Int16s, Pcm
from ...decoder.top_band import LATE
from ...format.band import wide_band
from ...format.fixed_point import COSINE_Q20, OCTAVE, TURN, clamp, exp2, log2
from ...format.limits import MAX_SIZE
from ...format.range_coder import Coder, bits_spent, finish, start_writing
from ...format2.limits import FULL_SIZE
from ...format2.table import Table
from ...format2.top_levels import (
    BANDS,
    EDGES,
    LOUDEST,
    MOST_STEPS,
    OVERLAP,
    PASSES,
    SLOT,
    SLOTS,
    UNIT,
    WINDOW_Q14,
    Grid,
    Top,
    TopPart,
    base_for,
    code_bases,
    code_pass,
    set_base,
)
from ...kernels import Record, Records, int32, local_array, routine, table
from ..analysis.target import forward_dct
from ..config.analysis_tables import AnalysisTables

_DIFFERENCES = 3
"""Taking the difference so many times keeps the loud low band from leaking through the window's short edges."""
_PAST = LATE + OVERLAP // 2 + _DIFFERENCES
_FRACTION_BITS = 3
_GAINS = 2 - 2 * COSINE_Q20[np.arange(MAX_SIZE) * (TURN // 2 // MAX_SIZE)] / (1 << 20) + 1e-9
_TO_POWER = table(MAX_SIZE / SLOT / (1 << 2 * _FRACTION_BITS) / (_GAINS * _GAINS * _GAINS))
_POWER_BITS = 12  # fractional
_MASKED = 1e-4
"""Of a slot's mean power. Each cell is taken to have this much more, so that no bits go on depths that nobody hears."""


class TopAnalyser(Record):
    samples: Annotated[Int16s, _PAST + FULL_SIZE]


class TopPowers(Record):
    cells: Annotated[Floats, SLOTS, BANDS]  # the mean square of a bin


@routine
def measure_top(tables: AnalysisTables, samples: Pcm, state: TopAnalyser, powers: TopPowers) -> None:
    """Of the frame that ends `LATE` samples before these do, as the wide band's does."""
    recent = state.samples
    recent[:_PAST] = recent[FULL_SIZE:]
    recent[_PAST:] = samples[:FULL_SIZE]
    windowed = local_array(MAX_SIZE, np.int32)
    bins = local_array(MAX_SIZE, np.int32)
    for slot in range(SLOTS):
        span = recent[slot * SLOT :]
        for t in range(MAX_SIZE):
            difference = int32(span[t + 3] - 3 * span[t + 2] + 3 * span[t + 1] - span[t])
            windowed[t] = int32(difference * (WINDOW_Q14[t] >> 2)) >> (12 - _FRACTION_BITS)
        forward_dct(wide_band(), tables, windowed, bins)
        mean = 0.0
        for band in range(BANDS):
            energy = 0.0
            for b in range(EDGES[band], EDGES[band + 1]):
                energy += bins[b] * bins[b] * _TO_POWER[b]
            powers.cells[slot, band] = energy / (EDGES[band + 1] - EDGES[band])
            mean += powers.cells[slot, band] / BANDS
        for band in range(BANDS):
            powers.cells[slot, band] += _MASKED * mean


@routine
def write_top(table: Table, powers: Records[TopPowers], most: int, top: Top, coder: Coder) -> int:
    """Write passes until `most` bytes are full or there are no more, and return the number of bytes."""
    start_writing(coder)
    for part in range(len(powers)):
        choose_base(powers[part], top.parts[part])
    code_bases(coder, table, top)
    for index in range(len(PASSES)):
        for part in range(len(powers)):
            if bits_spent(coder) < 8 * most:
                choose_steps(index, powers[part], top.parts[part])
                code_pass(coder, table, index, part, top)
    return min(finish(coder), most)


@routine
def choose_base(powers: TopPowers, part: TopPart) -> None:
    set_base(0, part.levels)
    part.base = base_for(_miss(powers, part.levels, 0, SLOTS, 0, BANDS))


@routine
def choose_steps(index: int, powers: TopPowers, part: TopPart) -> None:
    bands, slots, step = PASSES[index, 0], PASSES[index, 1], PASSES[index, 2]
    length, width = SLOTS // slots, BANDS // bands
    for slot in range(slots):
        for band in range(bands):
            miss = _miss(powers, part.levels, slot * length, length, band * width, width)
            part.steps[slot, band] = clamp((miss + step // 2) // step, -MOST_STEPS, MOST_STEPS)


@routine
def _miss(powers: TopPowers, levels: Grid, first_slot: int, length: int, first_band: int, width: int) -> int:
    """The logarithm by which a block of cells lies under its powers: by energy over time, and on average over bands."""
    total = 0
    for band in range(first_band, first_band + width):
        wanted = 0.0
        made = 0
        for slot in range(first_slot, first_slot + length):
            wanted += powers.cells[slot, band]
            made += exp2(2 * (min(levels[slot, band], LOUDEST) - UNIT) + _POWER_BITS * OCTAVE)
        total += log2(int(wanted * (1 << _POWER_BITS))) - log2(made)
    return total // (2 * width)

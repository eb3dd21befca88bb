"""The top band's levels, from 7.5 to 20 kHz: a grid of bands by 5 ms slots for each part.

They are sent in passes, each finer than the last in frequency, time or level, and each over all of a packet's parts. So
these bytes too may end anywhere.
"""

from typing import Annotated

import numpy as np

from ..arrays import Int32s
from ..format.fixed_point import COSINE_Q14, OCTAVE, TURN, clamp
from ..format.header import has_envelope
from ..format.limits import MAX_SIZE
from ..format.range_coder import Coder, choice
from ..format.table_files import read_table
from ..kernels import Record, Records, inlined, kernel, routine, table
from .limits import FULL_SIZE, MAX_PARTS
from .priors import FOLDER
from .table import Table

SLOTS = 4
SLOT = FULL_SIZE // SLOTS
OVERLAP = MAX_SIZE - SLOT
"""A slot is seen through a window of MAX_SIZE samples, whose DCT has bins of 75 Hz."""
_RISE = COSINE_Q14[(2 * np.arange(OVERLAP)[::-1] + 1) * TURN // (8 * OVERLAP)]
WINDOW_Q14 = table(np.r_[_RISE, np.full(SLOT - OVERLAP, 1 << 14), _RISE[::-1]].astype(np.int32))
EDGES = (102, 106, 111, 117, 124, 131, 139, 147, 156, 166, 177, 189, 201, 213, 230, 248, 267)
"""Of the bands, in those bins."""
BANDS = len(EDGES) - 1
UNIT = 8 * OCTAVE
"""The level of noise whose bins have the size of a sample's last bit."""
LOUDEST = UNIT + 16 * OCTAVE

BASE_LEVELS = 24
_BASE_STEP = 192
_FLAT_BASE = 6
LOWEST_BASE = UNIT - 3 * OCTAVE
PASSES = table(read_table(FOLDER / "top_passes.txt"))
"""After the base level, a row to a pass: its bands, its slots, and its step."""
MOST_STEPS = 7
CONTEXTS = 6
NOT_READ = -1
_TILT = table(read_table(FOLDER / "top_tilt.txt").astype(np.int32))
_BASE_WEIGHTS = table(read_table(FOLDER / "top_bases.txt"))
_BASE_CHANGES = table(read_table(FOLDER / "top_base_changes.txt"))
_STEP_WEIGHTS = table(read_table(FOLDER / "top_steps.txt").reshape(len(PASSES), CONTEXTS, 2 * MOST_STEPS + 1))

Grid = Annotated[Int32s, SLOTS, BANDS]


class TopPart(Record):
    base: int  # 0 for silence, or NOT_READ
    is_fine: bool  # once its slots have levels of their own
    levels: Annotated[Int32s, SLOTS, BANDS]  # logarithms of the size of a bin
    steps: Annotated[Int32s, SLOTS, BANDS]  # of the pass in hand, by its own slots and bands


class Top(Record):
    parts: Annotated[Records[TopPart], MAX_PARTS]


@kernel
def read_top(coder: Coder, table: Table, top: Top) -> None:
    code_bases(coder, table, top)
    for index in range(len(PASSES)):
        for part in range(table.frames * table.channels):
            code_pass(coder, table, index, part, top)


@routine
def code_bases(coder: Coder, table: Table, top: Top) -> None:
    """One level for each part that has an envelope."""
    for part in range(table.frames * table.channels):
        own = top.parts[part]
        before = top.parts[part - table.channels].base if part >= table.channels else NOT_READ
        if not has_envelope(table.headers[part]) or coder.exhausted:
            own.base = NOT_READ
        elif before == NOT_READ:
            own.base = choice(coder, _BASE_WEIGHTS, own.base)
        else:
            own.base = choice(coder, _BASE_CHANGES[BASE_LEVELS - 1 - before : 2 * BASE_LEVELS - 1 - before], own.base)
        own.is_fine = False
        set_base(own.base, own.levels)


@routine
def set_base(base: int, levels: Grid) -> None:
    """Speech falls with frequency, but what is faint is mostly a flat noise floor."""
    steepness_q2 = clamp(base - _FLAT_BASE, 0, 4)
    for slot in range(SLOTS):
        for band in range(BANDS):
            levels[slot, band] = LOWEST_BASE + _BASE_STEP * base + (_TILT[band] * steepness_q2 >> 2)


@routine
def base_for(rise: int) -> int:
    """The base level that lies so far over base 0."""
    return clamp((rise + _BASE_STEP // 2) // _BASE_STEP, 0, BASE_LEVELS - 1)


@routine
def code_pass(coder: Coder, table: Table, index: int, part: int, top: Top) -> None:
    """Move each cell of the part's grid by a number of steps. The same band's number a slot earlier foretells it."""
    own = top.parts[part]
    if own.base <= 0 or coder.exhausted:
        return
    bands, slots = PASSES[index, 0], PASSES[index, 1]
    for slot in range(slots):
        for band in range(bands):
            weights = _STEP_WEIGHTS[index, step_context(table, top, part, slots, slot, band)]
            steps = choice(coder, weights, own.steps[slot, band] + MOST_STEPS) - MOST_STEPS
            if coder.exhausted:
                return
            own.steps[slot, band] = steps
            for fine_slot in range(slot * SLOTS // slots, (slot + 1) * SLOTS // slots):
                for fine_band in range(band * BANDS // bands, (band + 1) * BANDS // bands):
                    own.levels[fine_slot, fine_band] += steps * PASSES[index, 2]
    own.is_fine = own.is_fine or slots == SLOTS


@inlined
def step_context(table: Table, top: Top, part: int, slots: int, slot: int, band: int) -> int:
    if slot:
        return clamp(top.parts[part].steps[slot - 1, band], -2, 2) + 2
    if part >= table.channels and top.parts[part - table.channels].base > 0:
        return clamp(top.parts[part - table.channels].steps[slots - 1, band], -2, 2) + 2
    return CONTEXTS - 1

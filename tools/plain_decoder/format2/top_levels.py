"""How loud the top band is in each part: "Levels" in docs/format2.md."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product

from ..arithmetic import clamp
from ..header import Header
from ..range_decoder import Exhausted, RangeDecoder
from ..tables import read_list, read_rows

SLOTS = 4
BANDS = 16
TOP_BASES = read_list("format2", "top_bases")
TOP_BASE_CHANGES = read_list("format2", "top_base_changes")
TOP_TILT = read_list("format2", "top_tilt")
TOP_PASSES = read_rows("format2", "top_passes")
TOP_STEPS = read_rows("format2", "top_steps")


@dataclass
class Grid:
    base: int | None = None  # unless it was read
    levels: list[list[int]] = field(default_factory=list)  # by slot and band
    fine: bool = False
    moves: list[list[int]] = field(default_factory=list)  # of the latest pass


def read_grids(data: bytes, headers: list[Header], channels: int) -> list[Grid]:
    reader = RangeDecoder(data)
    grids = [Grid() for _ in headers]
    earlier = [Grid()] * channels + grids[:-channels]
    with suppress(Exhausted):
        for header, grid, before in zip(headers, grids, earlier, strict=True):
            if header.has_envelope:
                read_base(reader, grid, before)
        for number in range(len(TOP_PASSES)):
            for grid, before in zip(grids, earlier, strict=True):
                if grid.base:
                    read_pass(reader, number, grid, before)
    return grids


def read_base(reader: RangeDecoder, grid: Grid, before: Grid) -> None:
    if before.base is None:
        grid.base = reader.choice(TOP_BASES)
    else:
        grid.base = reader.choice([TOP_BASE_CHANGES[23 + base - before.base] for base in range(24)])
    steepness = min(max(grid.base - 6, 0), 4)
    grid.levels = [[1280 + 192 * grid.base + (tilt * steepness >> 2) for tilt in TOP_TILT] for _ in range(SLOTS)]


def read_pass(reader: RangeDecoder, number: int, grid: Grid, before: Grid) -> None:
    columns, rows, step = TOP_PASSES[number]
    above = before.moves[-1] if before.base else None
    grid.moves = []
    for row in range(rows):
        moves = []
        for column in range(columns):
            context = clamp(above[column], -2, 2) + 2 if above else 5
            moves.append(reader.choice(TOP_STEPS[6 * number + context]) - 7)
            slots = range(row * SLOTS // rows, (row + 1) * SLOTS // rows)
            for slot, band in product(slots, range(column * BANDS // columns, (column + 1) * BANDS // columns)):
                grid.levels[slot][band] += step * moves[-1]
        grid.moves.append(moves)
        above = moves
    grid.fine |= rows == SLOTS

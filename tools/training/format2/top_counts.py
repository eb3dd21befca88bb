"""Counting the top band's symbols, as the encoder would choose them if it had no end of bytes."""

from typing import Annotated

from ringlet.arrays import Integers
from ringlet.encoder.format2.top_analysis import TopPowers, choose_base, choose_steps
from ringlet.format.range_coder import Coder, start_writing
from ringlet.format2.table import Table
from ringlet.format2.top_levels import (
    BASE_LEVELS,
    CONTEXTS,
    MOST_STEPS,
    PASSES,
    Top,
    code_bases,
    code_pass,
    step_context,
)
from ringlet.kernels import Record, Records, kernel, local_record


class TopCounts(Record):
    bases: Annotated[Integers, BASE_LEVELS]
    base_changes: Annotated[Integers, 2 * BASE_LEVELS - 1]
    steps: Annotated[Integers, len(PASSES), CONTEXTS, 2 * MOST_STEPS + 1]


@kernel
def count_top_symbols(table: Table, powers: Records[TopPowers], counts: TopCounts) -> None:
    """Of one packet of one channel, all of whose parts have envelopes."""
    top = local_record(Top)
    coder = local_record(Coder)
    start_writing(coder)
    for part in range(len(powers)):
        choose_base(powers[part], top.parts[part])
        counts.bases[top.parts[part].base] += 1
        if part:
            counts.base_changes[top.parts[part].base - top.parts[part - 1].base + BASE_LEVELS - 1] += 1
    code_bases(coder, table, top)
    for index in range(len(PASSES)):
        for part in range(len(powers)):
            own = top.parts[part]
            choose_steps(index, powers[part], own)
            code_pass(coder, table, index, part, top)
            if own.base:
                for slot in range(PASSES[index, 1]):
                    for band in range(PASSES[index, 0]):
                        context = step_context(table, top, part, PASSES[index, 1], slot, band)
                        counts.steps[index, context, own.steps[slot, band] + MOST_STEPS] += 1

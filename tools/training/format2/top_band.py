"""The weights of the top band's symbols."""

from collections.abc import Sequence

from ringlet.arrays import Integers, Pcm
from ringlet.encoder.format2.files import allocated_packets, packet_plan_for
from ringlet.format.header import UNVOICED
from ringlet.format2.table import Table
from ringlet.format2.top_levels import MOST_STEPS
from ringlet.mode import Mode
from ringlet.settings import Settings

from .counts import weights_of
from .top_counts import TopCounts, count_top_symbols

_MODE = Mode("full", 2, frames=2)


def train_top_band(clips: Sequence[Pcm]) -> dict[str, Integers]:
    table, counts, plan = Table.new(), TopCounts.new(), packet_plan_for(_MODE, Settings(24, constant=True))
    table.channels, table.frames = 1, _MODE.frames
    for header in table.headers:
        header.kind = UNVOICED
    for clip in clips:
        for batch in allocated_packets(plan, [clip], _MODE):
            for first in range(0, batch.count, _MODE.frames):
                count_top_symbols(table, batch.tops[first : first + _MODE.frames], counts)
    # Other recordings are fainter, or have nothing over 16 kHz, so no symbol is left very dear.
    steps = counts.steps + counts.steps.sum(axis=2, keepdims=True) / 400
    return {
        "top_bases": weights_of(counts.bases + counts.bases.mean() / 3, smoothing=1.5),
        "top_base_changes": weights_of(counts.base_changes),
        "top_steps": weights_of(steps).reshape(-1, 2 * MOST_STEPS + 1),
    }

"""Format 2's block diagram for a file, which goes a batch of whole packets at a time.

Each batch is analysed, is granted its bytes, is coded, and is protected. The coding may run in any thread.
"""

from typing import Annotated

from ...arrays import Floats, Pcm
from ...format.band import load_band
from ...format.frame import Frame
from ...kernels import Record, Records, kernel, routine
from ..analysis.frame import Analysis
from ..config import load_config
from ..pursuit.search import Pursuit
from ..pursuit.trials import write_atoms
from ..rate_control.allocation import fit_budget, set_relative_snrs
from ..rate_control.demand import Demand
from ..rate_control.look_ahead import BATCH_FRAMES
from .assembly import Assembler, LongPacket, assemble
from .intake import Intake, Notes, take_frames
from .plan import PacketPlan
from .protection import Protector, protect
from .top_analysis import TopPowers


class PacketBatch(Record):
    count: int  # parts
    analyses: Annotated[Records[Analysis], BATCH_FRAMES]
    demands: Annotated[Records[Demand], BATCH_FRAMES]
    notes: Annotated[Records[Notes], BATCH_FRAMES]
    tops: Annotated[Records[TopPowers], BATCH_FRAMES]
    packets: Annotated[Records[LongPacket], BATCH_FRAMES]


class PacketCoder(Record):
    """Scratch space. Any one gives the same bytes for a batch."""

    frames: Annotated[Records[Frame], BATCH_FRAMES]
    pursuit: Pursuit
    assembler: Assembler


@kernel
def analyse_packets(plan: PacketPlan, samples: Pcm, pitch_hints: Floats, intake: Intake, batch: PacketBatch) -> None:
    """`samples` have their channels side by side, and follow those of the batch before. Each frame has a hint."""
    batch.count = len(pitch_hints) * plan.layout.channels
    take_frames(plan, samples, pitch_hints, intake, batch.analyses, batch.demands, batch.notes, batch.tops)


@kernel
def code_packets(plan: PacketPlan, coder: PacketCoder, batch: PacketBatch) -> None:
    parts = plan.layout.frames * plan.layout.channels
    group = parts if plan.parts.budget.is_constant else batch.count
    for first in range(0, batch.count, group):
        end = first + group
        share_out(plan, batch.analyses[first:end], batch.demands[first:end], coder.pursuit, coder.frames[first:end])
    coder.assembler.owed = 0
    for first in range(0, batch.count, parts):
        end = first + parts
        packet = batch.packets[first // parts]
        demands = batch.demands[first:end]
        assemble(
            plan,
            batch.analyses[first:end],
            demands,
            batch.notes[first:],
            batch.tops[first:end],
            coder.frames[first:end],
            coder.assembler,
            packet,
        )


@kernel
def protect_packets(plan: PacketPlan, protector: Protector, batch: PacketBatch) -> None:
    for index in range(batch.count // (plan.layout.frames * plan.layout.channels)):
        protect(plan, 0, protector, batch.packets[index])


@routine
def share_out(
    plan: PacketPlan, analyses: Records[Analysis], demands: Records[Demand], pursuit: Pursuit, frames: Records[Frame]
) -> None:
    """Choose the atoms of parts that have their bytes between them, and share those again by the true demands."""
    band = load_band(plan.layout.rate)
    config = load_config(plan.layout.rate)
    budget = plan.parts.budget
    if budget.is_constant:
        set_relative_snrs(plan.parts.tuning, demands)
        fit_budget(demands, int(budget.mean_bytes * len(demands)), 0, budget.most_bytes)
    granted = 0
    for part in range(len(demands)):
        granted += demands[part].length
        write_atoms(band, config, plan.parts, analyses[part], pursuit, frames[part], demands[part])
    fit_budget(demands, granted, 0, budget.most_bytes)

"""The encoder's block diagram for a file, which goes a second at a time.

Each batch is analysed, waits in the look-ahead unless the rate is constant, is coded, and is packed. The coding needs
nothing of other batches, so it may run in any thread.
"""

from typing import Annotated

from ..arrays import Floats, Pcm
from ..format.band import Band
from ..format.frame import Frame
from ..kernels import Record, Records, kernel
from .analysis.frame import Analyser, Analysis
from .config import Config
from .packing.packer import Packer, pack
from .packing.packet import Packet
from .pipeline import fill_packet, foresee
from .plan import Plan
from .pursuit.search import Pursuit
from .pursuit.trials import write_atoms
from .rate_control.allocation import aim_constant, fit_budget
from .rate_control.demand import Demand
from .rate_control.look_ahead import BATCH_FRAMES
from .trellis import Trellis


class Batch(Record):
    count: int  # frames
    analyses: Annotated[Records[Analysis], BATCH_FRAMES]
    demands: Annotated[Records[Demand], BATCH_FRAMES]
    packets: Annotated[Records[Packet], BATCH_FRAMES]


class BatchCoder(Record):
    """Scratch space. Any one gives the same bytes for a batch."""

    frames: Annotated[Records[Frame], BATCH_FRAMES]
    pursuit: Pursuit
    trellis: Trellis


@kernel
def analyse_batch(
    band: Band, config: Config, plan: Plan, samples: Pcm, pitch_hints: Floats, analyser: Analyser, batch: Batch
) -> None:
    """`samples` are whole frames, with a hint for each, and follow those of the batch before."""
    batch.count = len(pitch_hints)
    for index in range(batch.count):
        analysis = batch.analyses[index]
        analysis.samples[: band.samples] = samples[index * band.samples : (index + 1) * band.samples]
        analysis.pitch_hint = pitch_hints[index]
        foresee(band, config, plan, analyser, analysis, batch.demands[index])


@kernel
def code_batch(band: Band, config: Config, plan: Plan, coder: BatchCoder, batch: Batch) -> None:
    demands = batch.demands[: batch.count]
    if plan.budget.is_constant:
        aim_constant(plan.budget.most_bytes, demands)
    granted = 0
    for index in range(batch.count):
        granted += demands[index].length
        write_atoms(band, config, plan, batch.analyses[index], coder.pursuit, coder.frames[index], demands[index])
    fit_budget(demands, granted, plan.budget.least_bytes, plan.budget.most_bytes)  # now by the true demands
    for index in range(batch.count):
        analysis = batch.analyses[index]
        length = demands[index].length
        fill_packet(band, config, plan, analysis, length, coder.trellis, coder.frames[index], batch.packets[index])


@kernel
def pack_batch(band: Band, plan: Plan, packer: Packer, batch: Batch) -> None:
    for index in range(batch.count):
        pack(band, plan, batch.analyses[index], packer, batch.packets[index])

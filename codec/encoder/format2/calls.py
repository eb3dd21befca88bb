"""Format 2's block diagram for a call: a packet's worth of samples in, the packet out."""

from typing import Annotated

from ...arrays import Floats, Pcm
from ...format.band import load_band
from ...format.frame import Frame
from ...format2.limits import MAX_PARTS
from ...kernels import Record, Records, kernel
from ..analysis.frame import Analysis
from ..config import load_config
from ..pursuit.search import Pursuit
from ..pursuit.trials import write_atoms
from ..rate_control.demand import Demand
from ..rate_control.live import RateControl, aim_live, spend_live
from .assembly import Assembler, LongPacket, assemble
from .batches import share_out
from .intake import Intake, Notes, take_frames
from .plan import PacketPlan
from .protection import Protector, protect
from .top_analysis import TopPowers


class PacketEncoder(Record):
    """It starts at all zeros. `plan_packets` sets its plan, and may change all but its band and channels later."""

    plan: PacketPlan
    intake: Intake
    rate_control: RateControl
    protector: Protector
    packet: LongPacket  # the latest
    # Scratch space.
    analyses: Annotated[Records[Analysis], MAX_PARTS]
    demands: Annotated[Records[Demand], MAX_PARTS]
    notes: Annotated[Records[Notes], MAX_PARTS]
    tops: Annotated[Records[TopPowers], MAX_PARTS]
    frames: Annotated[Records[Frame], MAX_PARTS]
    pursuit: Pursuit
    assembler: Assembler


@kernel
def encode_call_packet(samples: Pcm, pitch_hints: Floats, encoder: PacketEncoder) -> int:
    """Make `encoder.packet`, and return its length. There is a hint for each of its frames."""
    plan = encoder.plan
    parts = plan.layout.frames * plan.layout.channels
    analyses, demands, frames = encoder.analyses[:parts], encoder.demands[:parts], encoder.frames[:parts]
    take_frames(plan, samples, pitch_hints, encoder.intake, analyses, demands, encoder.notes, encoder.tops)
    if plan.parts.budget.is_constant:
        share_out(plan, analyses, demands, encoder.pursuit, frames)
    else:
        band = load_band(plan.layout.rate)
        config = load_config(plan.layout.rate)
        for part in range(parts):
            aim_live(plan.parts.tuning, plan.parts.budget, encoder.rate_control, demands[part])
            write_atoms(band, config, plan.parts, analyses[part], encoder.pursuit, frames[part], demands[part])
            spend_live(plan.parts.tuning, plan.parts.budget, encoder.rate_control, demands[part])
    assemble(plan, analyses, demands, encoder.notes, encoder.tops[:parts], frames, encoder.assembler, encoder.packet)
    protect(plan, 0, encoder.protector, encoder.packet)
    return encoder.packet.length

"""The encoder's block diagram for a call: a frame in, its packet out."""

from typing import Annotated

from ..arrays import Pcm
from ..format.band import load_band
from ..format.frame import Frame
from ..kernels import Record, Records, kernel
from .analysis.frame import Analyser, Analysis
from .config import load_config
from .options import Options
from .packing.packer import Packer, pack
from .packing.packet import Packet
from .pipeline import fill_packet, foresee
from .plan import Plan, make_plan
from .pursuit.search import Pursuit
from .pursuit.trials import write_atoms
from .rate_control.allocation import aim_constant
from .rate_control.demand import Demand
from .rate_control.live import RateControl, aim_live, spend_live
from .trellis import Trellis


class CallEncoder(Record):
    """It starts at all zeros, and then `configure_call` is called."""

    rate: int  # that is coded
    plan: Plan
    analyser: Analyser
    rate_control: RateControl
    packer: Packer
    packet: Packet  # the latest
    # Scratch space.
    analysis: Analysis
    demands: Annotated[Records[Demand], 1]
    frame: Frame
    pursuit: Pursuit
    trellis: Trellis


@kernel
def configure_call(rate: int, options: Options, encoder: CallEncoder) -> None:
    """Before the first frame, and again between any two with other options."""
    encoder.rate = rate
    make_plan(load_config(rate), options, encoder.plan)


@kernel
def encode_call_frame(samples: Pcm, pitch_hint: float, encoder: CallEncoder) -> int:
    """Make `encoder.packet`, and return its length."""
    band = load_band(encoder.rate)
    config = load_config(encoder.rate)
    plan, analysis, frame = encoder.plan, encoder.analysis, encoder.frame
    demand = encoder.demands[0]
    analysis.samples[: band.samples] = samples[: band.samples]
    analysis.pitch_hint = pitch_hint

    foresee(band, config, plan, encoder.analyser, analysis, demand)
    if plan.budget.is_constant:
        aim_constant(plan.budget.most_bytes, encoder.demands)
    else:
        aim_live(plan.tuning, plan.budget, encoder.rate_control, demand)
    write_atoms(band, config, plan, analysis, encoder.pursuit, frame, demand)
    if not plan.budget.is_constant:
        spend_live(plan.tuning, plan.budget, encoder.rate_control, demand)
    fill_packet(band, config, plan, analysis, demand.length, encoder.trellis, frame, encoder.packet)
    pack(band, plan, analysis, encoder.packer, encoder.packet)
    return encoder.packet.length

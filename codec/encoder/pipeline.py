"""The steps that files and calls share. `calls.py` takes a frame through them at once, and `batches.py` in turns."""

from ..format.band import Band
from ..format.frame import Frame
from ..format.header import SILENCE, code_header
from ..format.range_coder import Coder, start_writing
from ..kernels import local_record, routine
from .analysis.frame import Analyser, Analysis, analyse
from .config import Config
from .high_voice import guard_valleys
from .packing.packer import close_frame
from .packing.packet import Packet
from .plan import Plan
from .rate_control.demand import Demand, demand_exactly, estimate_demand
from .trellis import Trellis, refine


@routine
def foresee(band: Band, config: Config, plan: Plan, analyser: Analyser, analysis: Analysis, demand: Demand) -> None:
    """Analyse a frame, and estimate the bits that it will ask for."""
    analyse(band, config, plan, analyser, analysis)
    coder = local_record(Coder)
    start_writing(coder)
    code_header(coder, band, analysis.header)  # to learn its size
    if analysis.header.kind == SILENCE:
        demand_exactly(8, demand)
    else:
        estimate_demand(band, plan.tuning, analysis.header, analysis.envelope, analysis.period_q3, demand)


@routine
def fill_packet(
    band: Band,
    config: Config,
    plan: Plan,
    analysis: Analysis,
    length: int,
    trellis: Trellis,
    frame: Frame,
    packet: Packet,
) -> None:
    """Refine a frame whose atoms are written, until it is `length` bytes long."""
    guard_valleys(band, plan.tuning, analysis.period_q3, trellis.goal)
    refine(band, config, plan.tuning, frame, analysis.remainder, 8 * length, trellis)
    close_frame(band, frame, length, plan.budget.most_bytes, packet)

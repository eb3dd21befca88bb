"""From a coded frame to the packet that is sent."""

from ...format.band import Band
from ...format.frame import Frame
from ...format.header import usable_length
from ...format.range_coder import finish
from ...kernels import Record, routine
from ..analysis.frame import Analysis
from ..plan import Plan
from .dtx import Dtx, start_dtx, thin_out
from .fec import Fec, add_spare
from .packet import Packet


class Packer(Record):
    has_dtx: bool  # at the last frame
    dtx: Dtx
    fec: Fec


@routine
def close_frame(band: Band, frame: Frame, length: int, most: int, packet: Packet) -> None:
    """Cut or pad what was written to `length`, but never into the header."""
    coder = frame.coder
    written = min(finish(coder), most)
    for position in range(written, length):
        coder.octets[position] = 0
    packet.length = usable_length(coder, band, frame.header, length, written)
    packet.octets[: packet.length] = coder.octets[: packet.length]


@routine
def pack(band: Band, plan: Plan, analysis: Analysis, packer: Packer, packet: Packet) -> None:
    """It must see every packet of its stream, in order."""
    if plan.dtx and not packer.has_dtx:
        start_dtx(packer.dtx)
    packer.has_dtx = plan.dtx
    if plan.dtx:
        thin_out(band, analysis, packer.dtx, packet)
    add_spare(plan.budget, packer.fec, packet)

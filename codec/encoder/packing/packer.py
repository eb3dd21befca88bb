"""From a coded frame to the packet that is sent."""

from ...format.band import Band
from ...format.frame import Frame
from ...format.header import LOST, FrameHeader, code_header, usable_length
from ...format.range_coder import Coder, finish, start_writing
from ...kernels import Record, local_record, routine
from ..analysis.frame import Analysis
from ..plan import Plan
from .dtx import Dtx, is_paused
from .fec import Fec, add_spare
from .packet import Packet


class Packer(Record):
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
    if is_paused(band, plan.dtx, analysis, packer.dtx):
        _write_sid(band, packer.dtx.header, packet)
    add_spare(plan.budget, packer.fec, packet)


@routine
def _write_sid(band: Band, header: FrameHeader, packet: Packet) -> None:
    packet.length = 0
    if header.kind != LOST:
        coder = local_record(Coder)
        start_writing(coder)
        code_header(coder, band, header)
        packet.length = finish(coder)
        packet.octets[: packet.length] = coder.octets[: packet.length]

"""FEC: which packets carry a spare, the start of the packet before, and how long it is."""

from ...arrays import Octets
from ...format.redundancy import MARK, OVERHEAD
from ...kernels import Record, copy_record, local_record, routine
from ..rate_control.budget import Budget
from .packet import Packet

_WORTH_SENDING = 12
"""A spare shorter than this holds little more than a header, and is no better than concealment."""
_SAVINGS_FRAMES = 10
_LOUD = 0.8
"""A frame that took this share of the mean size is loud enough to be missed."""


class Fec(Record):
    previous: Packet  # without its own spare
    saved: float  # bytes, towards the spares of VBR


@routine
def add_spare(budget: Budget, fec: Fec, packet: Packet) -> None:
    """It must see every packet of its stream, in order."""
    previous = local_record(Packet)
    copy_record(fec.previous, previous)
    copy_record(packet, fec.previous)
    if not budget.spare_bytes or packet.length < budget.least_bytes:  # in CBR, only a pause has shorter packets
        return
    if budget.is_constant:
        length = int(budget.spare_bytes) - OVERHEAD
        if previous.length < length:  # with too little to repeat, the spare reads as a lost frame
            for position in range(length):
                previous.octets[position] = MARK
    else:
        length = _spend_savings(budget, previous.length, packet.length, fec)
    if length:
        _join(previous.octets[:length], packet)


@routine
def _spend_savings(budget: Budget, previous: int, own: int, fec: Fec) -> int:
    """The spare's length, or 0. A steady allowance of bytes is saved up through quiet frames for the loud ones."""
    allowance = budget.spare_bytes
    fec.saved = min(fec.saved + allowance, 2 * _SAVINGS_FRAMES * allowance + _WORTH_SENDING)
    length = min(previous, min(int(fec.saved), budget.packet_bytes - own) - OVERHEAD)
    matters = previous >= _LOUD * budget.mean_bytes or fec.saved > _SAVINGS_FRAMES * allowance
    if not own or not matters or length < max(min(previous, _WORTH_SENDING), 2):
        return 0
    fec.saved -= length + OVERHEAD
    return length


@routine
def _join(spare: Octets, packet: Packet) -> None:
    end = OVERHEAD + packet.length
    packet.octets[OVERHEAD:end] = packet.octets[: packet.length]
    packet.octets[end : end + len(spare)] = spare
    packet.octets[0] = MARK
    packet.octets[1] = packet.length
    packet.length = end + len(spare)

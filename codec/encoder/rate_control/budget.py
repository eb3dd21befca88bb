"""The bytes that the options give to a frame."""

from ...format.limits import FRAMES_PER_SECOND, MAX_PACKET_BYTES
from ...format.redundancy import OVERHEAD
from ...kernels import Record, routine
from ..options import Options

_LEAST_OWN_BYTES = 8  # that FEC leaves a frame: room for the longest header


class Budget(Record):
    is_constant: bool  # CBR in place of VBR
    channels: int  # whose frames take turns at it
    mean_bytes: float  # of a frame's own
    heard_bytes: float  # for which the envelope's detail is chosen: fewer, if a spare will often stand in
    least_bytes: int
    most_bytes: int
    spare_bytes: float  # for FEC, on average
    packet_bytes: int  # the most for both together


@routine
def frame_bytes(kbps: float) -> float:
    return kbps * 125 / FRAMES_PER_SECOND


@routine
def set_budget(options: Options, budget: Budget) -> None:
    budget.is_constant = options.constant
    budget.channels = 1
    budget.packet_bytes = min(options.max_bytes, MAX_PACKET_BYTES)
    whole = min(frame_bytes(options.kbps), budget.packet_bytes)
    spare = min(whole * min(options.redundancy / options.kbps, 0.5), whole - _LEAST_OWN_BYTES)
    if options.constant:
        budget.spare_bytes = int(spare) if spare >= OVERHEAD + 1 else 0
        budget.mean_bytes = budget.least_bytes = budget.most_bytes = int(whole) - int(budget.spare_bytes)
    else:
        budget.spare_bytes = spare
        budget.mean_bytes = whole - spare
        budget.least_bytes = 0
        budget.most_bytes = budget.packet_bytes
    budget.heard_bytes = budget.mean_bytes

"""The bytes that the settings give to a frame."""

from ..compiling.records import Record
from ..format.limits import FRAMES_PER_SECOND, MAX_PACKET_BYTES
from ..format.redundancy import OVERHEAD
from ..settings import Settings

CBR, LIVE_VBR, FILE_VBR = range(3)
_LEAST_OWN_BYTES = 8  # that FEC leaves a frame: room for the longest header


class Budget(Record):
    mode: int  # one of those above
    mean_bytes: float  # of a frame's own
    least_bytes: int
    most_bytes: int
    spare_bytes: float  # for FEC, on average
    packet_bytes: int  # the most for both together


def frame_bytes(kbps: float) -> float:
    return float(kbps) * 125 / FRAMES_PER_SECOND


def set_budget(budget: Budget, settings: Settings, is_live: bool) -> None:
    cap = budget.packet_bytes = min(int(settings.max_bytes), MAX_PACKET_BYTES)
    whole = min(frame_bytes(settings.kbps), cap)
    spare = min(whole * float(settings.redundancy / settings.kbps), whole - _LEAST_OWN_BYTES)
    if settings.constant:
        budget.mode, budget.spare_bytes = CBR, int(spare) if spare >= OVERHEAD + 1 else 0
        budget.mean_bytes = budget.least_bytes = budget.most_bytes = int(whole) - int(budget.spare_bytes)
    else:
        budget.mode, budget.spare_bytes = LIVE_VBR if is_live else FILE_VBR, spare
        budget.mean_bytes, budget.least_bytes, budget.most_bytes = whole - spare, 0, cap

"""What the options come to in format 2: how a packet's bytes go to its parts, its top band and its spares."""

from ...format.limits import FRAMES_PER_SECOND, MAX_PACKET_BYTES
from ...format2.layout import Layout
from ...format2.limits import LONGEST_PACKET, MAX_LAG
from ...kernels import Record, copy_record, kernel
from ..config import load_config
from ..options import Options
from ..plan import Plan, choose_effort, choose_tuning
from ..rate_control.budget import frame_bytes

_LEAST_OWN_BYTES = 8  # that spares leave a part: room for its header
_TOP_SHARE, _RICH_TOP_SHARE, _RICH_BYTES = 0.19, 0.3, 60
"""The top band's share of a part's bytes, and of those over a number at which the wide band has little to gain."""
_BYTES_FOR_TWO_SPARES, _BYTES_FOR_FOUR_SPARES = 22, 64  # of a part. Shorter spares do worse than fewer
_HEARD_WITH_SPARES = 0.6  # a spare pays for the whole header, so a coarser envelope leaves it more atoms


class PacketPlan(Record):
    layout: Layout
    parts: Plan  # its budget is for one part
    # A packet's bytes, on average.
    whole_bytes: float
    own_bytes: float  # all but the spares
    top_bytes: float
    most_bytes: int  # of any packet
    lag: int  # of the farthest spare, in packets
    spares: int


@kernel
def plan_packets(layout: Layout, options: Options, plan: PacketPlan) -> None:
    copy_record(layout, plan.layout)
    parts = layout.frames * layout.channels
    plan.most_bytes = min(options.max_bytes, LONGEST_PACKET)
    plan.whole_bytes = min(frame_bytes(options.kbps) * layout.frames, plan.most_bytes)
    if options.constant:
        plan.whole_bytes = int(plan.whole_bytes)
    spare_bytes = min(
        plan.whole_bytes * min(options.redundancy / options.kbps, 0.5), plan.whole_bytes - parts * _LEAST_OWN_BYTES
    )
    plan.own_bytes = plan.whole_bytes - max(spare_bytes, 0.0)
    own = plan.own_bytes / parts
    rich = max(own - _RICH_BYTES, 0.0)
    plan.top_bytes = parts * (_TOP_SHARE * (own - rich) + _RICH_TOP_SHARE * rich) if layout.has_top else 0.0

    plan.lag = min(max(int(options.reach * FRAMES_PER_SECOND + 0.01) // layout.frames, 1), MAX_LAG // layout.frames)
    if spare_bytes >= parts * _BYTES_FOR_FOUR_SPARES and plan.lag >= 4:
        plan.spares = 4
    elif spare_bytes >= parts * _BYTES_FOR_TWO_SPARES and plan.lag >= 2:
        plan.spares = 2
    else:
        plan.spares = spare_bytes >= 3

    budget = plan.parts.budget
    budget.is_constant = options.constant
    budget.channels = layout.channels
    budget.mean_bytes = (plan.own_bytes - plan.top_bytes) / parts
    budget.heard_bytes = budget.mean_bytes * (_HEARD_WITH_SPARES if plan.spares else 1.0)
    budget.most_bytes = min(plan.most_bytes, MAX_PACKET_BYTES)
    config = load_config(layout.rate)
    choose_tuning(config, options.kbps, plan.parts.tuning)
    choose_effort(config, options.effort, budget.mean_bytes / frame_bytes(1.0), plan.parts.effort)
    plan.parts.dtx = options.dtx

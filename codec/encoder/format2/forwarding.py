"""A relay's block diagram: a packet in, and out again shorter and with new spares. No audio is decoded."""

from ...arrays import Bytes
from ...format.header import SILENCE
from ...format.limits import WIDE_RATE
from ...format2.layout import Layout
from ...format2.limits import LONGEST_PACKET
from ...format2.packet import Lead, take_strand
from ...kernels import Record, copy_record, kernel, local_record, routine
from ..config import load_config
from ..options import Options
from ..rate_control.budget import Budget
from ..rate_control.demand import SNR_STEPS, Demand, demand_exactly
from ..rate_control.live import RateControl, aim_live, spend_live
from .assembly import LongPacket
from .cutting import Cutter, read_packet_demand, take_own
from .plan import PacketPlan, plan_packets
from .protection import Protector, expect_frames, is_kept, keep, protect

_MEAN_PACKETS = 200


class Forwarder(Record):
    """Of one stream. It starts at all zeros."""

    packets: int  # how many the mean is over
    mean_length: float  # before cutting
    rate_control: RateControl
    protector: Protector
    packet: LongPacket  # the latest
    # Scratch space.
    plan: PacketPlan
    lead: Lead
    cutter: Cutter


@kernel
def forward_packet(packet: bytes, start: int, options: Options, keeps_spares: bool, forwarder: Forwarder) -> int:
    """Make `forwarder.packet`, and return its length, or 0 if it has no layout. `start` numbers its first frame."""
    plan, protector, lead, own = forwarder.plan, forwarder.protector, forwarder.lead, forwarder.packet
    _take_source(packet, forwarder.cutter, own)
    copy_record(forwarder.cutter.contents.lead, lead)
    if not lead.table.frames:
        return 0
    _plan_for(lead, options, plan)
    protector.start = start
    expect_frames(lead.table.frames, protector)
    if keeps_spares or not lead.table.length:  # bytes after a table that was cut short would be read as more of it
        keep(0, own, protector)  # in case it is told to protect the next
        own.length = _share_out(plan, packet, lead.length, forwarder)
        own.octets[: own.length] = packet[: own.length]
    else:
        own.length = _share_out(plan, own.octets[: own.length], own.lead, forwarder)
        rescued_lag = _rescue(plan, packet, forwarder) if plan.spares else 0
        protect(plan, rescued_lag, protector, own)
    return own.length


@routine
def _take_source(packet: Bytes, cutter: Cutter, source: LongPacket) -> None:
    take_own(packet, True, cutter.contents, source)
    lead = cutter.contents.lead
    source.is_paused = not lead.table.length or (lead.first_body < 0 and lead.table.headers[0].kind != SILENCE)
    source.has_news = True  # if it were dropped, the receiver would count a loss


@routine
def _plan_for(lead: Lead, options: Options, plan: PacketPlan) -> None:
    layout = local_record(Layout)
    layout.rate, layout.channels, layout.frames = lead.table.rate, lead.table.channels, lead.table.frames
    layout.has_top = lead.wrappers.has_top and lead.table.rate == WIDE_RATE
    plan_packets(layout, options, plan)


@routine
def _share_out(plan: PacketPlan, packet: Bytes, least: int, forwarder: Forwarder) -> int:
    """The length to cut it to. The encoder's rate control decides, as if each part asked for an equal share."""
    parts = plan.layout.frames * plan.layout.channels
    tuning = load_config(plan.layout.rate).tuning
    budget = local_record(Budget)
    demand = local_record(Demand)
    budget.channels, budget.mean_bytes, budget.most_bytes = plan.layout.channels, plan.own_bytes / parts, LONGEST_PACKET
    if _has_room(plan, len(packet), forwarder):
        demand_exactly(8 * len(packet), demand)
    else:
        read_packet_demand(packet, forwarder.cutter, demand)
    demand.level = demand.level if demand.level else tuning.typical_level  # not every packet tells one
    for step in range(SNR_STEPS):
        demand.bits[step] = (demand.bits[step] + 8 * (parts - 1)) // parts
    length = 0
    for _ in range(parts):
        aim_live(tuning, budget, forwarder.rate_control, demand)
        spend_live(tuning, budget, forwarder.rate_control, demand)
        length += demand.length
    return min(max(length, least), len(packet), LONGEST_PACKET)


@routine
def _has_room(plan: PacketPlan, length: int, forwarder: Forwarder) -> bool:
    """Whether the stream as it comes is within the rate, so that nothing need be cut."""
    forwarder.packets = min(forwarder.packets + 1, _MEAN_PACKETS)
    forwarder.mean_length += (length - forwarder.mean_length) / forwarder.packets
    return forwarder.mean_length <= plan.own_bytes and length <= plan.own_bytes - forwarder.rate_control.owed


@routine
def _rescue(plan: PacketPlan, packet: bytes, forwarder: Forwarder) -> int:
    """Keep the sender's spares of packets that never came. Return the lag of one that the plan's would not reach."""
    wrappers, protector, source = forwarder.lead.wrappers, forwarder.protector, forwarder.cutter.own
    beyond = 0
    for spare in range(wrappers.spares):
        lag = wrappers.lags[spare]
        if is_kept(lag, protector) or (lag > plan.lag and beyond):
            continue
        source.length = take_strand(packet, forwarder.lead, 1 + spare, source.octets)
        _take_source(source.octets[: source.length], forwarder.cutter, source)
        if not source.is_paused:
            source.length = min(source.length, max(int(plan.own_bytes), source.lead))
            keep(lag, source, protector)
            beyond = lag if lag > plan.lag else beyond
    return beyond

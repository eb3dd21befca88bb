"""Adding spares to a packet: prefixes of earlier ones. It decodes nothing."""

from typing import Annotated

import numpy as np

from ...arrays import Integers
from ...format2.dealing import deal, scatter
from ...format2.limits import LONGEST_PACKET, MAX_LAG, MAX_SPARES
from ...format2.wrappers import OWN_STRIDE, SPARE_STRIDES, Wrappers, nearer_lag, write_wrappers
from ...kernels import Record, Records, inlined, local_array, local_record, local_zeros, routine
from .assembly import LongPacket, copy_packet
from .plan import PacketPlan
from .strides import nearest_stride

_SLOTS = MAX_LAG + 1
_LEAST_BODY = 2  # bytes past its table, for each part, that a spare is given
_SAVINGS_PACKETS = 25
_FAR_FAVOUR = 0.3  # the farther of a pair is the likelier to outlast a burst, so it is the longer
_FOLLOWING = 0.6  # how closely a spare's length follows its source's
_UNREADABLE = 255
_USUAL_OWN = 16  # bytes, for choosing strides where the packet itself takes none


class Protector(Record):
    frames: int  # in each of the packets that are kept
    start: int  # the number of the first frame of the packet in hand. A relay sets it, since it may miss some
    saved: float  # bytes
    packets: Annotated[Records[LongPacket], _SLOTS]  # a ring, without their spares
    ends: Annotated[Integers, _SLOTS]  # the number of the frame after each of those; 0 for none
    sources: Annotated[Records[LongPacket], MAX_SPARES]  # scratch space


@routine
def protect(plan: PacketPlan, extra_lag: int, protector: Protector, packet: LongPacket) -> None:
    """Add the plan's spares, and the whole of the packet at any `extra_lag`. One with nothing to say becomes empty."""
    expect_frames(plan.layout.frames, protector)
    keep(0, packet, protector)
    own = protector.packets[_slot(0, protector)]
    is_constant = plan.parts.budget.is_constant and not own.is_paused
    wrappers = local_record(Wrappers)
    wanted = local_zeros(1 + MAX_SPARES, np.int64)  # by strand
    if plan.spares:
        _choose_spares(plan, is_constant, protector, wrappers, wanted)
    if extra_lag:
        _add_extra(extra_lag, protector, wrappers, wanted)
    if wrappers.spares:
        for spare in range(wrappers.spares):
            copy_packet(protector.packets[_slot(wrappers.lags[spare], protector)], protector.sources[spare])
            protector.sources[spare].length *= is_kept(wrappers.lags[spare], protector)
        most = int(plan.whole_bytes) if is_constant else plan.most_bytes
        deal_spares(own, protector.sources, wanted, most, is_constant, wrappers, packet)
    elif not own.has_news:
        packet.length = 0
    packet.length = min(packet.length, plan.most_bytes)
    allowance = plan.whole_bytes - plan.own_bytes
    spent = max(packet.length - own.length, 0)
    deepest = _SAVINGS_PACKETS * allowance
    protector.saved = min(max(protector.saved + (0.0 if own.is_paused else allowance - spent), -deepest), deepest)
    protector.start += protector.frames


@routine
def expect_frames(frames: int, protector: Protector) -> None:
    """A lag counts packets of the carrier's own length, so those of another are forgotten."""
    if frames != protector.frames:
        protector.frames = frames
        protector.ends[:] = 0


@routine
def keep(lag: int, packet: LongPacket, protector: Protector) -> None:
    """As the one so many packets before that in hand."""
    slot = _slot(lag, protector)
    copy_packet(packet, protector.packets[slot])
    protector.ends[slot] = _end(lag, protector)


@inlined
def is_kept(lag: int, protector: Protector) -> bool:
    return 0 < protector.ends[_slot(lag, protector)] == _end(lag, protector)


@inlined
def _slot(lag: int, protector: Protector) -> int:
    return (protector.start // protector.frames - lag) % _SLOTS


@inlined
def _end(lag: int, protector: Protector) -> int:
    return protector.start + (1 - lag) * protector.frames


@routine
def _choose_spares(
    plan: PacketPlan, is_constant: bool, protector: Protector, wrappers: Wrappers, wanted: Integers
) -> None:
    """Each is a share of its source, which rises and falls with the savings."""
    wrappers.lags[0] = plan.lag
    wrappers.lags[2] = (3 * plan.lag + 2) // 4
    wrappers.lags[1] = nearer_lag(wrappers.lags[0])
    wrappers.lags[3] = nearer_lag(wrappers.lags[2])
    pairs = (plan.spares + 1) // 2
    allowance = plan.whole_bytes - plan.own_bytes
    each = (allowance - 2 * pairs) / plan.spares
    urge = 1 + protector.saved / (_SAVINGS_PACKETS * allowance)
    for spare in range(plan.spares):
        source = protector.packets[_slot(wrappers.lags[spare], protector)]
        share = each if plan.spares == 1 else each * (1 - _FAR_FAVOUR if spare % 2 else 1 + _FAR_FAVOUR)
        if is_constant:
            wanted[1 + spare] = max(round(share), 1)
        elif is_kept(wrappers.lags[spare], protector) and not source.is_paused:
            length = round(urge * share * (1 + _FOLLOWING * (source.length / plan.own_bytes - 1)))
            least = source.lead + _LEAST_BODY * plan.layout.frames
            wanted[1 + spare] = min(max(length, least), source.length) if urge > 0 else 0
        if wanted[1 + spare]:
            wrappers.spares = spare // 2 * 2 + 2


@routine
def _add_extra(lag: int, protector: Protector, wrappers: Wrappers, wanted: Integers) -> None:
    """In a pair of its own, which takes the place of a second."""
    spare = min(wrappers.spares, MAX_SPARES - 2)
    wrappers.spares = spare + 2
    wrappers.lags[spare], wrappers.lags[spare + 1] = lag, nearer_lag(lag)
    wanted[1 + spare], wanted[2 + spare] = protector.packets[_slot(lag, protector)].length, 0


@routine
def deal_spares(
    own: LongPacket,
    sources: Records[LongPacket],
    wanted: Integers,
    most: int,
    is_constant: bool,
    wrappers: Wrappers,
    packet: LongPacket,
) -> None:
    """Make `packet` of `own` and of about the `wanted` bytes of each source. A constant packet has `most` bytes."""
    strands = 1 + wrappers.spares
    lead = wrappers.spares + own.lead
    wanted[0] = own.length - own.lead if own.takes_bytes else 0
    held = local_zeros(1 + MAX_SPARES, np.int64)  # by strand, the most bytes that there are to deal
    strides = local_zeros(1 + MAX_SPARES, np.int64)
    held[0] = wanted[0]
    strides[0] = OWN_STRIDE if own.takes_bytes else 0
    room = max(most - lead, 0)
    for spare in range(wrappers.spares):
        if wanted[1 + spare]:
            held[1 + spare] = sources[spare].length
            wrappers.spare_shares[spare] = _share_for(
                own.takes_bytes, is_constant, wanted[0], wanted[1 + spare], held[1 + spare]
            )
            strides[1 + spare] = SPARE_STRIDES[wrappers.spare_shares[spare]]

    owners = local_array(LONGEST_PACKET, np.uint8)
    counts = local_zeros(1 + MAX_SPARES, np.int64)
    length = room if is_constant else min(room, _sum(held[:strands]))
    deal(strides[:strands], LONGEST_PACKET, owners[:length])
    for position in range(length):
        strand = owners[position]
        is_over = (
            strand >= strands
            or counts[strand] == held[strand]
            or (counts[strand] >= wanted[strand] and counts[0] == held[0])
        )
        if is_over and not is_constant:
            length = position
            break
        counts[min(strand, MAX_SPARES)] += 1

    write_wrappers(wrappers, packet.octets)
    packet.octets[wrappers.spares : lead] = own.octets[: own.lead]
    packet.length = lead + length
    dealt = packet.octets[lead : packet.length]
    dealt[:] = 0
    scatter(owners[:length], own.octets[own.lead : own.length], 0, dealt)
    for spare in range(wrappers.spares):
        source = sources[spare]
        if counts[1 + spare] <= held[1 + spare]:
            scatter(owners[:length], source.octets[: source.length], 1 + spare, dealt)
        else:  # in CBR, with too little to repeat
            for position in range(length):
                dealt[position] = _UNREADABLE if owners[position] == 1 + spare else dealt[position]


@routine
def _share_for(takes_bytes: bool, is_constant: bool, own: int, wanted: int, held: int) -> int:
    """In VBR the spare must not run out before the packet's own bytes do. In CBR those must not run out at all."""
    share = nearest_stride(SPARE_STRIDES, own if takes_bytes else _USUAL_OWN, wanted)
    if is_constant:
        while share + 1 < len(SPARE_STRIDES) and OWN_STRIDE * (2 * own + 1) < SPARE_STRIDES[share] * (2 * wanted + 1):
            share += 1
    else:
        while share and OWN_STRIDE * (2 * own - 1) > SPARE_STRIDES[share] * (2 * held + 1):
            share -= 1
    return share


@routine
def _sum(values: Integers) -> int:
    total = 0
    for index in range(len(values)):
        total += values[index]
    return total

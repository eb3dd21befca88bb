"""Putting a packet together from parts whose atoms are chosen: its table, its bodies and its top band."""

from typing import Annotated

import numpy as np

from ...arrays import Integers, Octets
from ...format.band import load_band
from ...format.fixed_point import OCTAVE, clamp, log2
from ...format.frame import Frame
from ...format.header import LOST, has_atoms, has_envelope
from ...format.layers import code_layers
from ...format.limits import MAX_PACKET_BYTES
from ...format.prior import forget_atoms
from ...format.range_coder import CAPACITY, Coder, finish, start_writing
from ...format2.dealing import count_owned, deal, scatter
from ...format2.limits import LONGEST_PACKET, MAX_PARTS
from ...format2.priors import SHARE_REACH
from ...format2.table import Table, code_table, set_strides
from ...format2.top_levels import Top
from ...format2.wrappers import TOP_STRIDES, Wrappers, set_top_strides, table_start, write_wrappers
from ...kernels import Record, Records, copy_record, local_array, local_record, routine
from ..analysis.frame import Analysis
from ..config import load_config
from ..config.tuning import Tuning
from ..high_voice import guard_valleys
from ..rate_control.demand import Demand
from ..trellis import Trellis, refine
from .intake import Notes
from .plan import PacketPlan
from .strides import nearest_stride
from .top_analysis import TopPowers, write_top

_LEAST_BODY_BITS = 3
_SID_TOP_BYTES = 3


class LongPacket(Record):
    """A packet of format 2, as kernels hold one."""

    length: int
    lead: int  # the bytes up to the table's end
    takes_bytes: bool  # whether it has a body or a top band
    is_paused: bool  # all through, by DTX
    has_news: bool  # any header that was not left out
    octets: Annotated[Octets, LONGEST_PACKET]


@routine
def copy_packet(source: LongPacket, target: LongPacket) -> None:
    """Quicker than a copy of the record, nearly all of which is unused."""
    target.length, target.lead = source.length, source.lead
    target.takes_bytes, target.is_paused, target.has_news = source.takes_bytes, source.is_paused, source.has_news
    target.octets[: source.length] = source.octets[: source.length]


class Assembler(Record):
    """Scratch space, but for `owed`."""

    owed: int  # bytes by which the last packets' tables overran
    table: Table
    coder: Coder
    top: Top
    top_coder: Coder
    bodies: Annotated[Octets, LONGEST_PACKET]
    trellis: Trellis


@routine
def assemble(
    plan: PacketPlan,
    analyses: Records[Analysis],
    demands: Records[Demand],
    notes: Records[Notes],
    tops: Records[TopPowers],
    frames: Records[Frame],
    assembler: Assembler,
    packet: LongPacket,
) -> None:
    """The records are those of its parts, which have been granted their lengths as if they were of format 1."""
    table = assembler.table
    granted = _fill_table(plan, demands, notes, frames, table, packet)
    start_writing(assembler.coder)
    code_table(assembler.coder, table)
    wrappers = local_record(Wrappers)
    wrappers.has_top = plan.layout.has_top
    packet.lead = table_start(wrappers) + table.length
    strides = local_array(MAX_PARTS, np.int64)
    first = set_strides(table, strides[: len(frames)])
    packet.takes_bytes = first >= 0 or wrappers.has_top

    is_filled = plan.parts.budget.is_constant and granted > 0  # to the constant size, whatever it has to say
    allowance = _top_allowance(plan, granted, table)
    length = min(int(plan.own_bytes) if is_filled else granted + allowance - assembler.owed, plan.most_bytes)
    top_written = top_wanted = 0
    if wrappers.has_top:
        most = clamp(allowance - 1, 1, CAPACITY)
        top_written = write_top(table, tops, most + most // 4 + 1, assembler.top, assembler.top_coder)
        top_wanted = min(top_written, most)
        wrappers.top_share = nearest_stride(TOP_STRIDES, length - packet.lead - top_wanted, top_wanted)
    if first < 0 and not is_filled:
        length = packet.lead + top_wanted
    assembler.owed = max(packet.lead - length, 0) if first >= 0 and not plan.parts.budget.is_constant else 0
    packet.length = max(length, packet.lead)

    dealt = packet.octets[packet.lead : packet.length]
    owners = local_array(LONGEST_PACKET, np.uint8)
    top_strides = local_array(2, np.int64)
    set_top_strides(wrappers, first >= 0, top_strides)
    deal(top_strides, LONGEST_PACKET, owners[: len(dealt)])
    bodies = assembler.bodies[: count_owned(owners[: len(dealt)], 0)]
    _write_bodies(plan.parts.tuning, analyses, strides[: len(frames)], first, frames, assembler, bodies)
    dealt[:] = 0
    scatter(owners[: len(dealt)], bodies, 0, dealt)
    if wrappers.has_top:
        scatter(owners[: len(dealt)], assembler.top_coder.octets[:top_written], 1, dealt)
    write_wrappers(wrappers, packet.octets)
    packet.octets[table_start(wrappers) : packet.lead] = assembler.coder.octets[: table.length]


@routine
def _fill_table(
    plan: PacketPlan,
    demands: Records[Demand],
    notes: Records[Notes],
    frames: Records[Frame],
    table: Table,
    packet: LongPacket,
) -> int:
    """Return the bytes that were granted to the parts that are not paused."""
    table.rate = plan.layout.rate
    table.channels = plan.layout.channels
    table.frames = plan.layout.frames
    packet.has_news = False
    granted = first_size = 0
    for part in range(len(frames)):
        header = table.headers[part]
        table.angles[part // table.channels] = notes[part].angle
        copy_record(notes[part].sid if notes[part].is_paused else frames[part].header, header)
        granted += 0 if notes[part].is_paused else demands[part].length
        packet.has_news = packet.has_news or header.kind != LOST
        if has_atoms(header):
            size = log2(max(8 * demands[part].length - header.bits, _LEAST_BODY_BITS))
            first_size = first_size if first_size else size
            table.shares[part] = clamp((3 * (size - first_size) + OCTAVE // 2) // OCTAVE, -SHARE_REACH, SHARE_REACH)
    packet.is_paused = not granted
    return granted


@routine
def _top_allowance(plan: PacketPlan, granted: int, table: Table) -> int:
    """Half of it is steady, and half follows the bytes of the parts."""
    sids = 0
    for part in range(table.frames * table.channels):
        sids += has_envelope(table.headers[part]) and not has_atoms(table.headers[part])
    if not plan.layout.has_top:
        return 0
    if not granted:
        return 1 + _SID_TOP_BYTES * sids
    return round(plan.top_bytes * (1 + granted / (plan.own_bytes - plan.top_bytes)) / 2)


@routine
def _write_bodies(
    tuning: Tuning,
    analyses: Records[Analysis],
    strides: Integers,
    first: int,
    frames: Records[Frame],
    assembler: Assembler,
    bodies: Octets,
) -> None:
    """Fill each part's share of `bodies`. The first goes on from the table, and gives that its bytes."""
    table = assembler.table
    band = load_band(table.rate)
    config = load_config(table.rate)
    owners = local_array(LONGEST_PACKET, np.uint8)
    deal(strides, MAX_PACKET_BYTES, owners[: len(bodies)])
    bodies[:] = 0
    if first < 0:
        _close(assembler.coder, table.length)
    for part in range(len(frames)):
        if not strides[part]:
            continue
        frame = frames[part]
        start = table.length if part == first else 0
        end = start + count_owned(owners[: len(bodies)], part)
        if part == first:
            copy_record(assembler.coder, frame.coder)
        else:
            start_writing(frame.coder)
        forget_atoms(band, frame.context)
        code_layers(frame.coder, band, frame.header, frame.atoms, frame.context)
        guard_valleys(band, tuning, analyses[part].period_q3, assembler.trellis.goal)
        refine(band, config, tuning, frame, analyses[part].remainder, 8 * end, assembler.trellis)
        _close(frame.coder, end)
        scatter(owners[: len(bodies)], frame.coder.octets[start:end], part, bodies)
        if part == first:
            assembler.coder.octets[:start] = frame.coder.octets[:start]


@routine
def _close(coder: Coder, length: int) -> None:
    written = finish(coder)
    coder.octets[written : max(length, written)] = 0

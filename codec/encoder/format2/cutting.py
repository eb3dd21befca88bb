"""Making a packet of format 2 smaller without decoding its audio."""

from typing import Annotated

import numpy as np

from ...arrays import Bytes
from ...format.band import load_band
from ...format.frame import Frame
from ...format.header import has_atoms, period_q3
from ...format2.limits import LONGEST_PACKET, MAX_SPARES
from ...format2.packet import Contents, open_packet, read_part, take_strand
from ...format2.wrappers import Wrappers, table_start
from ...kernels import Record, Records, kernel, local_record, local_zeros, routine
from ..config import load_config
from ..rate_control.demand import SNR_STEPS, Demand, demand_exactly, measure_demand
from .assembly import LongPacket, copy_packet
from .protection import deal_spares

_WHOLE_STEPS = 8
"""The highest steps ask for all that there is, so that a rate above the stream's own cuts nothing."""


class Cutter(Record):
    """Scratch space."""

    contents: Contents
    frame: Frame
    own: LongPacket
    spares: Annotated[Records[LongPacket], MAX_SPARES]
    packet: LongPacket  # what is left of the latest


@kernel
def read_packet_demand(packet: Bytes, cutter: Cutter, demand: Demand) -> None:
    """How long a prefix of it must be to reach each SNR. That keeps its top band and its spares in proportion."""
    contents, lead = cutter.contents, cutter.contents.lead
    open_packet(packet, contents)
    demand_exactly(0, demand)
    if lead.wrappers.spares or not contents.length:  # a spare's worth is not in this packet, so all are cut alike
        for step in range(SNR_STEPS):
            demand.bits[step] = step
        whole = SNR_STEPS - _WHOLE_STEPS
    else:
        _add_demands(cutter, demand)
        whole = 8 * contents.length
    rest = len(packet) - lead.length if lead.first_body >= 0 or table_start(lead.wrappers) else 0
    for step in range(SNR_STEPS):
        asked = whole if step >= SNR_STEPS - _WHOLE_STEPS else min(demand.bits[step], whole)
        demand.bits[step] = 8 * lead.length + 8 * rest * asked // whole


@routine
def _add_demands(cutter: Cutter, demand: Demand) -> None:
    """Those of the bodies, with their mean level and leniency."""
    table, frame = cutter.contents.lead.table, cutter.frame
    band = load_band(table.rate)
    tuning = load_config(table.rate).tuning
    own = local_record(Demand)
    count = 0
    for part in range(table.frames * table.channels):
        if has_atoms(table.headers[part]):
            read_part(band, cutter.contents, part, frame, False)
            period = period_q3(band, frame.header)
            measure_demand(band, tuning, frame, period, frame.remainder.trim, tuning.cut_layer_height, own)
            for step in range(SNR_STEPS):
                demand.bits[step] += max(own.bits[step] - frame.header.bits, 0)
            demand.level += own.level
            demand.leniency += own.leniency
            count += 1
    demand.level //= max(count, 1)
    demand.leniency //= max(count, 1)


@kernel
def strip_packet(packet: bytes, keeps_top: bool, keeps_spares: bool, cutter: Cutter) -> int:
    """Make `cutter.packet`, and return its length."""
    lead = cutter.contents.lead
    take_own(packet, keeps_top, cutter.contents, cutter.own)
    copy_packet(cutter.own, cutter.packet)
    if not keeps_spares or not lead.wrappers.spares:
        return cutter.packet.length
    wrappers = local_record(Wrappers)
    wrappers.spares = lead.wrappers.spares
    wrappers.lags[:] = lead.wrappers.lags
    for spare in range(wrappers.spares):
        cutter.spares[spare].length = take_strand(packet, lead, 1 + spare, cutter.spares[spare].octets)
    wanted = local_zeros(1 + MAX_SPARES, np.int64)
    for spare in range(wrappers.spares):
        source = cutter.spares[spare]
        take_own(source.octets[: source.length], keeps_top, cutter.contents, source)
        wanted[1 + spare] = source.length
    deal_spares(cutter.own, cutter.spares, wanted, LONGEST_PACKET, False, wrappers, cutter.packet)
    return cutter.packet.length


@routine
def take_own(packet: Bytes, keeps_top: bool, contents: Contents, own: LongPacket) -> None:
    """The packet without its spares. `own` may be where it lies."""
    lead = contents.lead
    open_packet(packet, contents)
    start = lead.wrappers.spares if keeps_top else table_start(lead.wrappers)
    if keeps_top:
        contents.length = take_strand(packet, lead, 0, contents.bodies)
    own.lead = lead.length - start
    own.length = own.lead + contents.length
    own.takes_bytes = lead.first_body >= 0 or (keeps_top and lead.wrappers.has_top)
    own.octets[: own.lead] = packet[start : lead.length]
    own.octets[own.lead : own.length] = contents.bodies[: contents.length]

"""Taking a packet apart.

    wrappers, table | own bytes and spares, dealt
                      └ bodies and top band, dealt
                        └ each part's body, dealt

A body is what follows the header in a frame of format 1, and is as free to end at any byte.
"""

from typing import Annotated

import numpy as np

from ..arrays import Bytes, Integers, Octets
from ..format.band import Band
from ..format.frame import Frame, read_body
from ..format.header import has_atoms
from ..format.limits import MAX_PACKET_BYTES
from ..format.range_coder import CAPACITY, Coder, bits_spent, replace_from, start_reading
from ..kernels import Record, copy_record, kernel, local_array, local_record, routine
from .dealing import deal, gather
from .limits import LONGEST_PACKET, MAX_PARTS, MAX_SPARES
from .table import Table, code_table, set_strides
from .wrappers import Wrappers, read_wrappers, set_spare_strides, set_top_strides, table_start

_HEADER_BYTES = 5  # that a part is taken to have, in telling how long it is


class Lead(Record):
    """What stands before the bytes that are dealt."""

    wrappers: Wrappers
    table: Table
    coder: Coder  # at the table's end
    length: int  # in bytes: all of the packet's, if it ends inside the table
    strides: Annotated[Integers, MAX_PARTS]  # of the bodies
    first_body: int  # the part, or -1


class Contents(Record):
    lead: Lead
    top_length: int
    top: Annotated[Octets, CAPACITY]
    length: int  # of the bodies together
    bodies: Annotated[Octets, LONGEST_PACKET]  # still dealt
    owners: Annotated[Octets, LONGEST_PACKET]


@kernel
def read_lead(packet: Bytes, lead: Lead) -> None:
    read_wrappers(packet, lead.wrappers)
    start = table_start(lead.wrappers)
    length = min(len(packet) - start, CAPACITY)
    lead.coder.octets[:length] = packet[start : start + length]
    start_reading(lead.coder, length)
    code_table(lead.coder, lead.table)
    lead.length = min(start + lead.table.length, len(packet)) if lead.table.length else min(len(packet), LONGEST_PACKET)
    lead.first_body = set_strides(lead.table, lead.strides[: lead.table.frames * lead.table.channels])


@routine
def take_strand(packet: Bytes, lead: Lead, strand: int, taken: Octets) -> int:
    """Copy out what follows the lead of the packet's own bytes (0), or a spare (from 1 on). Return its length."""
    dealt = packet[lead.length : min(len(packet), LONGEST_PACKET)]
    if not lead.wrappers.spares:
        taken[: len(dealt)] = dealt
        return len(dealt)
    strides = local_array(1 + MAX_SPARES, np.int64)
    owners = local_array(LONGEST_PACKET, np.uint8)
    set_spare_strides(lead.wrappers, lead.first_body >= 0, strides)
    deal(strides[: 1 + lead.wrappers.spares], LONGEST_PACKET, owners[: len(dealt)])
    return gather(owners[: len(dealt)], dealt, strand, taken)


@kernel
def take_spare(packet: bytes, lag: int, spare: Octets) -> int:
    """Copy out what it has of the one so many packets before it, and return the length of that."""
    lead = local_record(Lead)
    read_wrappers(packet, lead.wrappers)
    for index in range(lead.wrappers.spares):
        if lead.wrappers.lags[index] == lag and lead.wrappers.spare_shares[index]:
            read_lead(packet, lead)
            return take_strand(packet, lead, 1 + index, spare)
    return 0


@kernel
def open_packet(packet: Bytes, contents: Contents) -> None:
    """Any bytes will do."""
    lead = contents.lead
    read_lead(packet, lead)
    contents.length = take_strand(packet, lead, 0, contents.bodies)
    contents.top_length = 0
    if lead.wrappers.has_top:
        strides = local_array(2, np.int64)
        owners = contents.owners[: contents.length]
        top = local_array(LONGEST_PACKET, np.uint8)
        set_top_strides(lead.wrappers, lead.first_body >= 0, strides)
        deal(strides, LONGEST_PACKET, owners)
        length = gather(owners, contents.bodies, 1, top)
        contents.top_length = min(length, CAPACITY)
        contents.top[: contents.top_length] = top[: contents.top_length]
        contents.length = gather(owners, contents.bodies, 0, contents.bodies)
    if lead.table.frames:
        parts = lead.table.frames * lead.table.channels
        deal(lead.strides[:parts], MAX_PACKET_BYTES, contents.owners[: contents.length])


@kernel
def read_part(band: Band, contents: Contents, part: int, frame: Frame, with_paths: bool) -> None:
    lead = contents.lead
    copy_record(lead.table.headers[part], frame.header)
    body = local_array(MAX_PACKET_BYTES, np.uint8)
    length = 0
    if has_atoms(frame.header):
        length = gather(contents.owners[: contents.length], contents.bodies, part, body)
    if part == lead.first_body:
        copy_record(lead.coder, frame.coder)
        replace_from(frame.coder, lead.table.length, body[:length])
    else:
        frame.coder.octets[:length] = body[:length]
        start_reading(frame.coder, length)
    frame.length = _HEADER_BYTES + length
    frame.header.bits = bits_spent(frame.coder)
    read_body(band, frame, with_paths)

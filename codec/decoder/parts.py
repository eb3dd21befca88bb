"""Format 2's decoder as far as its parts: each is a frame of format 1, with a top band beside it."""

from typing import Annotated

from ..arrays import Int16s
from ..format.band import load_band
from ..format.frame import Frame
from ..format.header import COMFORT_NOISE, LOST, SILENCE, VOICED
from ..format.limits import MAX_SIZE, WIDE_RATE
from ..format.range_coder import Coder, start_reading
from ..format2.layout import Layout
from ..format2.limits import FULL_SIZE, MAX_CHANNELS
from ..format2.packet import Contents, open_packet, read_part
from ..format2.table import NO_ANGLE
from ..format2.top_levels import NOT_READ, Top, read_top
from ..kernels import Record, Records, clear_record, kernel, local_record
from .state import FRAME_NUMBERS, DecoderState
from .synthesis import synthesise
from .top_band import TopState, follow_top, make_top


class PartDecoder(Record):
    """Of every first part of a frame, or of every second."""

    frame: Frame
    state: DecoderState
    top_state: TopState
    low: Annotated[Int16s, MAX_SIZE]  # the latest frame
    top: Annotated[Int16s, FULL_SIZE]


class PacketDecoder(Record):
    """It starts at all zeros, with a layout."""

    layout: Layout  # of the last packet, which a lost one is taken to share
    frame_number: int
    angle: int  # of the latest frame
    is_lost: bool  # the packet in hand
    contents: Contents
    top: Top
    parts: Annotated[Records[PartDecoder], MAX_CHANNELS]


@kernel
def take_packet(packet: bytes, is_fixed: bool, decoder: PacketDecoder) -> None:
    """If the layout `is_fixed`, as in a file, a packet that has another is a lost one."""
    open_packet(packet, decoder.contents)
    lead, layout = decoder.contents.lead, decoder.layout
    has_top = lead.wrappers.has_top and lead.table.rate == WIDE_RATE
    is_alike = lead.table.rate == layout.rate and lead.table.channels == layout.channels
    decoder.is_lost = not lead.table.frames or (is_fixed and (not is_alike or lead.table.frames != layout.frames))
    if decoder.is_lost:
        return
    if not is_alike:
        decoder.angle = 0
        for channel in range(MAX_CHANNELS):
            clear_record(decoder.parts[channel])
    layout.rate = lead.table.rate
    layout.channels = lead.table.channels
    layout.frames = lead.table.frames
    if not is_fixed:
        layout.has_top = has_top
    coder = local_record(Coder)
    coder.octets[: decoder.contents.top_length] = decoder.contents.top[: decoder.contents.top_length]
    start_reading(coder, decoder.contents.top_length)
    coder.exhausted = not has_top
    read_top(coder, lead.table, decoder.top)


@kernel
def decode_parts(frame: int, decoder: PacketDecoder) -> None:
    """Those of one frame of the packet in hand."""
    layout, table = decoder.layout, decoder.contents.lead.table
    band = load_band(layout.rate)
    if not decoder.is_lost and table.angles[frame] != NO_ANGLE:
        decoder.angle = table.angles[frame]
    for channel in range(layout.channels):
        own = decoder.parts[channel]
        part = frame * layout.channels + channel
        if decoder.is_lost:
            own.frame.header.kind = LOST
            decoder.top.parts[part].base = NOT_READ
        else:
            read_part(band, decoder.contents, part, own.frame, True)
        number = (decoder.frame_number + channel * (FRAME_NUMBERS // MAX_CHANNELS)) % FRAME_NUMBERS
        own.state.frame_number = number
        synthesise(band, own.frame, own.state, own.low)
        if not layout.has_top or own.state.kind == SILENCE:
            clear_record(own.top_state)
            own.top[:] = 0
        else:
            follow_top(decoder.top.parts[part], own.state.kind == COMFORT_NOISE, own.top_state)
            make_top(own.low, own.frame.header.kind == VOICED, FRAME_NUMBERS + number, own.top_state, own.top)
    decoder.frame_number = (decoder.frame_number + 1) % FRAME_NUMBERS

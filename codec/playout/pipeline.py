"""Format 2's block diagram: a packet in, its samples out."""

from typing import Annotated

import numpy as np

from ..arrays import Int16s, Integers, Pcm
from ..decoder.parts import PacketDecoder, decode_parts, take_packet
from ..decoder.state import FRAME_NUMBERS
from ..enhancer.model import Model
from ..enhancer.pipeline import FILE_DELAY_FRAMES, Enhancer, enhance_frame, start_enhancer
from ..enhancer.side_info import SideInfo, describe_frame
from ..enhancer.spectra import HOPS
from ..format.band import load_band
from ..format.limits import FRAMES_PER_SECOND, MAX_SIZE, WIDE_RATE
from ..format2.layout import Layout
from ..format2.limits import FULL_SIZE, MAX_CHANNELS
from ..kernels import Record, Records, clear_record, copy_record, inlined, kernel, local_array, local_record, routine
from .joining import Joiner, expect_rate, join

HOP_MS = 1000 // (FRAMES_PER_SECOND * HOPS)
_WAITING_FRAMES = FILE_DELAY_FRAMES + 1


class Playout(Record):
    """It starts at all zeros, and then `start_playout` is called."""

    is_fixed: bool  # its layout, as in a file
    decoder: PacketDecoder
    joiner: Joiner


class Enhancing(Record):
    """What a playout needs besides, to enhance. It starts at all zeros."""

    widest_rate: int  # as far as which a top band that was not coded is guessed; 0 for not at all
    has_top: bool  # the packets that the enhancers were started for
    channels: int
    enhancers: Annotated[Records[Enhancer], MAX_CHANNELS]
    # What waits for them, newest last.
    angles: Annotated[Integers, _WAITING_FRAMES]
    tops: Annotated[Int16s, MAX_CHANNELS, (_WAITING_FRAMES + 1) * FULL_SIZE]


@kernel
def start_playout(rate: int, channels: int, layout: Layout, is_fixed: bool, first_frame: int, playout: Playout) -> None:
    """For output at a sound card's `rate`. `layout` is that of any packets that are lost before the first."""
    playout.is_fixed = is_fixed
    playout.joiner.rate = rate
    playout.joiner.channels = channels
    copy_record(layout, playout.decoder.layout)
    playout.decoder.frame_number = first_frame % FRAME_NUMBERS


@kernel
def play_packet(packet: bytes, playout: Playout, output: Pcm) -> int:
    """Any bytes will do. Return the number of frames, whose channels lie side by side in `output`."""
    decoder, joiner = playout.decoder, playout.joiner
    layout = decoder.layout
    take_packet(packet, playout.is_fixed, decoder)
    expect_rate(layout.rate, 0, joiner)
    low = local_array((MAX_CHANNELS, FULL_SIZE), np.int16)
    top = local_array((MAX_CHANNELS, FULL_SIZE), np.int16)
    for frame in range(layout.frames):
        decode_parts(frame, decoder)
        for channel in range(layout.channels):
            low[channel, :MAX_SIZE] = decoder.parts[channel].low
            top[channel] = decoder.parts[channel].top
        join(layout.channels, layout.has_top, decoder.angle, 0, low, top, joiner, output[frame * _width(joiner) :])
    return layout.frames


@kernel
def play_enhanced(model: Model, packet: bytes, playout: Playout, enhancing: Enhancing, output: Pcm) -> int:
    """As `play_packet`, but late by the enhancer's delay. A top band that was coded is left as it is."""
    decoder, joiner = playout.decoder, playout.joiner
    layout = decoder.layout
    take_packet(packet, playout.is_fixed, decoder)
    _follow_layout(model, layout, enhancing)
    expect_rate(enhancing.enhancers[0].rate, HOP_MS, joiner)
    behind = 0 if model.is_live else FILE_DELAY_FRAMES
    late = behind * FULL_SIZE + FULL_SIZE // HOPS
    transform = model.wide if layout.rate == WIDE_RATE else model.narrow
    low = local_array((MAX_CHANNELS, FULL_SIZE), np.int16)
    top = local_array((MAX_CHANNELS, FULL_SIZE), np.int16)
    info = local_record(SideInfo)
    for frame in range(layout.frames):
        decode_parts(frame, decoder)
        for channel in range(layout.channels):
            part = decoder.parts[channel]
            describe_frame(load_band(layout.rate), transform, part.frame, part.state, part.low, info)
            enhance_frame(model, info, enhancing.enhancers[channel], low[channel])
            waiting = enhancing.tops[channel]
            waiting[late : late + FULL_SIZE] = part.top
            top[channel] = waiting[:FULL_SIZE]
            waiting[:late] = waiting[FULL_SIZE : FULL_SIZE + late]
        enhancing.angles[:behind] = enhancing.angles[1 : behind + 1]
        enhancing.angles[behind] = decoder.angle
        angle = enhancing.angles[0]
        join(layout.channels, layout.has_top, angle, 1, low, top, joiner, output[frame * _width(joiner) :])
    return layout.frames


@routine
def _follow_layout(model: Model, layout: Layout, enhancing: Enhancing) -> None:
    """Start the enhancers afresh if the packets have changed in a way that they cannot follow."""
    guess_changes = layout.has_top != enhancing.has_top and enhancing.widest_rate > WIDE_RATE
    if layout.rate == enhancing.enhancers[0].coded_rate and layout.channels == enhancing.channels and not guess_changes:
        return
    enhancing.has_top = layout.has_top
    enhancing.channels = layout.channels
    for channel in range(layout.channels):
        clear_record(enhancing.enhancers[channel])
        start_enhancer(
            model, layout.rate, 0 if layout.has_top else enhancing.widest_rate, 0, enhancing.enhancers[channel]
        )


@inlined
def _width(joiner: Joiner) -> int:
    return joiner.channels * joiner.rate // FRAMES_PER_SECOND

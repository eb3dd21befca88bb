"""From the packets of joined streams to the samples of an excerpt, at one rate."""

from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from ..arrays import Pcm
from ..decoder.core import CoreDecoder
from ..format.band import load_band
from ..format.limits import FRAMES_PER_SECOND
from ..pcm.resampling import resample_to_pcm
from .parts import Part
from .seeking import Excerpt, pre_roll_start, resampler_keeps_time, skip_packets


class Output(NamedTuple):
    rate: int
    channels: int
    enhance: bool
    top_band: bool


def decode_excerpt(parts: Iterable[Part], position: int, excerpt: Excerpt, output: Output) -> Iterator[Pcm]:
    """The samples of `excerpt`, from streams of which the first begins at sample `position` of the file."""
    rate = output.rate
    start, left = excerpt.in_samples(rate)
    for part in parts:
        for block in _decode(part, max(start - position, 0), output):
            yield block[:left]
            left -= len(block)
            if left <= 0:
                return
        position += part.stream.header.length_at(rate, part.stream.length)
    excerpt.check_within(position, rate)


def _decode(part: Part, start: int, output: Output) -> Iterator[Pcm]:
    """One stream, from its sample `start` on."""
    stream, rate, mode = part.stream, output.rate, part.stream.header.mode
    packet = pre_roll_start(start, rate, mode)
    (blocks, made_rate), second = _decode_packets(part, packet, output), packet * mode.frames // FRAMES_PER_SECOND
    if second and not resampler_keeps_time(made_rate, rate) and (first := next(blocks, None)) is not None:
        blocks, second = chain(repeat(np.zeros((made_rate, *first.shape[1:]), np.int16), second), [first], blocks), 0
    position, held = second * rate, np.zeros(0, np.int16)
    # What lies past the length known so far may be the padding of the last frame, so it waits.
    for block in resample_to_pcm(blocks, made_rate, rate):
        held = np.concatenate([held, block]) if len(held) else block
        ready, held = np.split(held, [max(stream.header.length_at(rate, stream.length) - position, 0)])
        wanted = ready[max(start - position, 0) :]
        yield np.stack([wanted, wanted], axis=1) if output.channels > wanted.ndim else wanted
        position += len(ready)


def _decode_packets(part: Part, packet: int, output: Output) -> tuple[Iterator[Pcm], int]:
    """One stream from the packet of this number on, and the sample rate that it is made at."""
    header, mode = part.stream.header, part.stream.header.mode
    # After a seek, one packet more leads the rest.
    packets = skip_packets(part.packets, packet - part.first_packet, mode) if packet else part.packets
    first_frame = header.first_frame + max(packet - 1, 0) * mode.frames
    widest_rate = min(header.source_rate, output.rate) if output.top_band else 0
    if mode.version > 1:
        from ..enhancer.top_band import TOP_RATE
        from ..playout.core import PartsDecoder, guesses_top

        rate = TOP_RATE if output.enhance and guesses_top(mode, widest_rate) else mode.coded_rate
        channels = min(mode.channels, output.channels)
        blocks = PartsDecoder(
            mode,
            rate,
            channels,
            is_live=False,
            enhance=output.enhance,
            widest_rate=widest_rate,
            first_frame=first_frame,
        ).decode_all(packets)
    elif output.enhance:
        from ..enhancer.core import EnhancingDecoder

        decoder = EnhancingDecoder(mode.coded_rate, is_live=False, widest_rate=widest_rate, first_frame=first_frame)
        blocks, rate = decoder.decode_all(packets), decoder.rate
    else:
        blocks, rate = CoreDecoder(load_band(mode.coded_rate), first_frame).decode_all(packets), mode.coded_rate
    early = header.skip * rate // mode.coded_rate + (mode.samples_in_packet(rate) if packet else 0)
    return _without_first(early, blocks), rate


def _without_first(count: int, blocks: Iterable[Pcm]) -> Iterator[Pcm]:
    for block in blocks:
        yield block[count:]
        count = max(count - len(block), 0)

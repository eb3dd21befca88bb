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
from .seeking import Excerpt, pre_roll_start, resampler_keeps_time, skip_frames


class Output(NamedTuple):
    rate: int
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
    stream, rate = part.stream, output.rate
    frame = pre_roll_start(start, rate)
    (blocks, made_rate), second = _decode_frames(part, frame, output), frame // FRAMES_PER_SECOND
    if second and not resampler_keeps_time(made_rate, rate) and (first := next(blocks, None)) is not None:
        blocks, second = chain(repeat(np.zeros(made_rate, np.int16), second), [first], blocks), 0
    position, held = second * rate, np.zeros(0, np.int16)
    # What lies past the length known so far may be the padding of the last frame, so it waits.
    for block in resample_to_pcm(blocks, made_rate, rate):
        held = np.concatenate([held, block]) if len(held) else block
        ready, held = np.split(held, [max(stream.header.length_at(rate, stream.length) - position, 0)])
        yield ready[max(start - position, 0) :]
        position += len(ready)


def _decode_frames(part: Part, frame: int, output: Output) -> tuple[Iterator[Pcm], int]:
    """One stream from the frame numbered `frame` on, and the sample rate that it is made at."""
    header = part.stream.header
    # After a skip, one packet more leads the rest.
    packets = skip_frames(part.packets, frame - part.first_frame, header.coded_rate) if frame else part.packets
    first_frame = max(frame - 1, 0)
    if output.enhance:
        from ..enhancer.core import EnhancingDecoder

        widest_rate = min(header.source_rate, output.rate) if output.top_band else 0
        enhancer = EnhancingDecoder(header.coded_rate, is_live=False, widest_rate=widest_rate, first_frame=first_frame)
        blocks, rate = enhancer.decode_all(packets), enhancer.rate
    else:
        blocks, rate = CoreDecoder(load_band(header.coded_rate), first_frame).decode_all(packets), header.coded_rate
    return _without_first(rate // FRAMES_PER_SECOND if frame else 0, blocks), rate


def _without_first(count: int, blocks: Iterable[Pcm]) -> Iterator[Pcm]:
    for block in blocks:
        yield block[count:]
        count = max(count - len(block), 0)

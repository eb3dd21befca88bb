"""From a file to its frames."""

from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO

from ringlet.bitstream.damage import damage_policy, ignore_damage
from ringlet.bitstream.reader import Stream, read_streams

from ..files.parts import read_through
from ..files.seeking import Excerpt
from .fields import Frame
from .packets import PacketReader, arrivals
from .timeline import TICK_RATE, PlacedStream, span_of, streams_up_to


def read_frames(source: BinaryIO, excerpt: Excerpt, *, strict: bool) -> Iterator[Frame]:
    """Those that are heard in the excerpt. It checks what it can at once, and reads each as it is asked for."""
    streams = streams_up_to(excerpt, checked_streams(source, excerpt, strict=strict))
    return (frame for placed in streams for frame in _frames_within(span_of(excerpt), placed))


def checked_streams(source: BinaryIO, excerpt: Excerpt, *, strict: bool) -> Iterator[Stream]:
    """Unless `source` is a pipe, its damage and an excerpt past its end are reported now, wherever reading stops."""
    summaries = read_through(source, damage_policy(strict))
    if not summaries:
        return read_streams(source, damage_policy(strict))
    excerpt.check_within(sum(each.length_at(TICK_RATE) for each in summaries), TICK_RATE)
    return read_streams(source, ignore_damage)


def _frames_within(span: range, placed: PlacedStream) -> Iterator[Frame]:
    mode, first = placed.stream.header.mode, placed.frame_at(span.start)
    reader, passed = PacketReader(mode), first // mode.frames
    for packet, arrival in enumerate(arrivals(islice(placed.stream.packets, passed, None), mode), passed):
        reader.read(arrival)
        for frame in range(max(packet * mode.frames, first), (packet + 1) * mode.frames):
            start = placed.frame_start(frame)
            # `arrivals` has read ahead, so an end that comes this early is the stream's true one.
            if max(start, span.start, placed.begin) >= min(span.stop, placed.end):
                return
            yield from reader.describe(frame % mode.frames, start / TICK_RATE)

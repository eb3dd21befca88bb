"""What `ringlet info --trace` prints: the frames of an excerpt, as JSON or as the plain trace."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ringlet.bitstream.damage import damage_policy
from ringlet.bitstream.reader import read_streams
from ringlet.errors import StreamError
from ringlet.files.seeking import Excerpt
from ringlet.inspection.files import checked_streams, read_frames
from ringlet.inspection.timeline import PlacedStream, span_of, streams_up_to

from ..input import naming, open_input
from .trace import format_2_lines, trace_lines


def print_trace(source: Path, start: float, seconds: float | None, *, as_json: bool, strict: bool) -> None:
    excerpt = Excerpt(start, seconds)
    with open_input(source) as file, naming(source, StreamError):
        for line in (_json_lines if as_json else _plain_lines)(file, excerpt, strict):
            print(line)


def _json_lines(file: BinaryIO, excerpt: Excerpt, strict: bool) -> Iterator[str]:
    return (json.dumps(frame, default=vars) for frame in read_frames(file, excerpt, strict=strict))


def _plain_lines(file: BinaryIO, excerpt: Excerpt, strict: bool) -> Iterator[str]:
    # A whole file is traced as it is read, so that a port can be followed as far as any damage.
    is_whole = excerpt == Excerpt()
    streams = read_streams(file, damage_policy(strict)) if is_whole else checked_streams(file, excerpt, strict=strict)
    for placed in streams_up_to(excerpt, streams):
        yield from _lines_within(span_of(excerpt), placed)


def _lines_within(span: range, placed: PlacedStream) -> Iterator[str]:
    """Whole packets. Those that the header skips go with the stream's first sample."""
    header, packets, has_beginning = placed.stream.header, placed.stream.packets, span.start <= placed.begin
    mode = header.mode
    first = 0 if has_beginning else placed.frame_at(span.start) // mode.frames
    shown = range(first, placed.frame_at(span.stop - 1) // mode.frames + 1)
    if mode.version == 1:
        lines = trace_lines(packets, mode.coded_rate, shown)
    else:
        lines = format_2_lines(packets, mode, shown, header.first_frame)
    # The span may start in the padding of the last packet, where the next stream is heard.
    return (line for line in lines if has_beginning or span.start < placed.end)

"""What `ringlet info` prints. Only a trace decodes anything, or loads numpy."""

import json
from collections.abc import Iterator, Sequence
from typing import BinaryIO

from ringlet.bitstream.header import VERSION
from ringlet.bitstream.reader import Report, read_streams
from ringlet.bitstream.summary import Summary
from ringlet.description import describe
from ringlet.settings import band_name

from ..terminal import printable


def table_lines(summaries: Sequence[Summary]) -> Iterator[str]:
    for number, summary in enumerate(summaries, 1):
        if len(summaries) > 1:
            yield from [""] * (number > 1) + [f"stream {number} of {len(summaries)}"]
        header = summary.header
        channels = "mono" if header.source_channels == 1 else f"{header.source_channels} channels"
        rows = [
            ("format", f"Ringlet, version {VERSION}"),
            ("band", f"{band_name(header.coded_rate)}, coded at {header.coded_rate} Hz"),
            ("source", f"{header.source_rate} Hz, {channels}"),
            ("length", f"{summary.seconds:.3f} s, {summary.length} samples"),
            ("bit rate", f"{summary.kbps:.2f} kb/s, {summary.packet_bytes} bytes in packets"),
            ("packets", f"{summary.packets}, {summary.empty_packets} empty, largest {summary.largest_packet} bytes"),
            *summary.tags.items(),
        ]
        yield from (f"{name:9} {printable(value)}" for name, value in rows)


def json_lines(summaries: Sequence[Summary]) -> Iterator[str]:
    yield from json.dumps(describe(summaries), indent=2).splitlines()


def trace_streams(file: BinaryIO, report: Report) -> Iterator[str]:
    from .trace import trace_lines

    for stream in read_streams(file, report):
        yield from trace_lines(stream.packets, stream.header.coded_rate)

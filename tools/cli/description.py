"""What `ringlet info` prints. Only a trace decodes anything, or loads numpy."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

from ringlet.bitstream.header import VERSION
from ringlet.bitstream.reader import Report, read_streams
from ringlet.bitstream.summary import Summary
from ringlet.settings import FRAMES_PER_SECOND, band_name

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
    """The whole file as it decodes, and under "streams" each of the streams that were joined to make it."""
    fields = _fields(summaries) | {"streams": [_fields([summary]) for summary in summaries]}
    yield from json.dumps(fields, indent=2).splitlines()


def trace_streams(file: BinaryIO, report: Report) -> Iterator[str]:
    from .trace import trace_lines

    for stream in read_streams(file, report):
        yield from trace_lines(stream.packets, stream.header.coded_rate)


def _fields(summaries: Sequence[Summary]) -> dict[str, Any]:
    header = summaries[0].header
    packets = sum(each.packets for each in summaries)
    packet_bytes = sum(each.packet_bytes for each in summaries)
    return {
        "version": VERSION,
        "band": band_name(header.coded_rate),
        "coded_rate": header.coded_rate,
        "sample_rate": header.source_rate,
        "source_channels": header.source_channels,
        "samples": sum(each.header.length_at(header.source_rate, each.length) for each in summaries),
        "seconds": sum(each.seconds for each in summaries),
        "kbps": round(8 * packet_bytes * FRAMES_PER_SECOND / (1000 * packets), 3) if packets else 0.0,
        "packets": packets,
        "empty_packets": sum(each.empty_packets for each in summaries),
        "packet_bytes": packet_bytes,
        "largest_packet": max(each.largest_packet for each in summaries),
        "tags": dict(summaries[0].tags),
    }

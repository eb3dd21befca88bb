"""What a file holds, as `ringlet.info` and `ringlet info --json` give it. Nothing is decoded."""

from collections.abc import Sequence
from typing import TypedDict

from ringlet.bitstream.summary import Summary, all_chapters


class ChapterInfo(TypedDict):
    start: float
    title: str


class StreamInfo(TypedDict):
    version: int
    band: str
    channels: int
    packet_ms: int
    coded_rate: int
    sample_rate: int
    source_channels: int
    samples: int
    seconds: float
    kbps: float
    packets: int
    empty_packets: int
    packet_bytes: int
    largest_packet: int
    tags: dict[str, str]
    chapters: list[ChapterInfo]


class FileInfo(StreamInfo):
    """The whole file as it decodes. Counts and chapters are of all its streams, and the rest is the first's."""

    streams: list[StreamInfo]


def describe(summaries: Sequence[Summary]) -> FileInfo:
    return {**_totals(summaries), "streams": [_totals([summary]) for summary in summaries]}


def _totals(summaries: Sequence[Summary]) -> StreamInfo:
    header = summaries[0].header
    packets = sum(each.packets for each in summaries)
    packet_bytes = sum(each.packet_bytes for each in summaries)
    milliseconds = sum(each.packets * each.header.mode.packet_ms for each in summaries)
    return {
        "version": header.mode.version,
        "band": header.mode.band,
        "channels": header.mode.channels,
        "packet_ms": header.mode.packet_ms,
        "coded_rate": header.coded_rate,
        "sample_rate": header.source_rate,
        "source_channels": header.source_channels,
        "samples": sum(each.length_at(header.source_rate) for each in summaries),
        "seconds": sum(each.seconds for each in summaries),
        "kbps": round(8 * packet_bytes / milliseconds, 3) if packets else 0.0,
        "packets": packets,
        "empty_packets": sum(each.empty_packets for each in summaries),
        "packet_bytes": packet_bytes,
        "largest_packet": max(each.largest_packet for each in summaries),
        "tags": dict(summaries[0].tags),
        "chapters": [{"start": each.start / 1000, "title": each.title} for each in all_chapters(summaries)],
    }

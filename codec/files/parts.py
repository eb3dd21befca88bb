"""The streams that were joined to make a file, with their packets cut, lost or skipped as a caller asks."""

from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from numbers import Real
from typing import BinaryIO, NamedTuple

from ringlet.bitstream.damage import damage_policy, ignore_damage
from ringlet.bitstream.header import Header
from ringlet.bitstream.reader import Report, Stream, read_streams
from ringlet.bitstream.seekable import can_seek
from ringlet.bitstream.summary import Summary, summarise

from ..settings import check_kbps, kbps_range
from .packet_loss import Loss
from .seeking import pre_roll_start, seek_before


class Part(NamedTuple):
    """One of the streams that were joined to make a file."""

    stream: Stream
    packets: Iterator[bytes]
    first_packet: int = 0
    """The number in the stream of the first of `packets`."""


def read_through(source: BinaryIO, report: Report) -> list[Summary] | None:
    """Read through a file that can be rewound, so that a bad one is refused before any of it is decoded."""
    if not can_seek(source):
        return None
    start = source.tell()
    summaries = summarise(source, report)
    source.seek(start)
    return summaries


def parts_at(kbps: float | None, source: BinaryIO, summaries: list[Summary] | None, strict: bool) -> Iterator[Part]:
    """Each stream of a file, with its packets cut to `kbps` if it may lie above that."""
    known: Iterator[Summary | None] = chain(summaries or [], repeat(None))
    for stream in read_streams(source, ignore_damage if summaries else damage_policy(strict)):
        if kbps is not None and needs_cut(kbps, stream.header, next(known)):
            from ..encoder.cutting import cut_packets

            yield Part(stream, cut_packets(stream.packets, stream.header.mode, kbps))
        else:
            yield Part(stream, stream.packets)


def parts_from(start: int, rate: int, source: BinaryIO, summaries: list[Summary]) -> tuple[Iterator[Part], int]:
    """The streams from shortly before sample `start` on, and the sample at which the first of them begins."""
    position = 0
    for summary in summaries:
        if start < position + summary.length_at(rate):
            break
        position += summary.length_at(rate)
    streams = read_streams(source, ignore_damage, summary.offset)
    first = next(streams)
    packet = seek_before(pre_roll_start(start - position, rate, first.header.mode), first, summary.bookmarks)
    return chain([Part(first, first.packets, packet)], (Part(each, each.packets) for each in streams)), position


def with_loss(parts: Iterable[Part], loss: Loss) -> Iterator[Part]:
    losses = loss.pattern()
    for part in parts:
        yield part._replace(packets=(b"" if next(losses) else packet for packet in part.packets))


def needs_cut(kbps: float | None, header: Header, summary: Summary | None) -> bool:
    _, highest = kbps_range(header.mode)
    if kbps is None or (isinstance(kbps, Real) and kbps > highest):
        return False
    check_kbps(kbps, header.mode)
    return summary is None or summary.kbps > kbps

"""From a file to a smaller one: shorter, at a lower rate, or both."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import BinaryIO, cast

from ringlet.bitstream.damage import damage_policy, ignore_damage
from ringlet.bitstream.header import Header
from ringlet.bitstream.pieces import PieceReader
from ringlet.bitstream.reader import Report, Stream, read_streams
from ringlet.bitstream.summary import summarise
from ringlet.bitstream.writer import write_stream

from ..encoder.cutting import cut_packets, strip_packets
from ..errors import InputError
from .parts import needs_cut, parts_at, read_through
from .seeking import Excerpt
from .trimming import trim_streams

_COPY_BYTES = 1 << 16


def cut_stream(
    source: BinaryIO,
    kbps: float | None,
    *,
    strict: bool = False,
    top_band: bool = True,
    redundancy: bool = True,
    excerpt: Excerpt | None = None,
) -> Iterator[bytes]:
    """The bytes of a file or of an `excerpt`, at a mean rate of `kbps` or less, and without what is not kept."""
    only_trims = kbps is None and top_band and redundancy
    if only_trims and not excerpt:
        raise InputError("cutting needs a bit rate, a start or a length, or something to leave out")
    summaries = read_through(source, damage_policy(strict))
    if excerpt:
        trim = partial(_trimmed, source, excerpt, ignore_damage if summaries else damage_policy(strict))
        if only_trims:
            return trim()
        if summaries:  # The excerpt's own rate decides whether it is cut.
            start = source.tell()
            summaries = summarise(cast(BinaryIO, PieceReader(trim())), ignore_damage)
            source.seek(start)
        source = cast(BinaryIO, PieceReader(trim()))
    if top_band and redundancy:
        if summaries and not any(needs_cut(kbps, each.header, each) for each in summaries):
            return iter(partial(source.read, _COPY_BYTES), b"")
        parts = parts_at(kbps, source, summaries, strict)
        return chain.from_iterable(_rewrite(part.stream, part.stream.header, part.packets) for part in parts)
    for summary in summaries or ():
        needs_cut(kbps, summary.header if top_band else _without_top(summary.header), None)  # refuses a bad rate now
    parts = parts_at(None, source, summaries, strict)
    return chain.from_iterable(_strip(part.stream, kbps, top_band, redundancy) for part in parts)


def _trimmed(source: BinaryIO, excerpt: Excerpt, report: Report) -> Iterator[bytes]:
    return trim_streams(read_streams(source, report), excerpt)


def _strip(stream: Stream, kbps: float | None, top_band: bool, redundancy: bool) -> Iterator[bytes]:
    header = stream.header if top_band else _without_top(stream.header)
    packets = strip_packets(stream.packets, stream.header.mode, top_band, redundancy)
    if kbps is not None and needs_cut(kbps, header, None):
        packets = cut_packets(packets, header.mode, kbps)
    return _rewrite(stream, header, packets)


def _without_top(header: Header) -> Header:
    """The wide band is not late by the decoder's upsampling, so there is less to skip."""
    if not header.mode.has_top:
        return header
    from ..decoder.top_band import LATE

    mode = replace(header.mode, band="wide")
    return replace(header, mode=mode, skip=max(header.skip - LATE, 0) * mode.coded_rate // header.coded_rate)


def _rewrite(stream: Stream, header: Header, packets: Iterator[bytes]) -> Iterator[bytes]:
    return write_stream(header, stream.tags, _needed(stream, header, packets), lambda: stream.length)


def _needed(stream: Stream, header: Header, packets: Iterator[bytes]) -> Iterator[bytes]:
    """Those that the stream's length reaches into. With less to skip, the last may not be one."""
    held: deque[bytes] = deque()
    given = 0
    for packet in packets:
        held.append(packet)
        while held and given < header.packets_in(header.last_granule(stream.length)):
            given += 1
            yield held.popleft()
    yield from islice(held, header.packets_in(header.last_granule(stream.length)) - given)

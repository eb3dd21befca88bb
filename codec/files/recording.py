"""From the packets of a call to a file."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from numbers import Integral

from ringlet.bitstream.chapters import shifted, split_chapters, with_chapters
from ringlet.bitstream.header import Header
from ringlet.bitstream.ogg import LARGEST_PACKET
from ringlet.bitstream.tag_rules import check_tags
from ringlet.bitstream.writer import write_stream

from ..errors import InputError
from ..mode import Mode
from ..settings import band_name
from .encoding import coding_delay


def record_packets(
    packets: Iterable[bytes | None],
    rate: int,
    mode: Mode,
    *,
    finds_top: bool,
    samples: int | None,
    tags: Mapping[str, str] | None,
) -> bytes:
    """A stream for each run of packets in one layout. With `finds_top` they are full band if any has a top band."""
    stored, checked = check_tags(tags), _checked(packets)
    modes = [mode] * len(checked) if mode.version == 1 else _modes(checked, mode, finds_top)
    runs = [
        (each, [packet for _, packet in run])
        for each, run in groupby(zip(modes, checked, strict=True), key=lambda pair: pair[0])
    ] or [(mode, [])]
    # The delay is taken out once: later streams go on where the one before stops.
    headers = [Header(each, rate, each.channels) for each, _ in runs]
    headers[0] = replace(headers[0], skip=coding_delay(headers[0].mode))
    lengths = [header.length_of(len(run)) for header, (_, run) in zip(headers, runs, strict=True)]
    if samples is not None:
        lengths[-1] = _last_length(samples, lengths, headers[-1], len(runs[-1][1]))
    streams = zip(headers, _shared_out(stored, lengths, rate), (run for _, run in runs), lengths, strict=True)
    return b"".join(page for stream in streams for page in _write(*stream))


def _shared_out(tags: Mapping[str, str], lengths: Sequence[int], rate: int) -> Iterator[Mapping[str, str]]:
    """The text goes to the first stream, and each chapter to the one in which it starts."""
    if len(lengths) == 1:
        yield tags
        return
    text, chapters = split_chapters(tags)
    starts = [round(1000 * samples / rate) for samples in accumulate(lengths[:-1], initial=0)]
    for start, stop in pairwise([*starts, math.inf]):
        yield with_chapters(text, shifted((each for each in chapters if start <= each.start < stop), -start / 1000))
        text = {}


def _write(header: Header, tags: Mapping[str, str], packets: Sequence[bytes], length: int) -> Iterator[bytes]:
    return write_stream(header, tags, packets, lambda: length)


def _checked(packets: Iterable[bytes | None]) -> list[bytes]:
    if isinstance(packets, (bytes, bytearray, memoryview, str)) or not isinstance(packets, Iterable):
        raise InputError(f"the packets must be a list or another iterable of them, not {type(packets).__name__}")
    checked = []
    for number, packet in enumerate(packets):
        if not isinstance(packet, (bytes, bytearray, memoryview, type(None))):
            raise InputError(f"packet {number} must be bytes, or None if it was lost, not {type(packet).__name__}")
        checked.append(bytes(packet or b""))
        if len(checked[-1]) > LARGEST_PACKET:
            raise InputError(f"packet {number} has {len(checked[-1])} bytes, and a file holds {LARGEST_PACKET} at most")
    return checked


def _modes(packets: Sequence[bytes], fallback: Mode, finds_top: bool) -> list[Mode]:
    """What each packet of format 2 says, or its spare. One that says nothing is as the one before, or the first."""
    from ..format2.packet import Lead, read_lead
    from ..playout.core import repaired

    stated: list[Mode | None] = []
    has_top = fallback.has_top
    for packet in repaired(packets):
        read_lead(packet, lead := Lead.new())
        table = lead.table
        stated.append(Mode(band_name(table.rate), 2, table.channels, table.frames) if table.frames else None)
        has_top |= bool(finds_top and table.frames and lead.wrappers.has_top)
    modes, mode = [], next(filter(None, stated), fallback)
    for each in stated:
        mode = each or mode
        modes.append(replace(mode, band="full") if has_top and mode.band == "wide" else mode)
    return modes


def _last_length(samples: int, lengths: Sequence[int], header: Header, packets: int) -> int:
    """The last stream's share of `samples`, which must end within its last packet."""
    before = sum(lengths[:-1])
    least, most = before + header.length_of(packets - 1) + bool(packets), before + lengths[-1]
    if not isinstance(samples, Integral) or not least <= int(samples) <= most:
        raise InputError(f"these packets hold {least} to {most} samples, not {samples!r}")
    return int(samples) - before

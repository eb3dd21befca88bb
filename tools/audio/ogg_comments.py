"""The second packet of an Ogg file, where Vorbis and Opus keep their comments. Unlike Ringlet's, it may span pages."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import IO, NamedTuple

from ringlet.bitstream.ogg import CAPTURE, CONTINUED, FULL_SEGMENT, MOST_SEGMENTS, PAGE_FIELDS, with_checksum

from .scanning import read_at
from .tags import LARGEST_TAG

_NO_GRANULE = 2**64 - 1  # of a page on which no packet ends


class _Page(NamedTuple):
    flags: int
    granule: int
    serial: int
    lacing: bytes
    body: bytes


def read_second_packet(file: IO[bytes], offset: int) -> bytes:
    """Empty if another track's page comes before it."""
    pages = _pages(file, offset)
    next(pages, None)
    return _take_packet(pages)[0]


def copy_with_second_packet(source: IO[bytes], target: IO[bytes], packet: bytes) -> None:
    """Copy a file of one track, with this packet in place of its own."""
    pages = _pages(source, 0)
    first = next(pages)
    _, rest = _take_packet(pages)
    for sequence, page in enumerate(chain([first], _paged(packet, first.serial), rest, pages)):
        fields = PAGE_FIELDS.pack(CAPTURE, page.flags, page.granule, page.serial, sequence, 0, len(page.lacing))
        target.write(with_checksum(fields + page.lacing + page.body))


def _pages(file: IO[bytes], offset: int) -> Iterator[_Page]:
    """For as long as they follow one another in one track."""
    track = None
    while len(fields := read_at(file, offset, PAGE_FIELDS.size)) == PAGE_FIELDS.size:
        capture, flags, granule, serial, _, _, segments = PAGE_FIELDS.unpack(fields)
        if capture != CAPTURE or track not in (None, serial):
            return
        track, lacing = serial, file.read(segments)
        yield _Page(flags, granule, serial, lacing, file.read(sum(lacing)))
        offset += len(fields) + len(lacing) + sum(lacing)


def _take_packet(pages: Iterator[_Page]) -> tuple[bytes, list[_Page]]:
    """The packet that opens the next page, and whatever follows it on its last page, as a page of its own."""
    packet = bytearray()
    for page in pages:
        ending = page.lacing.lstrip(bytes([FULL_SEGMENT]))
        size = sum(page.lacing) - sum(ending[1:])
        packet += page.body[:size]
        if ending or len(packet) > LARGEST_TAG:
            rest = _header_page(0, page.serial, ending[1:], page.body[size:])
            return bytes(packet), [rest] if rest.lacing else []
    return b"", []


def _paged(packet: bytes, serial: int) -> Iterator[_Page]:
    full, left = divmod(len(packet), FULL_SEGMENT)
    segments, start = iter([FULL_SEGMENT] * full + [left]), 0
    while lacing := bytes(islice(segments, MOST_SEGMENTS)):
        yield _header_page(CONTINUED if start else 0, serial, lacing, packet[start : start + sum(lacing)])
        start += sum(lacing)


def _header_page(flags: int, serial: int, lacing: bytes, body: bytes) -> _Page:
    return _Page(flags, 0 if min(lacing, default=0) < FULL_SEGMENT else _NO_GRANULE, serial, lacing, body)

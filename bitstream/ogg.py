"""Ogg pages (RFC 3533) that hold whole packets: packing one, and finding the good ones among damaged bytes."""

import os
import struct
import zlib
from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple

from ringlet.errors import StreamError

from .limits import most_bad_pages

CAPTURE = b"OggS\0"
CONTINUED, FIRST, LAST = 1, 2, 4
FULL_SEGMENT = 255
MOST_SEGMENTS = 255
LARGEST_PACKET = MOST_SEGMENTS * FULL_SEGMENT - 1

PAGE_FIELDS = struct.Struct("<5sBQIIIB")
_CHECKSUM = slice(22, 26)
_SEARCH_BYTES = 1024
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class Page(NamedTuple):
    flags: int
    granule: int
    serial: int
    sequence: int
    packets: Sequence[bytes]


class Found(NamedTuple):
    """A page where it lies in its file."""

    page: Page
    offset: int
    spans: bool
    """A packet runs in from the page before, or on into the next."""


def with_checksum(page: bytes) -> bytes:
    """`page` with the right checksum in place of the one it holds."""
    before, after = page[: _CHECKSUM.start], page[_CHECKSUM.stop :]
    # zlib has Ogg's polynomial, but takes bits in the other order and inverts before and after.
    mirrored = zlib.crc32((before + bytes(4) + after).translate(_MIRRORED), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return before + mirrored.to_bytes(4, "big").translate(_MIRRORED) + after


def pack_page(page: Page) -> bytes:
    lacing = bytearray()
    for size in map(len, page.packets):
        if size >= FULL_SEGMENT:
            lacing += bytes([FULL_SEGMENT]) * (size // FULL_SEGMENT)
        lacing.append(size % FULL_SEGMENT)
    if len(lacing) > MOST_SEGMENTS:
        raise StreamError("the packets are too large for one Ogg page")
    fields = PAGE_FIELDS.pack(CAPTURE, page.flags, page.granule, page.serial, page.sequence, 0, len(lacing))
    return with_checksum(b"".join([fields, lacing, *page.packets]))


def in_pages(packets: list[bytes]) -> Iterator[list[bytes]]:
    """The packets, in as few groups as fit a page each."""
    first = segments = 0
    if len(packets) + sum(map(len, packets)) // FULL_SEGMENT > MOST_SEGMENTS:
        for index, packet in enumerate(packets):
            segments += len(packet) // FULL_SEGMENT + 1
            if segments > MOST_SEGMENTS:
                yield packets[first:index]
                first, segments = index, len(packet) // FULL_SEGMENT + 1
    yield packets[first:]


class PageScanner:
    """Finds the pages whose checksums hold. It holds one page at most, and never waits for bytes past a good one."""

    def __init__(self, source: BinaryIO) -> None:
        self._source = source
        self._buffer = b""
        self._exhausted = False
        self._bad_pages = 0
        self.offset = 0
        """How many bytes have been taken as pages or skipped."""
        self.skipped = 0
        """How many bytes the latest search passed over."""
        self.cut_short: Page | None = None
        """The whole packets of a page that directly follows the last good one, and inside which the file ends."""

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, or as many as there are."""
        while len(self._buffer) < size and not self._exhausted:
            more = self._source.read(size - len(self._buffer))
            self._buffer += more
            self._exhausted = not more
        return self._buffer[:size]

    def seek(self, offset: int) -> None:
        """Go on from `offset`, in a file that can seek."""
        self._source.seek(offset - self.offset - len(self._buffer), os.SEEK_CUR)
        self._buffer, self._exhausted, self._bad_pages = b"", False, 0
        self.offset, self.cut_short = offset, None

    def next_page(self) -> Found | None:
        """The next good page, or None at the end of the file."""
        start, cut_short = self.offset, None
        while self._skip_to_capture():
            self.skipped = self.offset - start
            if size := self._claimed_size():
                data = self.peek(size)
                if len(data) == size and data == with_checksum(data):
                    found = _unpack(data, self.offset)
                    self._drop(size)
                    return found
                if len(data) < size and not self.skipped:
                    cut_short = _unpack(data, self.offset).page
            self._bad_pages += 1
            if self._bad_pages > most_bad_pages(self.offset):
                raise StreamError(f"the stream is too damaged to read: {self._bad_pages} of its pages are bad")
            self._drop(1)
        self.skipped, self.cut_short = self.offset - start, cut_short
        return None

    def _skip_to_capture(self) -> bool:
        self.peek(len(CAPTURE))
        while (position := self._buffer.find(CAPTURE)) < 0:
            if self._exhausted:
                self._drop(len(self._buffer))
                return False
            self._drop(max(0, len(self._buffer) - len(CAPTURE)))
            self.peek(_SEARCH_BYTES)
        self._drop(position)
        return True

    def _claimed_size(self) -> int | None:
        """The size of the page that starts here, unless the file ends before it is told."""
        fields = self.peek(PAGE_FIELDS.size)
        head = self.peek(PAGE_FIELDS.size + fields[-1])
        return len(head) + sum(head[PAGE_FIELDS.size :]) if len(head) == PAGE_FIELDS.size + fields[-1] else None

    def _drop(self, size: int) -> None:
        self._buffer = self._buffer[size:]
        self.offset += size


def _unpack(data: bytes, offset: int) -> Found:
    _, flags, granule, serial, sequence, _, segments = PAGE_FIELDS.unpack_from(data)
    body = PAGE_FIELDS.size + segments
    lacing = data[PAGE_FIELDS.size : body]
    page = Page(flags, granule, serial, sequence, _whole_packets(data, body, lacing))
    return Found(page, offset, spans=bool(flags & CONTINUED) or lacing.endswith(bytes([FULL_SEGMENT])))


def _whole_packets(data: bytes, start: int, lacing: bytes) -> list[bytes]:
    packets, stop, size = [], start, len(data)
    for segment in lacing:
        stop += segment
        if segment < FULL_SEGMENT and stop <= size:
            packets.append(data[start:stop])
            start = stop
    return packets

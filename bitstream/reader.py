"""From the bytes of a file to its streams and their packets, with the timing kept across damage."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, repeat
from typing import BinaryIO, NamedTuple

from ringlet.errors import StreamError
from ringlet.mode import FRAME_MS

from . import foreign
from .header import MAGIC, Header
from .limits import most_lost_packets
from .ogg import CAPTURE, CONTINUED, FIRST, LAST, Found, Page, PageScanner
from .tags import unpack_tags

Report = Callable[[str], None]
"""Told of each piece of damage, in one line. It may raise."""

_TAGS_PAGE = 1
_MOST_PACKETS_PER_PAGE = 255


class Bookmark(NamedTuple):
    """A place between two pages of a stream."""

    offset: int
    """In bytes, from the start of the file."""
    packets: int
    """How many packets of the stream lie before it."""
    sequence: int
    """That of the page before it."""


def read_streams(source: BinaryIO, report: Report, offset: int = 0) -> Iterator["Stream"]:
    """The streams of a file, one after the other: at least one. Moving on skips the unread packets of the last.

    In a file that can seek, they may begin with the stream at `offset`.
    """
    pages = _Pages(source, report)
    if offset:
        pages.seek(offset)
    while pages.peek():
        stream = Stream(pages)
        yield stream
        for _ in stream.packets:
            pass
        pages.skip_to_next_stream()


class Stream:
    """One header, its tags and its packets. A packet that was lost is empty."""

    def __init__(self, pages: "_Pages") -> None:
        self._pages = pages
        first = pages.take()
        self._serial, self._sequence, self._count = first.page.serial, 0, 0
        self.offset = first.offset
        self.header = _read_header(first)
        self.length = 0
        """The samples of the source that the pages so far cover: the exact length once `packets` has run out."""
        self._ended = False
        self.tags_page: Found | None = None
        """Where the tags were read from, unless they are damaged."""
        self.tags = self._read_tags()
        self.bookmark = Bookmark(pages.offset, 0, self._sequence)
        """The latest place that lies before the packets yet to come."""
        self.packets: Iterator[bytes] = chain.from_iterable(self._read_audio())

    def seek(self, bookmark: Bookmark) -> None:
        """Make `packets` go on from a bookmark that any reading of this stream has passed."""
        self._pages.seek(bookmark.offset)
        self.bookmark, self._sequence, self._count, self._ended = bookmark, bookmark.sequence, 0, False
        self._advance(bookmark.packets)
        self.packets = chain.from_iterable(self._read_audio())

    def _read_tags(self) -> dict[str, str]:
        found = self._peek_own_page()
        if found is None or found.page.sequence != _TAGS_PAGE:
            return {}
        page = self._take_own_page(lost=0)
        if found.spans or len(page.packets) != 1 or page.granule:
            raise StreamError(f"the page of tags at byte {found.offset} is malformed")
        tags = unpack_tags(page.packets[0])
        if tags is None:
            self._pages.report_here("the stream is damaged: its tags are malformed, and are ignored")
            return {}
        self.tags_page = found
        return tags

    def _read_audio(self) -> Iterator[Sequence[bytes] | Iterator[bytes]]:
        while not self._ended and (found := self._peek_own_page()):
            self.bookmark = Bookmark(found.offset, self._count, self._sequence)
            lost = self._count_lost(found)
            page = self._take_own_page(lost)
            self._advance(lost + len(page.packets))
            if self._ended:
                self.length = max(page.granule - self.header.skipped, 0)
            yield repeat(b"", lost)
            yield page.packets
        if not self._ended:
            remains = self._remains()
            self._advance(len(remains))
            self._pages.report_here(f"the stream is truncated: it ends early, at {self._time(self._count)}")
            yield remains

    def _peek_own_page(self) -> Found | None:
        """The next page that carries this stream forward, unless the file ends or another stream begins."""
        while (found := self._pages.peek()) and not found.page.flags & FIRST:
            if found.page.serial == self._serial and found.page.sequence > self._sequence:
                return found
            self._pages.discard()
        return None

    def _take_own_page(self, lost: int) -> Page:
        found = self._pages.take()
        if lost:
            start, stop = self._time(self._count), self._time(self._count + lost)
            self._pages.report_here(f"the stream is damaged: the audio from {start} to {stop} is lost")
        if self._sequence < _TAGS_PAGE < found.page.sequence:
            self._pages.report_here("the stream is damaged: its tags, if it had any, are lost")
        elif not lost and found.page.sequence > self._sequence + 1:
            self._pages.report_here(f"the stream is damaged: a page is missing at {self._time(self._count)}")
        self._pages.report_ignored()
        self._sequence, self._ended = found.page.sequence, bool(found.page.flags & LAST)
        return found.page

    def _count_lost(self, found: Found) -> int:
        """How many packets are missing before an audio page. Its checksum holds, so nonsense in it is not damage."""
        page = found.page
        if found.spans or not page.packets:
            raise StreamError(f"the page at byte {found.offset} does not hold whole packets")
        lost = self.header.packets_in(page.granule) - len(page.packets) - self._count
        missing_pages = page.sequence - max(self._sequence, _TAGS_PAGE) - 1
        if not 0 <= lost <= missing_pages * _MOST_PACKETS_PER_PAGE:
            raise StreamError(f"the page at byte {found.offset} claims an impossible length of {page.granule} samples")
        self._pages.lost += lost * self.header.mode.frames
        if self._pages.lost > most_lost_packets(found.offset):
            seconds = self._pages.lost * FRAME_MS / 1000
            raise StreamError(f"the stream is too damaged to read: gaps of {seconds:.2f} s by byte {found.offset}")
        return lost

    def _remains(self) -> Sequence[bytes]:
        """The whole packets of the audio page inside which the file ends, if that page is the next one due."""
        page = self._pages.cut_short
        if page is None or page.flags & (CONTINUED | FIRST) or self._sequence < _TAGS_PAGE:
            return []
        return page.packets if (page.serial, page.sequence) == (self._serial, self._sequence + 1) else []

    def _advance(self, packets: int) -> None:
        self._count += packets
        self.length = self.header.length_of(self._count)

    def _time(self, packets: int) -> str:
        return f"{self.header.length_of(packets) / self.header.source_rate:.2f} s"


def _read_header(first: Found) -> Header:
    page = first.page
    packet = page.packets[0] if page.packets else b""
    if not packet.startswith(MAGIC):
        subject = f"the part from byte {first.offset} on" if first.offset else "this"
        raise foreign.refusal(packet, "it is Ogg, but of another codec", subject)
    header = Header.unpack(packet)
    if first.spans or len(page.packets) != 1 or page.flags & LAST or page.granule or page.sequence:
        raise StreamError(f"the header page at byte {first.offset} is malformed")
    return header


class _Pages:
    """The good pages of a file with one page of look-ahead, and the account of what was passed over."""

    def __init__(self, source: BinaryIO, report: Report) -> None:
        self._scanner = PageScanner(source)
        self._report = report
        self._ignored = 0
        self.lost = 0
        """The frames missing from all streams so far."""
        start = self._scanner.peek(foreign.SIGNATURE_BYTES)
        if not start:
            raise StreamError("this is not a Ringlet stream: it is empty")
        if not start.startswith(CAPTURE[: len(start)]):
            raise foreign.refusal(start, "it does not begin with an Ogg page")
        self._next, self._is_fetched = self._scanner.next_page(), True
        if self._next is None or self._next.offset or not self._next.page.flags & FIRST:
            raise StreamError("the stream's header is damaged, cut short or missing")

    @property
    def cut_short(self) -> Page | None:
        return self._scanner.cut_short

    @property
    def offset(self) -> int:
        """Where the next page begins, or the search for it."""
        return self._next.offset if self._is_fetched and self._next else self._scanner.offset

    def seek(self, offset: int) -> None:
        self._scanner.seek(offset)
        self._is_fetched, self.lost = False, 0

    def peek(self) -> Found | None:
        if not self._is_fetched:
            self._next, self._is_fetched = self._scanner.next_page(), True
            self._ignored += self._scanner.skipped
        return self._next

    def take(self) -> Found:
        found = self.peek()
        assert found
        self._is_fetched = False
        return found

    def discard(self) -> None:
        offset = self.take().offset
        self._ignored += self._scanner.offset - offset

    def skip_to_next_stream(self) -> None:
        while (found := self.peek()) and not found.page.flags & FIRST:
            self.discard()
        self.report_ignored()

    def report_here(self, damage: str) -> None:
        """Report damage that also explains the bytes just passed over."""
        self._ignored = 0
        self._report(damage)

    def report_ignored(self) -> None:
        if self._ignored:
            place = f"before byte {self._next.offset}" if self._next else "at the end"
            self.report_here(f"the stream is damaged: {self._ignored} stray bytes {place} are ignored")

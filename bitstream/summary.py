"""What a file holds, found without decoding it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import BinaryIO

from .chapters import Chapter, shifted, split_chapters
from .header import Header
from .ogg import Found
from .reader import Bookmark, Report, Stream, read_streams

_FRAMES_PER_BOOKMARK = 500


@dataclass(frozen=True)
class Summary:
    """One stream of a file."""

    header: Header
    tags: Mapping[str, str]
    length: int
    """In samples of the source."""
    packets: int
    empty_packets: int
    """Lost, or not transmitted."""
    packet_bytes: int
    largest_packet: int
    offset: int
    """Where the stream begins in its file."""
    bookmarks: Sequence[Bookmark]
    """One at the start, and then one every ten seconds or so."""
    tags_page: Found | None

    def length_at(self, rate: int) -> int:
        return self.header.length_at(rate, self.length)

    @property
    def seconds(self) -> float:
        return self.length / self.header.source_rate

    @property
    def kbps(self) -> float:
        """The mean rate of the packets alone."""
        return self.packet_bytes * 8 / (self.packets * self.header.mode.packet_ms) if self.packets else 0.0


def summarise(source: BinaryIO, report: Report) -> list[Summary]:
    """Read `source` to its end, and describe each of its streams."""
    return [_summary(stream) for stream in read_streams(source, report)]


def all_chapters(streams: Sequence[Summary]) -> list[Chapter]:
    """Those of joined streams, with times from the start of the first."""
    chapters, seconds = [], 0.0
    for stream in streams:
        _, own = split_chapters(stream.tags)
        chapters += shifted(own, seconds)
        seconds += stream.seconds
    return sorted(chapters, key=lambda chapter: chapter.start)


def _summary(stream: Stream) -> Summary:
    sizes: Counter[int] = Counter()
    bookmarks = [stream.bookmark]
    while batch := list(islice(stream.packets, _FRAMES_PER_BOOKMARK // stream.header.mode.frames)):
        sizes.update(map(len, batch))
        if stream.bookmark.packets > bookmarks[-1].packets:
            bookmarks.append(stream.bookmark)
    return Summary(
        stream.header,
        stream.tags,
        stream.length,
        packets=sizes.total(),
        empty_packets=sizes[0],
        packet_bytes=sum(size * count for size, count in sizes.items()),
        largest_packet=max(sizes, default=0),
        offset=stream.offset,
        bookmarks=bookmarks,
        tags_page=stream.tags_page,
    )

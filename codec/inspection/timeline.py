"""Where the frames of a file's streams lie in its decoded audio. Times are in ticks of the highest coded rate."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ringlet.bitstream.reader import Stream

from ..decoder.top_band import LATE
from ..files.seeking import Excerpt
from ..format.limits import FRAMES_PER_SECOND
from ..mode import CODED_RATES

TICK_RATE = CODED_RATES["full"]
FRAME_TICKS = TICK_RATE // FRAMES_PER_SECOND


@dataclass(frozen=True)
class PlacedStream:
    stream: Stream
    begin: int
    """Where its audio begins, after that of the streams before it."""

    @property
    def end(self) -> int:
        """Where its audio ends, as far as its pages have been read."""
        return self.begin + self.stream.header.length_at(TICK_RATE, self.stream.length)

    def frame_start(self, frame: int) -> int:
        """It lies before `begin` if the header skips any of that frame."""
        header = self.stream.header
        shift = LATE * header.mode.has_top - header.skip * TICK_RATE // header.coded_rate
        return self.begin + shift + frame * FRAME_TICKS

    def frame_at(self, tick: int) -> int:
        """The frame that is heard then, or if that is before `begin`, the first that is heard."""
        return max((max(tick, self.begin) - self.frame_start(0)) // FRAME_TICKS, 0)


def placed_streams(streams: Iterable[Stream]) -> Iterator[PlacedStream]:
    last = None
    for stream in streams:
        yield (last := PlacedStream(stream, last.end if last else 0))


def span_of(excerpt: Excerpt) -> range:
    start, length = excerpt.in_samples(TICK_RATE)
    return range(start, start + max(length, 1))


def streams_up_to(excerpt: Excerpt, streams: Iterable[Stream]) -> Iterator[PlacedStream]:
    """Those that begin before the excerpt ends. An excerpt that starts after the last of them is refused."""
    stop = span_of(excerpt).stop
    for placed in placed_streams(streams):
        if placed.begin >= stop:
            return
        yield placed
        if placed.end >= stop:
            return
    excerpt.check_within(placed.end, TICK_RATE)

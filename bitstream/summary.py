"""What a file holds, found without decoding it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import BinaryIO

from .header import Header
from .reader import Report, Stream, read_streams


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

    @property
    def seconds(self) -> float:
        return self.length / self.header.source_rate

    @property
    def kbps(self) -> float:
        """The mean rate of the packets alone, each of which lasts 20 ms."""
        return self.packet_bytes * 8 / (self.packets * 20) if self.packets else 0.0


def summarise(source: BinaryIO, report: Report) -> list[Summary]:
    """Read `source` to its end, and describe each of its streams."""
    return [_summary(stream) for stream in read_streams(source, report)]


def _summary(stream: Stream) -> Summary:
    sizes = Counter(map(len, stream.packets))
    packet_bytes = sum(size * count for size, count in sizes.items())
    return Summary(
        stream.header, stream.tags, stream.length, sizes.total(), sizes[0], packet_bytes, max(sizes, default=0)
    )

"""From pages to streams of packets: "A stream" and "Reading" in docs/container.md."""

import struct
from collections.abc import Callable
from dataclasses import dataclass, field

from .ogg import CONTINUED, FIRST, LAST, Page, good_pages, page_at, require

MAGIC = b"Ringlet\0"
HEADER = struct.Struct("<9xBBHI")  # band, coded channels, source channels, source rate
HEADER_2 = struct.Struct("<17xBIH")  # frames in a packet, skip, first frame
CODED_RATES = (8000, 16000, 48000)
FRAMES_PER_SECOND = 50


def ceil_divide(a: int, b: int) -> int:
    return (a + b - 1) // b


@dataclass
class Stream:
    version: int
    coded_rate: int
    channels: int
    frames: int  # in a packet
    skip: int
    first_frame: int
    source_rate: int
    serial: int
    sequence: int = 0
    packets: list[bytes] = field(default_factory=list)
    last_granule: int | None = None  # None until the last page, and so for ever in a truncated stream

    @property
    def open(self) -> bool:
        return self.last_granule is None

    def output_length(self) -> int:
        """How many of the samples after the skip are the normative output, in each channel."""
        granule = self.last_granule
        if granule is None:
            granule = len(self.packets) * self.frames * self.source_rate // FRAMES_PER_SECOND
        length = max(granule - ceil_divide(self.skip * self.source_rate, self.coded_rate), 0)
        return ceil_divide(length * self.coded_rate, self.source_rate)


def open_stream(page: Page) -> Stream:
    header = b"".join(page.packets[:1])
    require(header.startswith(MAGIC) and len(header) > len(MAGIC), "not a Ringlet stream")
    version = header[len(MAGIC)]
    require(version in (1, 2), f"format version {version} is not known")
    require(len(header) >= (HEADER if version == 1 else HEADER_2).size, "the header is too short")
    band, coded_channels, source_channels, source_rate = HEADER.unpack_from(header)
    frames, skip, first_frame = (1, 0, 0) if version == 1 else HEADER_2.unpack_from(header)
    require(band <= version and 1 <= coded_channels <= version, "the band or the number of coded channels is reserved")
    require(1 <= frames <= 6, "the length of the packets is out of range")
    require(source_channels >= 1 and 1000 <= source_rate <= 768000, "the source's channels or rate are out of range")
    alone = not page.spans and len(page.packets) == 1
    require(alone and not page.flags & LAST and page.granule == page.sequence == 0, "the header page is malformed")
    return Stream(version, CODED_RATES[band], coded_channels, frames, skip, first_frame, source_rate, page.serial)


def packets_lost_before(page: Page, stream: Stream) -> int:
    require(not page.spans and len(page.packets) > 0, "an audio page is malformed")
    reached = ceil_divide(FRAMES_PER_SECOND * page.granule, stream.frames * stream.source_rate)
    gap = reached - len(page.packets) - len(stream.packets)
    missing_pages = page.sequence - max(stream.sequence, 1) - 1
    require(0 <= gap <= 255 * missing_pages, "a page's granule contradicts the pages before it")
    return gap


def salvage(data: bytes, offset: int, stream: Stream) -> list[bytes]:
    """The whole packets of the stream's next page, if it begins here and the end of the file cuts it short."""
    page = page_at(data, offset)
    if not page or page.end <= len(data) or page.flags & (CONTINUED | FIRST):
        return []
    is_next = stream.sequence >= 1 and page.serial == stream.serial and page.sequence == stream.sequence + 1
    return page.packets if is_next else []


def read_streams(data: bytes, report: Callable[[str], None]) -> list[Stream]:
    """A file's streams. Damage goes to `report`; the tags are not looked at."""
    streams: list[Stream] = []
    lost = end = 0
    for page in good_pages(data):
        require(bool(streams) or (page.offset == 0 and bool(page.flags & FIRST)), "the file begins with no header page")
        if page.offset > end:
            report(f"bytes {end} to {page.offset} are no good page")
        end = page.end

        if page.flags & FIRST:
            streams.append(open_stream(page))
            continue
        stream = streams[-1]
        if not stream.open or page.serial != stream.serial or page.sequence <= stream.sequence:
            report(f"the page at byte {page.offset} is stray")
            continue
        if page.sequence == 1:
            require(not page.spans and len(page.packets) == 1 and page.granule == 0, "the tags page is malformed")
        else:
            gap = packets_lost_before(page, stream)
            lost += gap * stream.frames
            require(lost <= 15000 + page.offset // 8, "too many packets are missing")
            stream.packets += [b""] * gap + page.packets
        if page.sequence != stream.sequence + 1:
            report(f"pages are missing before byte {page.offset}")
        stream.sequence = page.sequence
        if page.flags & LAST:
            stream.last_granule = page.granule

    require(bool(streams), "the file holds no good page")
    if end < len(data):
        report(f"the bytes from {end} on are no good page")
    if any(stream.open for stream in streams):
        report("a stream is truncated")
    if streams[-1].open:
        streams[-1].packets += salvage(data, end, streams[-1])
    return streams

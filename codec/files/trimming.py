"""From a file to a stretch of it, with the packets as they are.

Format 1 has no skip, so it begins at a frame, with a decoder that has no past. Format 2 keeps a pre-roll and skips it.
Its noise is seeded by the frame's number, so the header says which number the pre-roll begins with.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice

from ringlet.bitstream.chapters import excerpt_tags, shifted, split_chapters, with_chapters
from ringlet.bitstream.header import Header
from ringlet.bitstream.reader import Stream
from ringlet.bitstream.tag_rules import fitted
from ringlet.bitstream.writer import write_stream

from ..decoder.state import FRAME_NUMBERS
from ..errors import InputError
from ..format.band import load_band
from ..format.frame import parse
from ..format.header import COMFORT_NOISE
from ..format.limits import FRAMES_PER_SECOND
from ..format.redundancy import split_packet
from ..format2.limits import MAX_LAG
from ..mode import Mode
from .seeking import PRE_ROLL_SECONDS, Excerpt, skip_packets


def trim_streams(streams: Iterable[Stream], excerpt: Excerpt) -> Iterator[bytes]:
    """The pages of `excerpt`, whose times count through joined streams as they do in a decode."""
    rate = position = tagged_at = 0
    tags: Mapping[str, str] = {}
    has_begun = False
    for stream in streams:
        header = stream.header
        rate = rate or header.source_rate
        start, most = excerpt.in_samples(rate)
        if not most:
            raise InputError(f"{excerpt.seconds} s is less than one sample, so nothing would be left")
        text, chapters = split_chapters(stream.tags)
        if text or has_begun or not position:
            tags, tagged_at = stream.tags, position
        else:  # It goes on from a stream that is dropped, as in a recorded call, and takes over that one's tags.
            text, earlier = split_chapters(tags)
            tags = with_chapters(text, earlier + shifted(chapters, (position - tagged_at) / rate))
        first = max(start - position, 0) * header.source_rate // rate
        stop = -(-(start + most - position) * header.source_rate // rate)
        begin, trimmed, packets = _from_sample(first, stream)
        if packets is not None or not start:
            offset = (position - tagged_at) / rate
            times = offset + first / header.source_rate, offset + stop / header.source_rate
            moved = fitted(excerpt_tags(tags, *times, early=(first - begin) / header.source_rate))
            yield from _write(stream, trimmed, moved, packets or iter(()), begin, stop)
            has_begun = True
        position += header.length_at(rate, stream.length)
        if position >= start + most:
            return
    excerpt.check_within(position, rate)


def _from_sample(first: int, stream: Stream) -> tuple[int, Header, Iterator[bytes] | None]:
    """The sample at which the trimmed stream really begins, its header, and its packets unless it ends too soon."""
    begin, header, packets = first, stream.header, stream.packets
    if header.mode.version == 1:
        frame = (2 * first + 1) * FRAMES_PER_SECOND // (2 * header.source_rate)  # A frame may start between samples.
        begin, packets = header.granule_of(frame), _from_frame(frame, stream) if frame else packets
    elif first:
        header, packets = _with_pre_roll(first, stream)
    packets = _reaching(first, stream, packets)
    return begin, header, packets if stream.length > first else None


def _from_frame(frame: int, stream: Stream) -> Iterator[bytes]:
    """In a pause, the first packet is the one whose comfort noise is still playing."""
    packets = skip_packets(stream.packets, frame, stream.header.mode)
    if not (opening := list(islice(packets, 2))):
        return packets
    arrival, packet = opening
    is_pause = not packet and parse(load_band(stream.header.coded_rate), arrival).header.kind == COMFORT_NOISE
    return chain([arrival if is_pause else packet], packets)


def _with_pre_roll(first: int, stream: Stream) -> tuple[Header, Iterator[bytes]]:
    header, mode = stream.header, stream.header.mode
    size = mode.samples_in_packet(mode.coded_rate)
    skip = header.skip + round(Fraction(first * mode.coded_rate, header.source_rate))
    unheard = (skip - PRE_ROLL_SECONDS * mode.coded_rate) // size
    if unheard <= 0:
        return replace(header, skip=skip), stream.packets
    dropped = unheard - 1  # One packet stands for all that are unheard.
    first_frame = (header.first_frame + dropped * mode.frames) % FRAME_NUMBERS
    trimmed = replace(header, skip=skip - dropped * size, first_frame=first_frame)
    return trimmed, skip_packets(stream.packets, unheard, mode)


def _reaching(sample: int, stream: Stream, packets: Iterator[bytes]) -> Iterator[bytes]:
    """The same packets, once enough are read to tell whether the stream has this sample."""
    held = []
    while stream.length <= sample and (packet := next(packets, None)) is not None:
        held.append(packet)
    return chain(held, packets)


def _write(
    stream: Stream, header: Header, tags: Mapping[str, str], packets: Iterator[bytes], begin: int, stop: int
) -> Iterator[bytes]:
    def length() -> int:
        return min(stream.length, stop) - begin

    def needed() -> Iterator[bytes]:
        given, ahead = 0, list(islice(packets, MAX_LAG + 1))
        while given < header.packets_in(header.last_granule(length())):
            packet = ahead.pop(0) if ahead else b""  # Rounding may take the last sample past the last packet.
            is_near_end = given + MAX_LAG >= header.packets_in(header.last_granule(stop - begin))
            yield packet or (_spare(ahead, header.mode) if is_near_end else b"")
            given += 1
            ahead += islice(packets, 1)

    return write_stream(header, tags, needed(), length)


def _spare(following: list[bytes], mode: Mode) -> bytes:
    """It takes a lost packet's place near the end, since the packet that carries it may be cut off."""
    if mode.version == 1:
        return split_packet(following[0])[1] if following else b""
    from ..playout.core import longest_spare

    return longest_spare(following)

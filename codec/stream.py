"""Encoding, decoding and cutting files block by block, in memory that does not grow with their length.

Each function checks what it can at once, and does the work as its result is iterated.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat
from numbers import Integral, Real
from typing import BinaryIO, NamedTuple

import numpy as np

from ringlet.bitstream.damage import damage_policy, ignore_damage
from ringlet.bitstream.header import Header
from ringlet.bitstream.reader import Report, Stream, read_streams
from ringlet.bitstream.seekable import can_seek
from ringlet.bitstream.summary import Summary, summarise
from ringlet.bitstream.tags import TAG_NAMES, check_tags
from ringlet.bitstream.writer import write_stream

from .arrays import Floats, Pcm
from .errors import InputError, RingletWarning
from .format.limits import FRAMES_PER_SECOND
from .packet_loss import Loss
from .pcm.resampling import resample_to_pcm
from .pcm.samples import check_finite, check_rate
from .seeking import Excerpt, pre_roll_start, resampler_keeps_time, seek_before, skip_frames
from .settings import KBPS_RANGES, Settings, check_kbps, coded_rate_for

_COPY_BYTES = 1 << 16


@dataclass(frozen=True)
class Decoding:
    """The audio of a file. Joined streams follow one another, at one rate and under the tags of the first."""

    rate: int
    tags: Mapping[str, str]
    length: int | None
    """How many samples `blocks` will give, or None if the source is a pipe."""
    blocks: Iterator[Pcm]


class _Part(NamedTuple):
    """One of the streams that were joined to make a file."""

    stream: Stream
    packets: Iterator[bytes]
    first_frame: int = 0
    """The number in the stream of the first of `packets`."""


class _Output(NamedTuple):
    rate: int
    enhance: bool
    top_band: bool


def encode_stream(
    blocks: Iterable[Floats | Pcm],
    rate: int,
    settings: Settings,
    *,
    band: str | None = None,
    channels: int = 1,
    tags: Mapping[str, str] | None = None,
    threads: int = 1,
) -> Iterator[bytes]:
    """The bytes of a file, from mono blocks of any lengths at any rate. `channels` is what the source had."""
    from .encoder.files import encode_packets

    rate = check_rate(rate)
    header = Header(coded_rate_for(rate, band), rate, channels)
    settings.check(header.coded_rate)
    if not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"the number of threads must be 1 or more, not {threads!r}")
    source = _Source(blocks)
    packets = encode_packets(resample_to_pcm(source, rate, header.coded_rate), header.coded_rate, settings, threads)
    return write_stream(header, check_tags(tags), packets, lambda: source.length)


def decode_stream(
    source: BinaryIO,
    *,
    kbps: float | None = None,
    rate: int | None = None,
    strict: bool = False,
    loss: Loss | None = None,
    excerpt: Excerpt | None = None,
    enhance: bool = False,
    top_band: bool = True,
) -> Decoding:
    """Decode a file, at its source's sample rate unless `rate` is given, and as if cut to `kbps` if that is."""
    rate = None if rate is None else check_rate(rate)
    excerpt = excerpt or Excerpt()
    summaries = _look_ahead(source, damage_policy(strict))
    if summaries:
        rate = rate or summaries[0].header.source_rate
        tags = summaries[0].tags
        whole = sum(each.length_at(rate) for each in summaries)
        excerpt.check_within(whole, rate)
        start, most = excerpt.in_samples(rate)
        length = min(whole - start, most)
        # Where a packet is cut, and whether it is lost, depends on all the packets before it.
        if start and not loss and not any(_needs_cut(kbps, each.header, each) for each in summaries):
            parts, position = _parts_from(start, rate, source, summaries)
        else:
            parts, position = _parts_at(kbps, source, summaries, strict), 0
    else:
        first = next(parts := _parts_at(kbps, source, None, strict))
        rate, tags, length = rate or first.stream.header.source_rate, first.stream.tags, None
        parts, position = chain([first], parts), 0
    output = _Output(rate, enhance, top_band)
    blocks = _decode_excerpt(_with_loss(parts, loss) if loss else parts, position, excerpt, output)
    return Decoding(rate, {name: value for name, value in tags.items() if name in TAG_NAMES}, length, blocks)


def cut_stream(source: BinaryIO, kbps: float, *, strict: bool = False) -> Iterator[bytes]:
    """The bytes of a file at a mean rate of `kbps` or less, with its tags and length."""
    if kbps is None:
        raise InputError("cutting needs a bit rate")
    summaries = _look_ahead(source, damage_policy(strict))
    if summaries and not any(_needs_cut(kbps, each.header, each) for each in summaries):
        return iter(partial(source.read, _COPY_BYTES), b"")
    return chain.from_iterable(_rewrite(part) for part in _parts_at(kbps, source, summaries, strict))


class _Source:
    """The blocks that go into the encoder, counted and checked on their way."""

    def __init__(self, blocks: Iterable[Floats | Pcm]) -> None:
        self._blocks = blocks
        self.length = 0

    def __iter__(self) -> Iterator[Floats | Pcm]:
        has_warned = False
        for block in self._blocks:
            if block.dtype != np.int16 and not np.abs(block).max(initial=0) <= 1:
                check_finite(block, self.length)
                if not has_warned:
                    first = self.length + (np.abs(block) > 1).argmax()
                    warnings.warn(f"samples beyond ±1 are clipped, first sample {first}", RingletWarning, stacklevel=2)
                    has_warned = True
            self.length += len(block)
            yield block


def _look_ahead(source: BinaryIO, report: Report) -> list[Summary] | None:
    """Read through a file that can be rewound, so that a bad one is refused before any of it is decoded."""
    if not can_seek(source):
        return None
    start = source.tell()
    summaries = summarise(source, report)
    source.seek(start)
    return summaries


def _parts_at(kbps: float | None, source: BinaryIO, summaries: list[Summary] | None, strict: bool) -> Iterator[_Part]:
    """Each stream of a file, with its packets cut to `kbps` if it may lie above that."""
    known: Iterator[Summary | None] = chain(summaries or [], repeat(None))
    for stream in read_streams(source, ignore_damage if summaries else damage_policy(strict)):
        if kbps is not None and _needs_cut(kbps, stream.header, next(known)):
            from .encoder.cutting import cut_packets

            yield _Part(stream, cut_packets(stream.packets, stream.header.coded_rate, kbps))
        else:
            yield _Part(stream, stream.packets)


def _parts_from(start: int, rate: int, source: BinaryIO, summaries: list[Summary]) -> tuple[Iterator[_Part], int]:
    """The streams from shortly before sample `start` on, and the sample at which the first of them begins."""
    position = 0
    for summary in summaries:
        if start < position + summary.length_at(rate):
            break
        position += summary.length_at(rate)
    streams = read_streams(source, ignore_damage, summary.offset)
    first = next(streams)
    frame = seek_before(pre_roll_start(start - position, rate), first, summary.bookmarks)
    return chain([_Part(first, first.packets, frame)], (_Part(each, each.packets) for each in streams)), position


def _with_loss(parts: Iterable[_Part], loss: Loss) -> Iterator[_Part]:
    losses = loss.pattern()
    for part in parts:
        yield part._replace(packets=(b"" if next(losses) else packet for packet in part.packets))


def _needs_cut(kbps: float | None, header: Header, summary: Summary | None) -> bool:
    _, highest = KBPS_RANGES[header.coded_rate]
    if kbps is None or (isinstance(kbps, Real) and kbps > highest):
        return False
    check_kbps(kbps, header.coded_rate)
    return summary is None or summary.kbps > kbps


def _rewrite(part: _Part) -> Iterator[bytes]:
    return write_stream(part.stream.header, part.stream.tags, part.packets, lambda: part.stream.length)


def _decode_excerpt(parts: Iterable[_Part], position: int, excerpt: Excerpt, output: _Output) -> Iterator[Pcm]:
    """The samples of `excerpt`, from streams of which the first begins at sample `position` of the file."""
    rate = output.rate
    start, left = excerpt.in_samples(rate)
    for part in parts:
        for block in _decode(part, max(start - position, 0), output):
            yield block[:left]
            left -= len(block)
            if left <= 0:
                return
        position += part.stream.header.length_at(rate, part.stream.length)
    excerpt.check_within(position, rate)


def _decode(part: _Part, start: int, output: _Output) -> Iterator[Pcm]:
    """One stream, from its sample `start` on."""
    stream, rate = part.stream, output.rate
    frame = pre_roll_start(start, rate)
    (blocks, made_rate), second = _decode_frames(part, frame, output), frame // FRAMES_PER_SECOND
    if second and not resampler_keeps_time(made_rate, rate) and (first := next(blocks, None)) is not None:
        blocks, second = chain(repeat(np.zeros(made_rate, np.int16), second), [first], blocks), 0
    position, held = second * rate, np.zeros(0, np.int16)
    # What lies past the length known so far may be the padding of the last frame, so it waits.
    for block in resample_to_pcm(blocks, made_rate, rate):
        held = np.concatenate([held, block]) if len(held) else block
        ready, held = np.split(held, [max(stream.header.length_at(rate, stream.length) - position, 0)])
        yield ready[max(start - position, 0) :]
        position += len(ready)


def _decode_frames(part: _Part, frame: int, output: _Output) -> tuple[Iterator[Pcm], int]:
    """One stream from the frame numbered `frame` on, and the sample rate that it is made at."""
    from .decoder.core import CoreDecoder
    from .format.band import load_band

    header = part.stream.header
    # After a skip, one packet more leads the rest.
    packets = skip_frames(part.packets, frame - part.first_frame, header.coded_rate) if frame else part.packets
    core = CoreDecoder(load_band(header.coded_rate), max(frame - 1, 0))
    blocks, rate = core.decode_all(packets), header.coded_rate
    if output.enhance:
        from .enhancer.core import EnhancingDecoder

        widest_rate = min(header.source_rate, output.rate) if output.top_band else 0
        enhancer = EnhancingDecoder(core, is_live=False, widest_rate=widest_rate)
        blocks, rate = enhancer.decode_all(packets), enhancer.rate
    return _without_first(rate // FRAMES_PER_SECOND if frame else 0, blocks), rate


def _without_first(count: int, blocks: Iterable[Pcm]) -> Iterator[Pcm]:
    for block in blocks:
        yield block[count:]
        count = max(count - len(block), 0)

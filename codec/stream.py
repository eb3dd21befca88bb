"""Encoding, decoding and cutting files block by block, in memory that does not grow with their length.

Each function checks what it can at once, and does the work as its result is iterated.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat
from numbers import Integral, Real
from typing import BinaryIO

import numpy as np

from ringlet.bitstream.damage import damage_policy, ignore_damage
from ringlet.bitstream.header import Header
from ringlet.bitstream.reader import Report, Stream, read_streams
from ringlet.bitstream.summary import Summary, summarise
from ringlet.bitstream.tags import TAG_NAMES, check_tags
from ringlet.bitstream.writer import write_stream

from .arrays import Floats, Pcm
from .errors import InputError, RingletWarning
from .packet_loss import Loss
from .pcm.resampling import resample_to_pcm
from .pcm.samples import check_finite, check_rate
from .settings import BAND_RATES, KBPS_RANGES, Settings, check_kbps

_COPY_BYTES = 1 << 16


@dataclass(frozen=True)
class Decoding:
    """The audio of a file. Joined streams follow one another, at one rate and under the tags of the first."""

    rate: int
    tags: Mapping[str, str]
    length: int | None
    """How many samples `blocks` will give, or None if the source is a pipe."""
    blocks: Iterator[Pcm]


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
    header = Header(_coded_rate(rate, band), rate, channels)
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
) -> Decoding:
    """Decode a file, at its source's sample rate unless `rate` is given, and as if cut to `kbps` if that is."""
    rate = None if rate is None else check_rate(rate)
    summaries = _look_ahead(source, damage_policy(strict))
    streams = _streams_at(kbps, source, summaries, strict)
    first, first_packets = next(streams)
    rate = rate or first.header.source_rate
    length = sum(each.header.length_at(rate, each.length) for each in summaries) if summaries else None
    losses = loss.pattern() if loss else None
    parts = (_decode(stream, packets, rate, losses) for stream, packets in chain([(first, first_packets)], streams))
    tags = {name: value for name, value in first.tags.items() if name in TAG_NAMES}
    return Decoding(rate, tags, length, chain.from_iterable(parts))


def cut_stream(source: BinaryIO, kbps: float, *, strict: bool = False) -> Iterator[bytes]:
    """The bytes of a file at a mean rate of `kbps` or less, with its tags and length."""
    if kbps is None:
        raise InputError("cutting needs a bit rate")
    summaries = _look_ahead(source, damage_policy(strict))
    if summaries and not any(_needs_cut(kbps, each.header, each) for each in summaries):
        return iter(partial(source.read, _COPY_BYTES), b"")
    return chain.from_iterable(_rewrite(*each) for each in _streams_at(kbps, source, summaries, strict))


def _coded_rate(source_rate: int, band: str | None) -> int:
    if band is None:
        band = "narrow" if source_rate <= BAND_RATES["narrow"] else "wide"
    if not isinstance(band, str) or band not in BAND_RATES:
        raise InputError(f"the band must be {' or '.join(BAND_RATES)}, not {band!r}")
    return BAND_RATES[band]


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
    if not source.seekable():
        return None
    start = source.tell()
    summaries = summarise(source, report)
    source.seek(start)
    return summaries


def _streams_at(
    kbps: float | None, source: BinaryIO, summaries: list[Summary] | None, strict: bool
) -> Iterator[tuple[Stream, Iterator[bytes]]]:
    """Each stream of a file, with its packets cut to `kbps` if it may lie above that."""
    known: Iterator[Summary | None] = chain(summaries or [], repeat(None))
    for stream in read_streams(source, ignore_damage if summaries else damage_policy(strict)):
        if kbps is not None and _needs_cut(kbps, stream.header, next(known)):
            from .encoder.cutting import cut_packets

            yield stream, cut_packets(stream.packets, stream.header.coded_rate, kbps)
        else:
            yield stream, stream.packets


def _needs_cut(kbps: float, header: Header, summary: Summary | None) -> bool:
    _, highest = KBPS_RANGES[header.coded_rate]
    if isinstance(kbps, Real) and kbps > highest:
        return False
    check_kbps(kbps, header.coded_rate)
    return summary is None or summary.kbps > kbps


def _rewrite(stream: Stream, packets: Iterator[bytes]) -> Iterator[bytes]:
    return write_stream(stream.header, stream.tags, packets, lambda: stream.length)


def _decode(stream: Stream, packets: Iterator[bytes], rate: int, losses: Iterator[bool] | None) -> Iterator[Pcm]:
    from .decoder.live import decode_packets

    if losses:
        packets = (b"" if next(losses) else packet for packet in packets)
    coded_rate = stream.header.coded_rate
    given, held = 0, np.zeros(0, np.int16)
    # What lies past the length known so far may be the padding of the last frame, so it waits.
    for block in resample_to_pcm(decode_packets(packets, coded_rate), coded_rate, rate):
        held = np.concatenate([held, block]) if len(held) else block
        ready, held = np.split(held, [stream.header.length_at(rate, stream.length) - given])
        given += len(ready)
        yield ready

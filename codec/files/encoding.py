"""From blocks of samples to the bytes of a file."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral

import numpy as np

from ringlet.bitstream.header import Header
from ringlet.bitstream.tag_rules import check_tags
from ringlet.bitstream.writer import write_stream

from ..arrays import Floats, Pcm
from ..encoder.files import encode_packets
from ..errors import InputError, RingletWarning
from ..mode import Mode
from ..pcm.resampling import resample_to_pcm
from ..pcm.samples import check_finite, check_rate
from ..settings import Settings, choose_mode


def encode_stream(
    blocks: Iterable[Floats | Pcm],
    rate: int,
    settings: Settings,
    mode: Mode | None = None,
    *,
    source_channels: int = 1,
    tags: Mapping[str, str] | None = None,
    threads: int = 1,
) -> Iterator[bytes]:
    """The bytes of a file, from blocks of any lengths at any rate. In stereo they have a column to a channel."""
    rate = check_rate(rate)
    mode = mode or choose_mode(rate, reach=settings.reach)
    settings.check(mode)
    if not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"the number of threads must be 1 or more, not {threads!r}")
    header, source = Header(mode, rate, source_channels, coding_delay(mode)), _Source(blocks)
    coded = resample_to_pcm(source, rate, mode.coded_rate)
    if mode.version == 1:
        packets = encode_packets(coded, mode.coded_rate, settings, threads)
    else:
        from ..encoder.format2.files import encode_long_packets

        packets = encode_long_packets(_padded(coded, header, source), mode, settings, threads)
    return write_stream(header, check_tags(tags), packets, lambda: source.length)


def coding_delay(mode: Mode) -> int:
    """The full band is late by a change of sample rate each way."""
    if not mode.has_top:
        return 0
    from ..decoder.top_band import LATE

    return 2 * LATE


def _padded(blocks: Iterable[Pcm], header: Header, source: "_Source") -> Iterator[Pcm]:
    """Followed by zeros, to the end of the packet that the stream's last granule lies in."""
    mode, given = header.mode, 0
    for block in blocks:
        given += block.size
        yield block
    packets = header.packets_in(header.last_granule(source.length))
    yield np.zeros(packets * mode.samples_in_packet(mode.coded_rate) * mode.channels - given, np.int16)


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
                    first = self.length + np.nonzero(np.abs(block) > 1)[0][0]
                    warnings.warn(f"samples beyond ±1 are clipped, first sample {first}", RingletWarning, stacklevel=2)
                    has_warned = True
            self.length += len(block)
            yield block

"""From blocks of samples to the bytes of a file."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral

import numpy as np

from ringlet.bitstream.header import Header
from ringlet.bitstream.tags import check_tags
from ringlet.bitstream.writer import write_stream

from ..arrays import Floats, Pcm
from ..encoder.files import encode_packets
from ..errors import InputError, RingletWarning
from ..pcm.resampling import resample_to_pcm
from ..pcm.samples import check_finite, check_rate
from ..settings import Settings, coded_rate_for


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
    rate = check_rate(rate)
    header = Header(coded_rate_for(rate, band), rate, channels)
    settings.check(header.coded_rate)
    if not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"the number of threads must be 1 or more, not {threads!r}")
    source = _Source(blocks)
    packets = encode_packets(resample_to_pcm(source, rate, header.coded_rate), header.coded_rate, settings, threads)
    return write_stream(header, check_tags(tags), packets, lambda: source.length)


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

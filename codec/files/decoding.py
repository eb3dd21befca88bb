"""From a file to its audio."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import BinaryIO

from ringlet.bitstream.damage import damage_policy
from ringlet.bitstream.tags import TAG_NAMES

from ..arrays import Pcm
from ..pcm.samples import check_rate
from .packet_loss import Loss
from .parts import needs_cut, parts_at, parts_from, read_through, with_loss
from .playback import Output, decode_excerpt
from .seeking import Excerpt


@dataclass(frozen=True)
class Decoding:
    """The audio of a file. Joined streams follow one another, at one rate and under the tags of the first."""

    rate: int
    tags: Mapping[str, str]
    length: int | None
    """How many samples `blocks` will give, or None if the source is a pipe."""
    blocks: Iterator[Pcm]
    channels: int = 1
    """The most that any stream has; from a pipe, the first's."""

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a block, after its length."""
        return (self.channels,) if self.channels > 1 else ()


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
    summaries = read_through(source, damage_policy(strict))
    if summaries:
        rate = rate or summaries[0].header.source_rate
        tags, channels = summaries[0].tags, max(each.header.mode.channels for each in summaries)
        whole = sum(each.length_at(rate) for each in summaries)
        excerpt.check_within(whole, rate)
        start, most = excerpt.in_samples(rate)
        length = min(whole - start, most)
        # Where a packet is cut, and whether it is lost, depends on all the packets before it.
        if start and not loss and not any(needs_cut(kbps, each.header, each) for each in summaries):
            parts, position = parts_from(start, rate, source, summaries)
        else:
            parts, position = parts_at(kbps, source, summaries, strict), 0
    else:
        first = next(parts := parts_at(kbps, source, None, strict))
        rate, tags, length = rate or first.stream.header.source_rate, first.stream.tags, None
        parts, position, channels = chain([first], parts), 0, first.stream.header.mode.channels
    output = Output(rate, channels, enhance, top_band)
    blocks = decode_excerpt(with_loss(parts, loss) if loss else parts, position, excerpt, output)
    return Decoding(rate, {name: value for name, value in tags.items() if name in TAG_NAMES}, length, blocks, channels)

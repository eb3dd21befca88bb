"""From a file to its audio."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import BinaryIO

from ringlet.bitstream.chapters import excerpt_tags, split_chapters, with_chapters
from ringlet.bitstream.damage import damage_policy
from ringlet.bitstream.summary import all_chapters

from ..arrays import Pcm
from ..pcm.samples import check_rate
from .packet_loss import Loss
from .parts import Part, needs_cut, parts_at, parts_from, read_through, with_loss
from .playback import Output, decode_excerpt
from .seeking import Excerpt


@dataclass(frozen=True)
class Decoding:
    """The audio of a file. Joined streams follow one another, at one rate and under the tags of the first."""

    rate: int
    tags: Mapping[str, str]
    """With the chapters where they lie in `blocks`: those of every stream, or from a pipe the first's."""
    length: int | None
    """How many samples `blocks` will give, or None if the source is a pipe."""
    blocks: Iterator[Pcm]
    channels: int = 1
    """The most that any stream has; from a pipe, the first's."""
    left_out: Collection[str] = ()
    """The names of later streams' tags that are not in `tags`. It fills as `blocks` are taken."""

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
        tags = with_chapters(split_chapters(summaries[0].tags)[0], all_chapters(summaries))
        channels = max(each.header.mode.channels for each in summaries)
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
    output, left_out = Output(rate, channels, enhance, top_band), dict[str, None]()
    parts = _noting_other_tags(parts, tags, left_out, has_all_chapters=bool(summaries))
    blocks = decode_excerpt(with_loss(parts, loss) if loss else parts, position, excerpt, output)
    start, most = excerpt.in_samples(rate)
    return Decoding(rate, excerpt_tags(tags, start / rate, (start + most) / rate), length, blocks, channels, left_out)


def _noting_other_tags(
    parts: Iterable[Part], tags: Mapping[str, str], names: dict[str, None], has_all_chapters: bool
) -> Iterator[Part]:
    for number, part in enumerate(parts):
        others, chapters = split_chapters(part.stream.tags)
        names |= dict.fromkeys(name for name, value in others.items() if value and tags.get(name) != value)
        if number and chapters and not has_all_chapters:
            names["chapters"] = None
        yield part

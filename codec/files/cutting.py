"""From a file to one at a lower rate."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import BinaryIO

from ringlet.bitstream.damage import damage_policy
from ringlet.bitstream.writer import write_stream

from ..errors import InputError
from .parts import Part, needs_cut, parts_at, read_through

_COPY_BYTES = 1 << 16


def cut_stream(source: BinaryIO, kbps: float, *, strict: bool = False) -> Iterator[bytes]:
    """The bytes of a file at a mean rate of `kbps` or less, with its tags and length."""
    if kbps is None:
        raise InputError("cutting needs a bit rate")
    summaries = read_through(source, damage_policy(strict))
    if summaries and not any(needs_cut(kbps, each.header, each) for each in summaries):
        return iter(partial(source.read, _COPY_BYTES), b"")
    return chain.from_iterable(_rewrite(part) for part in parts_at(kbps, source, summaries, strict))


def _rewrite(part: Part) -> Iterator[bytes]:
    return write_stream(part.stream.header, part.stream.tags, part.packets, lambda: part.stream.length)

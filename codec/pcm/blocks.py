"""Cuts a stream of blocks into overlapping chunks, so that a model can work through hours of audio in flat memory."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class Chunk:
    """A stretch of a stream, with its context on both sides."""

    samples: Floats
    offset: int
    """The position of `samples[0]` in the stream."""
    own: slice
    """The part of `samples` that is not context. These parts follow each other without gap or overlap."""
    last: bool


def chunks(blocks: Iterable[Floats], length: int, context: int) -> Iterator[Chunk]:
    """One chunk for every `length` samples, with `context` more on each side where the stream has them.

    Where the chunks fall does not depend on the sizes of the blocks. An empty stream gives none.
    """
    held: list[Floats] = []
    start = received = 0

    def take() -> Chunk:
        nonlocal start
        samples = held[0] if len(held) == 1 else np.concatenate(held)
        offset, stop = max(start - context, 0), min(start + length, received)
        chunk = Chunk(
            samples[: stop + context - offset], offset, slice(start - offset, stop - offset), stop == received
        )
        held[:], start = [samples[max(stop - context, 0) - offset :]], stop
        return chunk

    for block in blocks:
        held.append(block)
        received += len(block)
        while received > start + length + context:
            yield take()
    while start < received:
        yield take()

"""Lifts a singer out of a mix. Every method follows the `ndft` pitch, and the rest is what the voice leaves."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...errors import InputError
from ...pcm.blocks import chunks
from ...pcm.samples import check_rate, mono_floats
from ...pitch import ndft
from . import casa, stft, wiener
from .melody import Melody

Extractor = Callable[[Floats, int, Melody], Floats]

EXTRACTORS: dict[str, Extractor] = {
    "wiener": wiener.extract,
    "stft": stft.extract,
    "casa": casa.extract,
}
_CHUNK_SECONDS = 24
_CONTEXT_SECONDS = 4
_FADE_SECONDS = 0.1


class Piece(NamedTuple):
    voice: Floats
    rest: Floats
    melody: Melody
    """Timed from the start of this piece."""


def separate(samples: ArrayLike, rate: int, *, method: str = "wiener") -> tuple[Floats, Floats]:
    """Lift a singer out of a mix.

    Args:
        samples: Integers, or floats within ±1. Several channels are mixed down.
        rate: Samples a second.
        method: "wiener", which is the best, or one of the paper's two, "stft" and "casa".

    Returns:
        The voice and the rest, as mono floats at `rate` that sum to the input.

    Raises:
        RingletError: For an unknown method, or samples or a rate that cannot be used.
    """
    mix = mono_floats(samples)
    voice = np.concatenate([np.zeros(0), *(piece.voice for piece in separate_blocks([mix], rate, method))])
    return voice, mix - voice


def separate_blocks(blocks: Iterable[Floats], rate: int, method: str) -> Iterator[Piece]:
    """`separate` for a stream of checked mono blocks, in flat memory. The arguments are checked at once."""
    if not isinstance(method, str) or method not in EXTRACTORS:
        raise InputError(f"unknown separation method {method!r}: choose from {', '.join(EXTRACTORS)}")
    return _separated(blocks, check_rate(rate), EXTRACTORS[method])


def _separated(blocks: Iterable[Floats], rate: int, extract: Extractor) -> Iterator[Piece]:
    overhang = np.zeros(0)
    for chunk in chunks(blocks, _CHUNK_SECONDS * rate, _CONTEXT_SECONDS * rate):
        times, f0 = ndft.estimate(chunk.samples, rate)
        found = extract(chunk.samples, rate, Melody(times, f0))
        voice = found[chunk.own]
        # Neighbouring chunks judge the same moment a little differently, and a hard cut would click.
        seam = voice[: len(overhang)]
        seam += (overhang - seam) * np.linspace(1, 0, len(overhang))
        overhang = found[chunk.own.stop :][: round(_FADE_SECONDS * rate)].copy()
        yield Piece(voice, chunk.samples[chunk.own] - voice, Melody(times - chunk.own.start / rate, f0))

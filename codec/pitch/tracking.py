"""The pitch track of a recording of any length."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..pcm.blocks import chunks
from ..pcm.resampling import resample
from ..pcm.samples import check_rate, mono_floats
from .frames import RATE
from .methods import DEFAULT_METHOD, estimator

# Whole seconds, so that every estimator's frames stay on one grid.
_CHUNK_SECONDS = 30
_CONTEXT_SECONDS = 3


def track(samples: ArrayLike, rate: int, *, method: str = DEFAULT_METHOD) -> tuple[Floats, Floats]:
    """Follow the fundamental frequency of a voice.

    Args:
        samples: Integers, or floats within ±1. Several channels are mixed down.
        rate: Samples a second.
        method: One of `ringlet.pitch.METHODS`.

    Returns:
        The evenly spaced times of the frames' centres in seconds, and the F0 of each in Hz, 0 where it is unvoiced.

    Raises:
        RingletError: For an unknown method, or samples or a rate that cannot be used.
    """
    times, f0 = np.hstack([np.zeros((2, 0)), *track_blocks([mono_floats(samples)], check_rate(rate), method)])
    return times, f0


def track_blocks(blocks: Iterable[Floats], rate: int, method: str) -> Iterator[tuple[Floats, Floats]]:
    """`track` piece by piece, in flat memory."""
    estimate = estimator(method)
    for chunk in chunks(resample(blocks, rate, RATE), _CHUNK_SECONDS * RATE, _CONTEXT_SECONDS * RATE):
        times, f0 = estimate(chunk.samples, RATE)
        centres = np.rint(times * RATE)
        own = (chunk.own.start <= centres) & (centres < chunk.own.stop)
        yield (chunk.offset + centres[own]) / RATE, f0[own]

"""Keeps a stream within full scale by turning it down around its peaks, which distorts less than clipping them."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ringlet.arrays import Floats
from ringlet.pcm.blocks import chunks

_REACH_SECONDS = 0.02  # The longest pitch period, so that the gain holds still from one pulse to the next.


def limit(blocks: Iterable[Floats], rate: int) -> Iterator[Floats]:
    """The same stream, unchanged except within 40 ms of a sample beyond ±1."""
    width = 2 * round(_REACH_SECONDS * rate) + 1
    for chunk in chunks(blocks, rate, width):
        excess = np.maximum(np.abs(chunk.samples) - 1, 0)
        # Every value in the average has seen the peak at its centre, so the average is never below that peak.
        smooth = uniform_filter1d(maximum_filter1d(excess, width), width)
        yield (chunk.samples / (1 + smooth)).clip(-1, 1)[chunk.own]

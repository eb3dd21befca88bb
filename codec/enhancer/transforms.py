"""The sinusoids and windows that lead from samples to spectra and back.

They are made when a model is loaded. Built in, they would double the size of the WebAssembly.
"""

from typing import Annotated

import numpy as np

from ..arrays import Singles
from ..kernels import Record, kernel, local_array, routine
from ..kernels.maths import PI, cos, sin
from ..kernels.vectors import LANES
from .layout import TOP_BINS, TOP_START, WHOLE_SPECTRUM
from .products import Panels
from .spectra import BINS, SPECTRUM, WINDOW, Transform

TOP_WINDOW = 2 * WINDOW


class TopTransform(Record):
    """From a spectrum with its top to samples at twice the wide band's rate."""

    window: Annotated[Singles, TOP_WINDOW]
    to_samples: Annotated[Singles, TOP_WINDOW // LANES, WHOLE_SPECTRUM, LANES]


@kernel
def make_transform(hop: int, transform: Transform) -> None:
    length = 2 * hop
    transform.hop = hop
    _set_window(1, transform.window[:length])
    _set_sinusoids(length, 1, 0, hop, 0, BINS, transform.to_samples)
    for t in range(length):
        for row in range(SPECTRUM):
            transform.to_spectrum[row // LANES, t, row % LANES] = transform.to_samples[t // LANES, row, t % LANES]


@routine
def make_top_transform(transform: TopTransform) -> None:
    _set_window(2, transform.window)
    _set_sinusoids(TOP_WINDOW, 2, 0, BINS, 0, BINS, transform.to_samples)
    _set_sinusoids(TOP_WINDOW, 2, TOP_START, TOP_BINS, SPECTRUM, TOP_BINS, transform.to_samples)


@routine
def _set_window(halves: int, window: Singles) -> None:
    """The first sample lies so many halves of a sample in, which is one half at the coded rate."""
    for t in range(len(window)):
        window[t] = sin(PI * (t + halves / 2) / len(window))


@routine
def _set_sinusoids(
    length: int, halves: int, first_bin: int, bins: int, first_row: int, apart: int, panels: Panels
) -> None:
    """A row for the cosine of each bin, and so many rows further on, one for its sine."""
    turn = 4 * length
    cosines = local_array(4 * TOP_WINDOW, np.float32)
    for angle in range(turn):
        cosines[angle] = cos(2 * PI * angle / turn)
    for b in range(bins):
        for t in range(length):
            phase = (2 * (first_bin + b) + 1) * (2 * t + halves)
            panels[t // LANES, first_row + b, t % LANES] = cosines[phase % turn]
            panels[t // LANES, first_row + apart + b, t % LANES] = cosines[(phase + 3 * length) % turn]

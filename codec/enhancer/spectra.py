"""The enhancer's view of a signal: a 10 ms window every 5 ms, in bins of 100 Hz and in overlapping bands.

A spectrum is a row of the bins' cosine amplitudes, then their sine amplitudes. The bins lie at 50, 150, 250 Hz and so
on, so that none is special. Narrowband speech fills the lower half of the same bins, and one network serves both.
"""

from functools import cache
from typing import Annotated

import numpy as np

from ..arrays import Singles
from ..compiling.jit import fast_routine
from ..compiling.records import Record
from ..compiling.vectors import LANES, broadcast, load, store

HOPS = 4
"""Windows to a frame. The first straddles the frame's start, and the last ends with it."""
BINS = 80
WINDOW = 2 * BINS
"""Samples in a window at 16 kHz."""
_CENTRES = np.array([0, 1, 2, 3, 4, 6, 8, 10, 12, 15, 18, 21, 24, 28, 32, 36, 40, 45, 50, 55, 61, 67, 73, 79])
BANDS = len(_CENTRES)
SPREAD = np.array([np.interp(np.arange(BINS), _CENTRES, row) for row in np.eye(BANDS)], np.float32)
"""From a value per band to a value per bin, along straight lines between the bands' centres."""
GATHER = np.ascontiguousarray((SPREAD / SPREAD.sum(1, keepdims=True)).T)
"""From a value per bin to its mean in each band."""
TINY = np.float32(1e-6)
"""Added to a power before dividing by it. Rounding to 16 bits leaves a thousand times as much in a bin."""


def sine_window(length: int, offset: float = 0.5) -> Singles:
    return np.sin(np.pi * (np.arange(length) + offset) / length).astype(np.float32)


def sinusoids(length: int, bins: int = BINS, offset: float = 0.5) -> Singles:
    """From a spectrum to `length` samples, the first `offset` into the window. Bins over half the rate give nothing."""
    angles = 2 * np.pi / length * np.outer(np.arange(bins) + 0.5, np.arange(length) + offset)
    exists = np.arange(bins)[:, None] < length // 2
    return np.concatenate([np.cos(angles) * exists, np.sin(angles) * exists]).astype(np.float32)


def analysis_matrix(length: int, bins: int = BINS) -> Singles:
    """From `length` samples, through the window, to their spectrum."""
    return np.ascontiguousarray((sinusoids(length, bins) * sine_window(length) * np.float32(2 / length)).T)


def in_panels(matrix: Singles) -> Singles:
    """Cut into strips that are one vector wide, so that `product` reads memory in order."""
    padded = np.pad(matrix, ((0, 0), (0, -matrix.shape[1] % LANES)))
    return np.ascontiguousarray(padded.reshape(len(matrix), -1, LANES).swapaxes(0, 1))


_SPREAD_PANELS, _GATHER_PANELS = in_panels(SPREAD), in_panels(GATHER)


class Transform(Record):
    """The analysis of the signal of one band."""

    hop: int  # in samples
    panels: Annotated[
        Singles, 2 * BINS // LANES, WINDOW, LANES
    ]  # of `analysis_matrix`; half as long in the narrow band


@cache
def load_transform(rate: int) -> Transform:
    transform = Transform.new()
    transform.hop = rate // 200
    transform.panels[:, : 2 * transform.hop] = in_panels(analysis_matrix(2 * transform.hop))
    return transform


@fast_routine
def product(left: Singles, panels: Singles) -> Singles:
    """The product with a matrix that is `in_panels`. The rows of `left` come in fours."""
    result = np.empty((len(left), len(panels) * LANES), np.float32)
    for i in range(0, len(left), 4):
        for j in range(0, len(panels) * LANES, LANES):
            first = second = third = fourth = broadcast(0)
            for k in range(left.shape[1]):
                part = load(panels[j // LANES, k], 0)
                first, second = first + broadcast(left[i, k]) * part, second + broadcast(left[i + 1, k]) * part
                third, fourth = third + broadcast(left[i + 2, k]) * part, fourth + broadcast(left[i + 3, k]) * part
            store(result[i], j, first)
            store(result[i + 1], j, second)
            store(result[i + 2], j, third)
            store(result[i + 3], j, fourth)
    return result


@fast_routine
def band_products(first: Singles, second: Singles) -> Singles:
    """Per row and band, the mean product of two spectra: the power, if they are the same."""
    per_bin = np.empty((len(first), BINS), np.float32)
    for row in range(len(first)):
        for b in range(BINS):
            per_bin[row, b] = first[row, b] * second[row, b] + first[row, BINS + b] * second[row, BINS + b]
    return product(per_bin, _GATHER_PANELS)


@fast_routine
def scale_bands(gains: Singles, spectra: Singles) -> None:
    """Multiply each row of `spectra` by its row of gains, one to a band."""
    per_bin = product(gains, _SPREAD_PANELS)
    for row in range(len(spectra)):
        for b in range(BINS):
            spectra[row, b] *= per_bin[row, b]
            spectra[row, BINS + b] *= per_bin[row, b]

"""The enhancer's view of a signal: a 10 ms window every 5 ms, in bins of 100 Hz and in overlapping bands.

A spectrum is a row of the bins' cosine amplitudes, then their sine amplitudes. The bins lie at 50, 150, 250 Hz and so
on, so that none is special. Narrowband speech fills the lower half of the same bins, and one network serves both.
"""

from typing import Annotated

import numpy as np

from ..arrays import SingleRows, Singles
from ..kernels import Record, local_array, routine, table
from ..kernels.vectors import LANES, load, store
from .products import in_panels, product

HOPS = 4
"""Windows to a frame. The first straddles the frame's start, and the last ends with it."""
BINS = 80
WINDOW = 2 * BINS
"""Samples in a window at 16 kHz."""
_CENTRES = np.array([0, 1, 2, 3, 4, 6, 8, 10, 12, 15, 18, 21, 24, 28, 32, 36, 40, 45, 50, 55, 61, 67, 73, 79])
BANDS = len(_CENTRES)
SPREAD = np.array([np.interp(np.arange(BINS), _CENTRES, row) for row in np.eye(BANDS)], np.float32)
"""From a value per band to a value per bin, along straight lines between the bands' centres."""
GATHER = table((SPREAD / SPREAD.sum(1, keepdims=True)).T)
"""From a value per bin to its mean in each band."""
TINY = np.float32(1e-6)
"""Added to a power before dividing by it. Rounding to 16 bits leaves a thousand times as much in a bin."""
SPECTRUM = 2 * BINS
BAND_ROOM = -(-BANDS // LANES) * LANES
"""Values by band come in rows of whole vectors."""
_SPREAD_PANELS = table(in_panels(SPREAD))
_GATHER_PANELS = table(in_panels(GATHER))


class Transform(Record):
    """For one coded band. Bins over half of its rate give nothing."""

    hop: int  # in samples, and the band has as many bins
    window: Annotated[Singles, WINDOW]  # half a turn of a sine; half as long in the narrow band
    to_spectrum: Annotated[Singles, SPECTRUM // LANES, WINDOW, LANES]  # in panels, with no window and no scale
    to_samples: Annotated[Singles, WINDOW // LANES, SPECTRUM, LANES]  # its transpose


@routine
def band_products(first: SingleRows, second: SingleRows, products: Annotated[Singles, HOPS, BAND_ROOM]) -> None:
    """Per window and band, the mean product of two spectra: the power, if they are the same."""
    per_bin = local_array((HOPS, BINS), np.float32)
    for h in range(HOPS):
        for b in range(BINS):
            per_bin[h, b] = first[h, b] * second[h, b] + first[h, BINS + b] * second[h, BINS + b]
    product(per_bin, BINS, _GATHER_PANELS, products)


@routine
def scale_bands(gains: Annotated[Singles, HOPS, BANDS], spectra: SingleRows, scaled: SingleRows) -> None:
    """Multiply each window's spectrum by its row of gains, one to a band. The result may take its place."""
    per_bin = local_array((HOPS, BINS), np.float32)
    product(gains, BANDS, _SPREAD_PANELS, per_bin)
    for h in range(HOPS):
        for b in range(0, BINS, LANES):
            store(scaled[h], b, load(spectra[h], b) * load(per_bin[h], b))
            store(scaled[h], BINS + b, load(spectra[h], BINS + b) * load(per_bin[h], b))

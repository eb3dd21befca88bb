"""Bandwidth extension: 8 to 16 kHz, guessed from the wide band. Bins are copied upward, at the network's levels."""

import numpy as np

from ..arrays import Singles
from ..kernels import routine, sqrt
from ..kernels.maths import exp
from .layout import MOST_TOP, TOP, TOP_BAND_BINS, TOP_BANDS, TOP_BINS, TOP_REFERENCE, TOP_START
from .spectra import BINS, TINY

TOP_RATE = 32000
_PATCH = 40  # bins that are copied again and again; an even shift keeps the phase from one window to the next
_MAKE_UP = 1.2  # overlapping copies partly cancel, and training leans low: 1.6 dB on the training speech
_FIRST, _LAST = TOP_REFERENCE.start, TOP_REFERENCE.stop


@routine
def make_top(powers: Singles, controls: Singles, spectrum: Singles, bins: int, top: Singles) -> None:
    """For one window, from its decoded `powers` and enhanced `spectrum`. `top` is a spectrum from TOP_START on.

    It is left empty past the first `bins` of the whole.
    """
    reference = np.float32(0)
    for band in range(_FIRST, _LAST):
        reference += powers[band] / (_LAST - _FIRST)
    for band in range(TOP_BANDS):
        power = np.float32(0)
        for b in range(band * TOP_BAND_BINS, (band + 1) * TOP_BAND_BINS):
            source = TOP_START - _PATCH + b % _PATCH
            top[b], top[TOP_BINS + b] = spectrum[source], spectrum[BINS + source]
            power += (top[b] * top[b] + top[TOP_BINS + b] * top[TOP_BINS + b]) / TOP_BAND_BINS
        ratio = exp(MOST_TOP) / (1 + exp(min(2 - 2 * float(controls[TOP + band]), 30.0)))
        gain = _MAKE_UP * ratio * sqrt(reference / (power + TINY))
        for b in range(band * TOP_BAND_BINS, (band + 1) * TOP_BAND_BINS):
            share = gain if TOP_START + b < bins else np.float32(0)
            top[b] *= share
            top[TOP_BINS + b] *= share

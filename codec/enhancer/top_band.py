"""Bandwidth extension: 8 to 16 kHz, guessed from the wide band. Bins are copied upward, at the network's levels."""

import numpy as np

from ..arrays import Singles
from ..compiling.jit import fast_routine
from .layout import MOST_TOP, TOP, TOP_BAND_BINS, TOP_BANDS, TOP_REFERENCE, TOP_START
from .spectra import BINS, TINY

TOP_RATE = 32000
TOP_BINS = TOP_BANDS * TOP_BAND_BINS
_PATCH = 40  # bins that are copied again and again; an even shift keeps the phase from one window to the next
_MAKE_UP = 1.2  # overlapping copies partly cancel, and training leans low: 1.6 dB on the training speech
_FIRST, _LAST = TOP_REFERENCE.start, TOP_REFERENCE.stop


@fast_routine
def make_top(powers: Singles, controls: Singles, spectrum: Singles, top: Singles) -> None:
    """For one window, from its decoded `powers` and enhanced `spectrum`. `top` is a spectrum from TOP_START on."""
    reference = 0.0
    for band in range(_FIRST, _LAST):
        reference += powers[band] / (_LAST - _FIRST)
    for band in range(TOP_BANDS):
        power = 0.0
        for b in range(band * TOP_BAND_BINS, (band + 1) * TOP_BAND_BINS):
            source = TOP_START - _PATCH + b % _PATCH
            top[b], top[TOP_BINS + b] = spectrum[source], spectrum[BINS + source]
            power += (top[b] * top[b] + top[TOP_BINS + b] * top[TOP_BINS + b]) / TOP_BAND_BINS
        ratio = np.exp(MOST_TOP) / (1 + np.exp(min(2 - 2 * controls[TOP + band], 30.0)))
        gain = _MAKE_UP * ratio * np.sqrt(reference / (power + TINY))
        for b in range(band * TOP_BAND_BINS, (band + 1) * TOP_BAND_BINS):
            top[b], top[TOP_BINS + b] = gain * top[b], gain * top[TOP_BINS + b]

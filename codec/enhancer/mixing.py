"""From a frame's signals and its controls to the enhanced spectra."""

import numpy as np

from ..arrays import Singles
from ..compiling.jit import fast_routine
from .analysis import SIGNALS, Analysis
from .layout import GAIN, LEAST_GAIN, MIX, MOST_GAIN, SHAPED
from .network import add_rows, copy_row
from .shaper import shape
from .spectra import BANDS, BINS, HOPS, TINY, WINDOW, band_products, in_panels, product, scale_bands, sinusoids
from .weights import Weights

_SINUSOIDS = sinusoids(WINDOW) / np.float32(BINS**0.5)
_TO_SAMPLES, _TO_SPECTRUM = in_panels(_SINUSOIDS), in_panels(_SINUSOIDS.T)


@fast_routine
def mix(weights: Weights, analysis: Analysis, controls: Singles) -> Singles:
    spectra = _weighted_sum(analysis, controls)
    add_rows(_shaped(weights, analysis, controls, spectra), spectra)
    # Whatever was mixed, each band gets the decoded level times its gain. So silence stays silent.
    powers, gains = band_products(spectra, spectra), np.empty((HOPS, BANDS), np.float32)
    for h in range(HOPS):
        for band in range(BANDS):
            gain = np.exp(min(max(controls[h, GAIN + band], LEAST_GAIN), MOST_GAIN))
            gains[h, band] = gain * np.sqrt(analysis.powers[h, band] / (powers[h, band] + TINY))
    scale_bands(gains, spectra)
    for h in range(HOPS):
        for b in range(2 * BINS):
            spectra[h, b] += (1 - analysis.shares[h]) * (analysis.spectra[0, h, b] - spectra[h, b])
    return spectra


@fast_routine
def _weighted_sum(analysis: Analysis, controls: Singles) -> Singles:
    spectra, part = np.zeros((HOPS, 2 * BINS), np.float32), np.empty((HOPS, 2 * BINS), np.float32)
    gains = np.empty((HOPS, BANDS), np.float32)
    for signal in range(SIGNALS):
        for h in range(HOPS):
            copy_row(analysis.spectra[signal, h], part[h])
            for band in range(BANDS):
                gains[h, band] = controls[h, MIX + signal * BANDS + band] + (signal == 0)
        scale_bands(gains, part)
        add_rows(part, spectra)
    return spectra


@fast_routine
def _shaped(weights: Weights, analysis: Analysis, controls: Singles, spectra: Singles) -> Singles:
    """The shaper works on the whitened mix, so that the loud bass does not spill over the faint top."""
    whitening, colouring = np.empty((HOPS, BANDS), np.float32), np.empty((HOPS, BANDS), np.float32)
    white = np.empty((HOPS, 2 * BINS), np.float32)
    for h in range(HOPS):
        copy_row(spectra[h], white[h])
        for band in range(BANDS):
            level = np.sqrt(analysis.powers[h, band] + TINY)
            whitening[h, band], colouring[h, band] = 1 / level, level * (1 + controls[h, SHAPED + band])
    scale_bands(whitening, white)
    windows = product(white, _TO_SAMPLES)
    shape(weights, analysis, controls, windows)
    shaped = product(windows, _TO_SPECTRUM)
    scale_bands(colouring, shaped)
    return shaped

"""From a frame's signals and its controls to the enhanced spectra."""

import numpy as np

from ..arrays import SingleRows
from ..kernels import local_array, routine, sqrt
from ..kernels.maths import exp
from .analysis import SIGNALS, Analysis
from .layout import GAIN, LEAST_GAIN, MIX, MOST_GAIN, SHAPED
from .model import Model
from .network import Controls
from .products import add_rows, product
from .shaper import shape
from .spectra import BAND_ROOM, BANDS, BINS, HOPS, SPECTRUM, TINY, WINDOW, band_products, scale_bands

_ORTHONORMAL = BINS**-0.5


@routine
def mix(model: Model, analysis: Analysis, controls: Controls, spectra: SingleRows) -> None:
    """`spectra` start as zeros."""
    _add_signals(analysis, controls, spectra)
    _add_shaped(model, analysis, controls, spectra)
    # Whatever was mixed, each band gets the decoded level times its gain. So silence stays silent.
    powers = local_array((HOPS, BAND_ROOM), np.float32)
    band_products(spectra, spectra, powers)
    gains = local_array((HOPS, BANDS), np.float32)
    for h in range(HOPS):
        for band in range(BANDS):
            gain = exp(min(max(float(controls[h, GAIN + band]), LEAST_GAIN), MOST_GAIN))
            gains[h, band] = gain * sqrt(analysis.powers[h, band] / (powers[h, band] + TINY))
    scale_bands(gains, spectra, spectra)
    for h in range(HOPS):
        for b in range(SPECTRUM):
            spectra[h, b] += (1 - analysis.shares[h]) * (analysis.spectra[0, h, b] - spectra[h, b])


@routine
def _add_signals(analysis: Analysis, controls: Controls, spectra: SingleRows) -> None:
    gains = local_array((HOPS, BANDS), np.float32)
    scaled = local_array((HOPS, SPECTRUM), np.float32)
    for signal in range(SIGNALS):
        for h in range(HOPS):
            for band in range(BANDS):
                gains[h, band] = controls[h, MIX + signal * BANDS + band] + (signal == 0)
        scale_bands(gains, analysis.spectra[signal], scaled)
        add_rows(scaled, spectra)


@routine
def _add_shaped(model: Model, analysis: Analysis, controls: Controls, spectra: SingleRows) -> None:
    """The shaper works on the whitened mix, so that the loud bass does not spill over the faint top."""
    whitening = local_array((HOPS, BANDS), np.float32)
    colouring = local_array((HOPS, BANDS), np.float32)
    for h in range(HOPS):
        for band in range(BANDS):
            level = sqrt(analysis.powers[h, band] + TINY)
            whitening[h, band] = _ORTHONORMAL / level
            colouring[h, band] = _ORTHONORMAL * level * (1 + controls[h, SHAPED + band])
    white = local_array((HOPS, SPECTRUM), np.float32)
    windows = local_array((HOPS, WINDOW), np.float32)
    scale_bands(whitening, spectra, white)
    product(white, SPECTRUM, model.wide.to_samples, windows)
    for h in range(HOPS):
        shape(model.weights, model.wide.window, analysis.guides[h], controls[h], windows[h])
    product(windows, WINDOW, model.wide.to_spectrum, white)
    scale_bands(colouring, white, white)
    add_rows(white, spectra)

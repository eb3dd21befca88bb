"""The default method: a soft harmonic mask that also knows how much accompaniment lies under each harmonic.

The cells between the singer's harmonics, and all cells in the pauses, show the accompaniment alone. A few spectra
fitted to those cells predict it in the others, and each cell is then shared out in proportion to power.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from ...arrays import Floats, Singles
from .comb import harmonic_comb
from .melody import Melody
from .spectral_mask import apply_mask

_WINDOW_SECONDS = 0.128
_HOP_SECONDS = 0.02
_FREE_OF_VOICE = 0.06
"""Where the comb is lower, a cell counts as accompaniment alone."""
_HEIGHT_SMOOTHING = (4, 1.5)  # standard deviations, in frames and in bins
_LEAST_COMB_POWER = 0.001
_SINGING_SMOOTHING, _LEVEL_SMOOTHING = 4, 2  # standard deviations, in frames
_BREATH_FLOOR, _CONSONANT_FLOOR = 0.01, 0.1  # as shares of a harmonic's power
_CONSONANT_HZ = 4000
_SPECTRA = 40
_ITERATIONS = 35
_COMPRESSION = 0.6
"""Magnitudes are fitted at this power, or the loudest notes would take all the spectra."""
_OVERSUBTRACTION = 4.0
"""The accompaniment's power counts this many times, as a fit to compressed magnitudes runs low."""
_TINY = 1e-9


def extract(mix: Floats, rate: int, melody: Melody) -> Floats:
    """The voice that sings `melody` in `mix`."""
    return apply_mask(mix, rate, partial(_gains, melody), window_seconds=_WINDOW_SECONDS, hop_seconds=_HOP_SECONDS)


def _gains(melody: Melody, magnitudes: Singles, times: Floats, frequencies: Floats) -> Singles:
    comb = harmonic_comb(melody, times, frequencies)
    if not comb.any() or not magnitudes.any():
        return np.zeros_like(magnitudes)
    magnitudes = magnitudes / magnitudes.max()
    voice = _voice_power(magnitudes, comb, frequencies)
    accompaniment = _accompaniment_power(magnitudes, comb < _FREE_OF_VOICE)
    return np.divide(voice, voice + _OVERSUBTRACTION * accompaniment + _TINY**2, dtype=np.float32)


def _voice_power(magnitudes: Singles, comb: Singles, frequencies: Floats) -> Singles:
    """The comb at the local height of the mix, with a floor for breath that rises in the treble for consonants."""
    nearby = partial(gaussian_filter, sigma=_HEIGHT_SMOOTHING)
    height = nearby(magnitudes**2 * comb) / (nearby(comb**2) + _LEAST_COMB_POWER)
    singing = gaussian_filter1d(comb.max(axis=1), _SINGING_SMOOTHING)
    consonants = np.outer(singing, np.minimum(frequencies / _CONSONANT_HZ, 1) ** 2).astype(np.float32)
    return height * (comb**2 + _BREATH_FLOOR + _CONSONANT_FLOOR * consonants)


def _accompaniment_power(magnitudes: Singles, seen: NDArray[np.bool_]) -> Singles:
    """Non-negative matrix factorisation, under the Kullback–Leibler divergence, of the cells that are `seen`."""
    weights = seen.astype(np.float32)
    target = weights * magnitudes**_COMPRESSION
    random = np.random.default_rng(0)
    spectra = (0.5 + random.random((_SPECTRA, target.shape[1]), np.float32)) * target.mean(axis=0) / _SPECTRA
    levels = 0.5 + random.random((len(target), _SPECTRA), np.float32)
    for _ in range(_ITERATIONS):
        levels *= ((target / (levels @ spectra + _TINY)) @ spectra.T + _TINY) / (weights @ spectra.T + _TINY)
        # Notes outlast a frame, so smooth levels carry them across the cells that the voice hides.
        levels = gaussian_filter1d(levels, _LEVEL_SMOOTHING, axis=0)
        spectra *= (levels.T @ (target / (levels @ spectra + _TINY)) + _TINY) / (levels.T @ weights + _TINY)
    return (levels @ spectra) ** (2 / _COMPRESSION)

"""The paper's first method: keep the bins of a short-time spectrum that lie on the singer's harmonics."""

import numpy as np

from ...arrays import Floats, Singles
from .melody import Melody
from .spectral_mask import apply_mask

_WINDOW_SECONDS = 0.0464
_HALF_WIDTH_HZ = 25.0


def extract(mix: Floats, rate: int, melody: Melody) -> Floats:
    """The voice that sings `melody` in `mix`."""

    def harmonic_mask(_magnitudes: Singles, times: Floats, frequencies: Floats) -> Singles:
        f0 = melody.at(times)[:, np.newaxis]
        harmonics = f0 * np.maximum(np.rint(frequencies / np.maximum(f0, 1)), 1)
        return ((f0 > 0) & (np.abs(frequencies - harmonics) < _HALF_WIDTH_HZ)).astype(np.float32)

    return apply_mask(mix, rate, harmonic_mask, window_seconds=_WINDOW_SECONDS, hop_seconds=_WINDOW_SECONDS / 2)

"""The enhancer's transforms as plain matrices, for training."""

import numpy as np

from ringlet.arrays import Singles
from ringlet.enhancer.spectra import BINS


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

"""From counts of symbols to their weights."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ringlet.arrays import Floats, Integers


def weights_of(counts: Floats | Integers, total: int = 4096, smoothing: float = 0.0) -> Integers:
    """Along the last axis they add up to about `total`, and none is 0."""
    shares = np.asarray(counts, float) + 0.1
    if smoothing:
        shares = gaussian_filter1d(shares, smoothing, mode="mirror")
    return np.rint(1 + total * shares / shares.sum(axis=-1, keepdims=True)).astype(np.int64)

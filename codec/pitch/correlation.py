"""Normalised correlation with the past. It decides bits of a stream, so it uses + − × ÷ √ in a fixed order only."""

import numpy as np

from ..arrays import Floats, Singles
from ..kernels import routine, sqrt

PADDING = 32
"""Lags are taken in whole vectors, which costs less than a remainder. Arrays have room for this many more."""
_ROUNDING = 1e-12
"""Energies are differences of a running sum, and mean nothing below this share of it."""
_TINY = 1e-30


@routine
def correlate_with_past(
    span: Singles, length: int, shortest: int, longest: int, energies: Floats, correlations: Singles
) -> None:
    """`span` holds `longest` samples of the past, then `length` of the present. `energies` is scratch space.

    Sets `correlations[longest - lag]`: lags run from the longest down, so that memory is read forwards.
    """
    lags = longest - shortest + 1
    total = 0.0
    energies[0] = 0.0
    for n in range(longest + length):
        total += float(span[n]) * float(span[n])
        energies[n + 1] = total
    _slide(span[longest : longest + length], span, correlations[: (lags + PADDING - 1) // PADDING * PADDING])
    floor = _ROUNDING * total
    own = total - energies[longest] + floor
    for k in range(lags):
        match = np.float32(float(correlations[k]) / sqrt(own * (energies[length + k] - energies[k] + floor) + _TINY))
        correlations[k] = min(max(match, np.float32(-1)), np.float32(1))


@routine
def _slide(frame: Singles, span: Singles, products: Singles) -> None:
    """Set `products[k]` to the dot product of `frame` and `span[k:]`. The inner loops run across k, and vectorise."""
    for k in range(len(products)):
        products[k] = 0
    whole = len(frame) // 8 * 8
    for n in range(0, whole, 8):
        a, b, c, d = frame[n], frame[n + 1], frame[n + 2], frame[n + 3]
        e, f, g, h = frame[n + 4], frame[n + 5], frame[n + 6], frame[n + 7]
        past = span[n:]
        for k in range(len(products)):
            first = (a * past[k] + b * past[k + 1]) + (c * past[k + 2] + d * past[k + 3])
            second = (e * past[k + 4] + f * past[k + 5]) + (g * past[k + 6] + h * past[k + 7])
            products[k] += first + second
    for n in range(whole, len(frame)):
        for k in range(len(products)):
            products[k] += frame[n] * span[n + k]

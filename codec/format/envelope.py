"""From a frame's envelope indices to its shaping filter, and to the spectrum that its residual should have."""

import numpy as np

from ..arrays import Integers, Record
from ..compiling.jit import routine
from .fixed_point import COSINE_Q20, OCTAVE, TURN, clamp, exp2, log2, shift
from .limits import CODEBOOK_SIZE
from .transform import cosine_sum

_OCTAVES_PER_NEPER_Q8 = 369
_SPECTRUM_LIMIT = 8 * OCTAVE


@routine
def line_frequencies(band: Record, frame: Record) -> Integers:
    """The sum of the frame's codebook rows, as angles that rise and keep their distance."""
    angles = np.zeros(band.order, np.int64)
    for stage in range(band.stage_counts[frame.detail]):
        for i in range(band.order):
            angles[i] += band.codebooks[stage * CODEBOOK_SIZE + frame.envelope[stage], i]
    below = 0
    for i in range(band.order):
        below = angles[i] = clamp(angles[i], below + band.lsf_gap, TURN // 2 - (band.order - i) * band.lsf_gap)
    return angles


@routine
def predictor_q16(band: Record, frame: Record) -> Integers:
    """The coefficients of A(z), from z**0 down."""
    angles = line_frequencies(band, frame)
    halves_q24 = np.zeros((2, band.order + 1), np.int64)
    halves_q24[0, 0] = halves_q24[1, 0] = 1 << 24
    for i in range(band.order):
        half = halves_q24[i & 1]
        for k in range(band.order, 0, -1):
            half[k] += (half[k - 2] if k > 1 else 0) - shift(half[k - 1] * COSINE_Q20[angles[i]], 19)
    even, odd = halves_q24[0], halves_q24[1]
    predictor = np.empty(band.order + 1, np.int64)
    predictor[0] = 1 << 16
    for k in range(1, band.order + 1):
        predictor[k] = shift(even[k] + even[k - 1] + odd[k] - odd[k - 1], 9)
    return predictor


@routine
def shaping_filter(band: Record, predictor: Integers, shaping_q16: Integers) -> None:
    """The coefficients of A(z/γ)."""
    power_q15 = 1 << 15
    for k in range(band.order + 1):
        shaping_q16[k] = shift(predictor[k] * power_q15, 15)
        power_q15 = shift(power_q15 * band.gamma_q15, 15)


@routine
def residual_spectrum(band: Record, predictor: Integers, spectrum: Integers) -> None:
    """Per bin, the logarithm of the tilt times |A(z/γ) / A(z)|, scaled to a mean power of 1.

    It goes through the cepstrum, where that ratio is a product and the logarithm costs nothing.
    """
    terms = band.samples // 5
    ramped_q16, weights_q16 = np.zeros(terms, np.int64), np.zeros(terms, np.int64)
    power_q15 = 1 << 15
    for k in range(1, terms):
        total = k * predictor[k] << 16 if k <= band.order else 0
        for i in range(1, min(k - 1, band.order) + 1):
            total += predictor[i] * ramped_q16[k - i]
        ramped_q16[k] = clamp(-shift(total, 16), -(1 << 20), 1 << 20)
        power_q15 = shift(power_q15 * band.gamma_q15, 15)
        weights_q16[k] = ramped_q16[k] * ((1 << 15) - power_q15) // (k << 15)
    cosine_sum(band, weights_q16, spectrum)
    power = 0
    for b in range(band.samples):
        height = shift(spectrum[b] * _OCTAVES_PER_NEPER_Q8, 30) + band.tilt_response[b]
        spectrum[b] = clamp(height, -_SPECTRUM_LIMIT, _SPECTRUM_LIMIT)
        power += exp2(2 * (spectrum[b] + _SPECTRUM_LIMIT))
    excess = log2(power // band.samples) // 2 - _SPECTRUM_LIMIT
    for b in range(band.samples):
        spectrum[b] -= excess

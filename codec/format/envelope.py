"""From a header's LSF indices to the frame's shaping filter, and to the spectrum that its residual should have."""

from typing import Annotated

import numpy as np

from ..arrays import Int32s, Integers
from ..kernels import Record, local_zeros, routine, unrolled
from .band import Band
from .fixed_point import COSINE_Q20, OCTAVE, TURN, clamp, clamp32, exp2, limit, log2, shift
from .header import FrameHeader
from .limits import CODEBOOK_SIZE, MAX_ORDER, MAX_SIZE
from .transform import cosine_sum

COEFFICIENTS = MAX_ORDER + 1
_CEPSTRUM_TERMS = MAX_SIZE // 5
_OCTAVES_PER_NEPER_Q8 = 369
_SPECTRUM_LIMIT = 8 * OCTAVE


class Envelope(Record):
    shaping_q16: Annotated[Int32s, COEFFICIENTS]  # A(z/γ), from z**0 down; zeros past the band's order
    spectrum: Annotated[Int32s, MAX_SIZE]  # by bin, the logarithm of the residual's level over its mean


@routine
def expand_envelope(band: Band, header: FrameHeader, envelope: Envelope) -> None:
    lsfs = local_zeros(MAX_ORDER, np.int64)
    predictor_q16 = local_zeros(COEFFICIENTS, np.int64)
    dequantise_lsfs(band, header, lsfs)
    lsfs_to_predictor(band, lsfs, predictor_q16)
    power_q15 = 1 << 15
    for k in range(COEFFICIENTS):
        envelope.shaping_q16[k] = shift(predictor_q16[k] * power_q15, 15)
        power_q15 = shift(power_q15 * band.gamma_q15, 15)
    _residual_spectrum(band, predictor_q16, envelope)


@routine
def dequantise_lsfs(band: Band, header: FrameHeader, lsfs: Integers) -> None:
    """The sum of the header's codebook rows, as angles that rise and keep their distance."""
    angles = local_zeros(MAX_ORDER, np.int32)
    for stage in range(band.stage_counts[header.detail]):
        row = band.codebooks[stage * CODEBOOK_SIZE + header.lsf_indices[stage]]
        for i in range(MAX_ORDER):
            angles[i] += row[i]
    below = 0
    for i in range(band.order):
        below = lsfs[i] = clamp(angles[i], below + band.lsf_gap, TURN // 2 - (band.order - i) * band.lsf_gap)


@routine
def lsfs_to_predictor(band: Band, lsfs: Integers, predictor_q16: Integers) -> None:
    """The coefficients of A(z), from z**0 down."""
    even_q24 = local_zeros(COEFFICIENTS, np.int64)
    odd_q24 = local_zeros(COEFFICIENTS, np.int64)
    even_q24[0] = odd_q24[0] = 1 << 24
    for i in range(band.order):
        half = odd_q24 if i & 1 else even_q24
        cosine_q20 = COSINE_Q20[lsfs[i]]
        earlier = earliest = 0
        for k in range((i | 1) + 2):
            half[k], earlier, earliest = half[k] + earliest - shift(earlier * cosine_q20, 19), half[k], earlier
    predictor_q16[0] = 1 << 16
    for k in range(1, band.order + 1):
        predictor_q16[k] = shift(even_q24[k] + even_q24[k - 1] + odd_q24[k] - odd_q24[k - 1], 9)


@routine
def _residual_spectrum(band: Band, predictor_q16: Integers, envelope: Envelope) -> None:
    """The tilt times |A(z/γ) / A(z)|, scaled to a mean power of 1.

    It goes through the cepstrum, where that ratio is a product and the logarithm costs nothing.
    """
    ramped_q16 = local_zeros(MAX_ORDER + _CEPSTRUM_TERMS, np.int64)  # the terms times their numbers, after zeros
    weights_q16 = local_zeros(MAX_SIZE, np.int32)
    power_q15 = 1 << 15
    for k in range(1, band.samples // 5):
        total = k * predictor_q16[k] << 16 if k <= band.order else 0
        for i in unrolled(MAX_ORDER, 0, -1):
            total += predictor_q16[i] * ramped_q16[MAX_ORDER + k - i]
        term_q16 = limit(-shift(total, 16), 1 << 20)
        ramped_q16[MAX_ORDER + k] = term_q16
        power_q15 = shift(power_q15 * band.gamma_q15, 15)
        weights_q16[k] = (term_q16 * ((1 << 15) - power_q15) >> 15) // k
    spectrum = envelope.spectrum
    power = 0
    cosine_sum(band, weights_q16, band.samples // 5, _OCTAVES_PER_NEPER_Q8, spectrum)
    for b in range(band.samples):
        spectrum[b] = clamp32(spectrum[b] + band.tilt_response[b], -_SPECTRUM_LIMIT, _SPECTRUM_LIMIT)
    for b in range(band.samples):
        power += exp2(2 * (spectrum[b] + _SPECTRUM_LIMIT))
    excess = log2(power // band.samples) // 2 - _SPECTRUM_LIMIT
    for b in range(band.samples):
        spectrum[b] -= excess

"""Noise for what a packet did not code: noise filling between atoms, CNG in pauses, and a part of PLC."""

import numpy as np

from ..arrays import Int32s
from ..format.band import Band
from ..format.fixed_point import OCTAVE, clamp32, exp2, log2, shift, small_exp2
from ..format.frame import Frame
from ..format.gain import UNIT_LEVEL
from ..format.header import VOICED
from ..format.limits import MAX_SIZE
from ..format.refinement import LOUDEST
from ..format.transform import inverse_dct
from ..kernels import int32, local_array, local_zeros, routine, table
from .state import DecoderState

_SEED_STEP = 40503
_BLOCKS = 20


def _leaps(multiplier: int, increment: int) -> Int32s:
    """By bin, the factor and the term that take a linear congruential generator from its seed straight to that bin."""
    leaps = [(multiplier, increment)]
    while len(leaps) < MAX_SIZE:
        leaps.append((int32(leaps[-1][0] * multiplier), int32(leaps[-1][1] * multiplier + increment)))
    return np.array(leaps, np.int32).T


_LEAPS = table(_leaps(1664525, 1013904223))


@routine
def make_noise(band: Band, state: DecoderState, noise: Int32s) -> None:
    """One frame of noise whose DCT has the logarithms in `state.noise_spectrum`, and random signs.

    The signs depend on the frame's number alone, so a lost packet changes no later noise.
    """
    coefficients = local_array(MAX_SIZE, np.int32)
    for b in range(band.samples):
        coefficients[b] = small_exp2(min(state.noise_spectrum[b], LOUDEST))
    scatter_signs(state.frame_number, coefficients[: band.samples])
    inverse_dct(band, coefficients, noise)


@routine
def scatter_signs(number: int, coefficients: Int32s) -> None:
    """Give them the random signs that belong to this number."""
    seed = int32(number * _SEED_STEP)
    for b in range(len(coefficients)):
        coefficients[b] = -coefficients[b] if int32(seed * _LEAPS[0, b] + _LEAPS[1, b]) < 0 else coefficients[b]


@routine
def fill_spectrum(band: Band, frame: Frame, state: DecoderState) -> None:
    """Set the noise to a share of the error that is left: the less of a bin was coded, the larger."""
    context, remainder = frame.context, frame.remainder
    share = band.fill_voiced if frame.header.kind == VOICED else band.fill_unvoiced
    for b in range(band.samples):
        promised = UNIT_LEVEL + context.spectrum[b]
        left = min(int32(remainder.spread[b] + remainder.trim), int32(promised + OCTAVE // 2))
        coded = band.fill_coded_q8 * clamp32(promised - left, 0, 2 * OCTAVE)
        atoms = band.fill_atoms_q8 * min(int32(context.wide[b] + context.fresh[b]), 256)
        state.noise_spectrum[b] = left + share + band.fill_curve[b] - (int32(coded + atoms) >> 8)


@routine
def follow_envelope(band: Band, frame: Frame, level: int, state: DecoderState) -> None:
    """Give the noise the frame's envelope, at this logarithm over the frame's level."""
    for b in range(band.samples):
        state.noise_spectrum[b] = UNIT_LEVEL + frame.envelope.spectrum[b] + level


@routine
def follow_pulses(band: Band, coded: Int32s, noise: Int32s) -> None:
    """Make the noise swell where the coded signal does, so that it fuses with the pitch pulses."""
    length = band.samples // _BLOCKS
    energies = local_zeros(_BLOCKS, np.int64)
    total = 0
    for block in range(_BLOCKS):
        for t in range(max(block * length, 1), (block + 1) * length):
            step = int32(coded[t] - coded[t - 1])
            energies[block] += step * step
        total += energies[block]
    floor = total // (16 * _BLOCKS) + 1024 * length
    mean = log2(total // _BLOCKS + floor)
    for block in range(_BLOCKS):
        gain_q12 = exp2(12 * OCTAVE + (band.fill_pulse_q8 * (log2(energies[block] + floor) - mean) >> 8))
        for t in range(block * length, (block + 1) * length):
            noise[t] = shift(gain_q12 * noise[t], 12)

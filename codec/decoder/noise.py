"""Noise that stands in for what a packet did not code: between atoms, in pauses, and for lost frames."""

import numpy as np

from ..arrays import Integers, Record
from ..compiling.jit import routine
from ..format.fixed_point import OCTAVE, clamp, exp2, log2, shift
from ..format.frame import VOICED
from ..format.gain import UNIT_LEVEL
from ..format.transform import inverse_dct

_BLOCKS = 20


@routine
def make_noise(band: Record, spectrum: Integers, frame_number: int) -> Integers:
    """One frame of noise whose DCT has the given logarithms, and random signs.

    The signs depend on the frame's number alone, so a lost packet changes no later noise.
    """
    coefficients = np.empty(band.samples, np.int64)
    seed = frame_number * 40503 & 0xFFFFFFFF
    for b in range(band.samples):
        seed = (seed * 1664525 + 1013904223) & 0xFFFFFFFF
        coefficients[b] = exp2(min(spectrum[b], 15 * OCTAVE)) * (1 - 2 * (seed >> 31))
    return inverse_dct(band, coefficients)


@routine
def fill_spectrum(band: Record, work: Record, spectrum: Integers) -> None:
    """Set the noise to a share of the error that is left: the less of a bin was coded, the larger."""
    context, remainder = work.context, work.remainder
    share = band.fill_voiced if work.frame.kind == VOICED else band.fill_unvoiced
    for b in range(band.samples):
        promised = UNIT_LEVEL + context.spectrum[b]
        left = min(remainder.spread[b] + remainder.trim, promised + OCTAVE // 2)
        coded = band.fill_coded_q8 * clamp(promised - left, 0, 2 * OCTAVE)
        atoms = band.fill_atoms_q8 * min(context.wide[b] + context.fresh[b], 256)
        spectrum[b] = left + share + band.fill_curve[b] - ((coded + atoms) >> 8)


@routine
def follow_pulses(band: Record, coded: Integers, noise: Integers) -> None:
    """Make the noise swell where the coded signal does, so that it fuses with the pitch pulses."""
    length = band.samples // _BLOCKS
    energies, total = np.zeros(_BLOCKS, np.int64), 0
    for block in range(_BLOCKS):
        for t in range(max(block * length, 1), (block + 1) * length):
            energies[block] += (coded[t] - coded[t - 1]) * (coded[t] - coded[t - 1])
        total += energies[block]
    floor = total // (16 * _BLOCKS) + 1024 * length
    mean = log2(total // _BLOCKS + floor)
    for block in range(_BLOCKS):
        gain_q12 = exp2(12 * OCTAVE + (band.fill_pulse_q8 * (log2(energies[block] + floor) - mean) >> 8))
        for t in range(block * length, (block + 1) * length):
            noise[t] = shift(noise[t] * gain_q12, 12)

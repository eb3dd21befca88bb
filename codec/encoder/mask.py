"""The mask that an atom must stand above: the perceptual gradient.

It starts at the threshold in quiet over the frame's noise floor, and rises around each atom that is taken. It is also
never below the residual's own mean power, since the refinement removes that much for fewer bits.
"""

import numpy as np

from ..arrays import Integers, Record, record_type
from ..compiling.jit import inlined, routine
from ..format.fixed_point import OCTAVE, clamp, exp2
from ..format.limits import MAX_SIZE
from ..format.refinement import allowance_at
from .config import MASKER_BINS

MASK = record_type(
    ("mean_power", "f8"),
    ("noise_power", "f8"),
    ("peaks", "f4", MAX_SIZE),
    ("quiet", "f4", MAX_SIZE),
    ("raised", "f4", MAX_SIZE),
)


@routine
def start_mask(band: Record, search: Record, spectrum: Integers, noise: int, mask: Record) -> None:
    """`noise` is the logarithm of the error that the frame is allowed."""
    mask.noise_power = _power(noise)
    for b in range(band.samples):
        lift = search.mask_allowance_q8 * allowance_at(band, spectrum, b) >> 8
        mask.peaks[b] = _power(max(search.mask_peaks_q8 * (spectrum[b] + OCTAVE // 2) >> 8, 0))
        mask.quiet[b] = _power(noise + search.quiet[b] + lift)
        mask.raised[b] = 0


@inlined
def _power(logarithm: int) -> float:
    return exp2(clamp(2 * logarithm + 12 * OCTAVE, 0, 44 * OCTAVE)) / 4096


@routine
def follow_residual(band: Record, residual: Integers, mask: Record) -> None:
    energy = 0
    for t in range(band.samples):
        energy += residual[t] * residual[t]
    mask.mean_power = energy / band.samples


@routine
def raise_mask(band: Record, search: Record, b: int, energy: float, mask: Record) -> None:
    spreading, height = search.spreading[b // MASKER_BINS], np.float32(search.masking * energy)
    for other in range(band.samples):
        mask.raised[other] += height * spreading[other]


@inlined
def mask_at(mask: Record, b: int) -> float:
    return max(mask.mean_power * np.float64(mask.peaks[b]), np.float64(mask.quiet[b] + mask.raised[b]))

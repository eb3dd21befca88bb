"""The mask that an atom must stand above: the perceptual gradient.

It starts at the threshold in quiet over the frame's noise floor, and rises around each atom that is taken. It is also
never below the residual's own mean power, since the refinement removes that much for fewer bits.
"""

from typing import Annotated

import numpy as np

from ..arrays import Int32s, Singles
from ..compiling.jit import inlined, routine
from ..compiling.records import Record
from ..format.band import Band
from ..format.envelope import Envelope
from ..format.fixed_point import OCTAVE, clamp, exp2
from ..format.limits import MAX_SIZE
from ..format.refinement import allowance_at
from .config import MASKER_BINS, Config


class Mask(Record):
    """Powers, in the units of the pursuit's residual."""

    mean_power: float  # of the residual
    noise_power: float  # of the error that the frame is allowed
    peaks: Annotated[Singles, MAX_SIZE]  # by bin: a factor on `mean_power`, where the envelope is high
    quiet: Annotated[Singles, MAX_SIZE]  # by bin: the mask before any atom
    raised: Annotated[Singles, MAX_SIZE]  # by bin: what the atoms have added


@routine
def start_mask(band: Band, config: Config, envelope: Envelope, noise: int, mask: Mask) -> None:
    """`noise` is the logarithm of the error that the frame is allowed."""
    mask.noise_power = _power(noise)
    for b in range(band.samples):
        lift = config.mask_allowance_q8 * allowance_at(band, envelope.spectrum[b], b) >> 8
        mask.peaks[b] = _power(max(config.mask_peaks_q8 * (envelope.spectrum[b] + OCTAVE // 2) >> 8, 0))
        mask.quiet[b] = _power(noise + config.quiet[b] + lift)
        mask.raised[b] = 0


@inlined
def _power(logarithm: int) -> float:
    return exp2(clamp(2 * logarithm + 12 * OCTAVE, 0, 44 * OCTAVE)) / 4096


@routine
def follow_residual(band: Band, residual: Int32s, mask: Mask) -> None:
    energy = 0
    for t in range(band.samples):
        energy += int(residual[t]) * int(residual[t])
    mask.mean_power = energy / band.samples


@routine
def raise_mask(band: Band, config: Config, b: int, energy: float, mask: Mask) -> None:
    spreading, height = config.spreading[b // MASKER_BINS], np.float32(config.masking * energy)
    for other in range(band.samples):
        mask.raised[other] += height * spreading[other]


@inlined
def mask_at(mask: Mask, b: int) -> float:
    return max(mask.mean_power * np.float64(mask.peaks[b]), np.float64(mask.quiet[b] + mask.raised[b]))

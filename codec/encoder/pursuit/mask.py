"""The mask that an atom must stand above: the perceptual gradient.

It starts at the threshold in quiet over the frame's noise floor, and rises around each atom that is taken. It is also
never below the residual's own mean power, since the refinement removes that much for fewer bits.
"""

from typing import Annotated

import numpy as np

from ...arrays import Singles
from ...format.band import Band
from ...format.envelope import Envelope
from ...format.fixed_point import OCTAVE, clamp, exp2
from ...format.refinement import allowance_at
from ...kernels import Record, inlined, routine
from ..config.pursuit_tables import ATOM_SITES, MASKER_BINS, PursuitTables
from ..config.tuning import Tuning


class Mask(Record):
    """Powers, in the units of the pursuit's residual. Arrays go by the band's sites, from the first atom's on."""

    mean_power: float  # of the residual
    noise_power: float  # of the error that the frame is allowed
    peaks: Annotated[Singles, ATOM_SITES]  # a factor on `mean_power`, where the envelope is high
    floor: Annotated[Singles, ATOM_SITES]  # the threshold in quiet, and what the atoms have added


@routine
def start_mask(band: Band, tables: PursuitTables, tuning: Tuning, envelope: Envelope, noise: int, mask: Mask) -> None:
    """`noise` is the logarithm of the error that the frame is allowed."""
    mask.noise_power = _power(noise)
    for site in range(band.sites - band.samples):
        b = band.half_bins[band.samples + site] >> 1
        lift = tuning.mask_allowance_q8 * allowance_at(band, envelope.spectrum[b], b) >> 8
        mask.peaks[site] = _power(max(tuning.mask_peaks_q8 * (envelope.spectrum[b] + OCTAVE // 2) >> 8, 0))
        mask.floor[site] = _power(noise + tables.quiet[b] + lift)


@inlined
def _power(logarithm: int) -> float:
    return exp2(clamp(2 * logarithm + 12 * OCTAVE, 0, 44 * OCTAVE)) / 4096


@routine
def raise_mask(tables: PursuitTables, tuning: Tuning, b: int, energy: int, mask: Mask) -> None:
    """For an atom in bin `b`."""
    height = np.float32(tuning.masking * energy)
    for site in range(ATOM_SITES):
        mask.floor[site] += height * tables.spreading[b // MASKER_BINS, site]


@inlined
def mask_at(mask: Mask, site: int) -> np.float32:
    following = np.float32(mask.mean_power) * mask.peaks[site]
    return following if following > mask.floor[site] else mask.floor[site]

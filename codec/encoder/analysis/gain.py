"""The encoder's choice of a frame's level and its ramp."""

import numpy as np

from ...arrays import Floats, Int32s
from ...format.band import Band
from ...format.fixed_point import OCTAVE, clamp, exp2, log2
from ...format.gain import LEVEL_STEP, LOWEST_LEVEL
from ...format.header import FrameHeader
from ...format.limits import FLAT_RAMP, LEVELS, RAMPS
from ...kernels import local_zeros, routine
from ..config.tuning import Tuning

_BLOCKS = 8


@routine
def choose_gain(band: Band, tuning: Tuning, innovation: Int32s, header: FrameHeader) -> None:
    """Set the ramp that leaves `innovation` most even, and the level that is left under it."""
    length = band.samples // _BLOCKS
    energies = local_zeros(_BLOCKS, np.float64)
    for block in range(_BLOCKS):
        energy = 0
        for t in range(block * length, (block + 1) * length):
            energy += innovation[t] * innovation[t]
        energies[block] = energy / band.samples
    least = np.inf
    for ramp in range(RAMPS):
        steps = ramp - FLAT_RAMP
        cost = _power_under(energies, steps * tuning.ramp_reach) * (1 + tuning.ramp_cost * abs(steps))
        if (cost < least and tuning.ramp_reach > 0) or (steps == 0 and cost <= least):
            least, header.ramp = cost, ramp
    header.level = level_of(int(_power_under(energies, (header.ramp - FLAT_RAMP) * band.ramp_step)))


@routine
def level_of(power: int) -> int:
    return clamp((log2(power) // 2 - LOWEST_LEVEL + LEVEL_STEP // 2) // LEVEL_STEP, 0, LEVELS - 1)


@routine
def _power_under(energies: Floats, rise: int) -> float:
    """The power that is left when a ramp that rises by this logarithm over the frame is taken out."""
    power = 0.0
    for block in range(_BLOCKS):
        power += energies[block] * exp2(20 * OCTAVE - rise * (2 * block + 1 - _BLOCKS) // _BLOCKS) / (1 << 20)
    return power

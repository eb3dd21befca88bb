"""A frame's level and its ramp g. Atoms and refinement are coded with both taken out, so noise follows the ramp."""

import numpy as np

from ..arrays import Integers, Record
from ..compiling.jit import inlined, routine
from .fixed_point import OCTAVE, clamp, exp2, log2, saturate, shift
from .limits import FLAT_RAMP, LEVELS, RAMPS

UNIT_LEVEL = 10 * OCTAVE
"""The logarithm of a frame's root mean square once its gain is taken out."""
LEVEL_STEP = OCTAVE // 2
_LOWEST_LEVEL = 5 * OCTAVE
_BLOCKS = 8
_NORMALISED_LIMIT = 1 << 16


@inlined
def log_level(level: int) -> int:
    return _LOWEST_LEVEL + LEVEL_STEP * level


@routine
def level_of(power: int) -> int:
    return clamp((log2(power) // 2 - _LOWEST_LEVEL + LEVEL_STEP // 2) // LEVEL_STEP, 0, LEVELS - 1)


@inlined
def _ramp_slope_q16(band: Record, frame: Record) -> int:
    return ((frame.ramp - FLAT_RAMP) * band.ramp_step << 15) // band.samples


@inlined
def _along_ramp(level: int, slope_q16: int, size: int, t: int) -> int:
    return log_level(level) - UNIT_LEVEL + shift(slope_q16 * (2 * t + 1 - size), 16)


@inlined
def log_gain(band: Record, frame: Record, t: int) -> int:
    return _along_ramp(frame.level, _ramp_slope_q16(band, frame), band.samples, t)


@routine
def apply_gain(band: Record, frame: Record, signal: Integers) -> None:
    level, slope_q16, size = frame.level, _ramp_slope_q16(band, frame), band.samples
    for t in range(size):
        signal[t] = saturate(shift(signal[t] * exp2(_along_ramp(level, slope_q16, size, t) + 16 * OCTAVE), 16))


@routine
def remove_gain(band: Record, frame: Record, signal: Integers) -> None:
    level, slope_q16, size = frame.level, _ramp_slope_q16(band, frame), band.samples
    for t in range(size):
        scaled = shift(signal[t] * exp2(26 * OCTAVE - _along_ramp(level, slope_q16, size, t)), 26)
        signal[t] = clamp(scaled, -_NORMALISED_LIMIT, _NORMALISED_LIMIT)


@routine
def choose_gain(band: Record, search: Record, target: Integers, frame: Record) -> None:
    """Set the ramp that leaves `target` most even, and the level that is left under it."""
    length = band.samples // _BLOCKS
    energies = np.zeros(_BLOCKS)
    for block in range(_BLOCKS):
        part, energy = target[block * length :], 0
        for t in range(length):
            energy += part[t] * part[t]
        energies[block] = energy / band.samples
    least = np.inf
    for ramp in range(RAMPS):
        steps = ramp - FLAT_RAMP
        cost = _power_under(energies, steps * search.ramp_reach) * (1 + search.ramp_cost * abs(steps))
        if (cost < least and search.ramp_reach > 0) or (steps == 0 and cost <= least):
            least, frame.ramp = cost, ramp
    power = _power_under(energies, (frame.ramp - FLAT_RAMP) * band.ramp_step)
    frame.level = level_of(int(power))


@routine
def _power_under(energies: np.ndarray, rise: int) -> float:
    """The power that is left when a ramp that rises by this logarithm over the frame is taken out."""
    power = 0.0
    for block in range(_BLOCKS):
        power += energies[block] * exp2(20 * OCTAVE - rise * (2 * block + 1 - _BLOCKS) // _BLOCKS) / (1 << 20)
    return power

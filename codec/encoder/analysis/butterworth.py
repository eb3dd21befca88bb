"""Fourth-order Butterworth filters for the lowest frequencies, a sample at a time. Each has `MEMORIES` floats."""

from ...arrays import Floats
from ...format.band import Band
from ...format.limits import FRAMES_PER_SECOND
from ...kernels import inlined
from ...kernels.maths import PI

MEMORIES = 4
_FIRST_DAMPING, _SECOND_DAMPING = 1.8477590650225735, 0.7653668647301796
_BIAS = 1e-9
"""Keeps the memories from dying away into denormal numbers, which are slow."""


@inlined
def step_of(band: Band, hertz: float) -> float:
    """A filter's corner, as the others take it."""
    return 2 * PI * hertz / (band.samples * FRAMES_PER_SECOND)


@inlined
def high_pass(sample: float, step: float, memories: Floats) -> float:
    once = _section(sample, step, _FIRST_DAMPING, memories, 0)
    return _section(once, step, _SECOND_DAMPING, memories, 2)


@inlined
def low_pass(sample: float, step: float, memories: Floats) -> float:
    _section(sample, step, _FIRST_DAMPING, memories, 0)
    _section(memories[0], step, _SECOND_DAMPING, memories, 2)
    return memories[2]


@inlined
def _section(sample: float, step: float, damping: float, memories: Floats, low: int) -> float:
    """A state-variable filter. It returns the high-pass, and leaves the low-pass at `low` and the band-pass after."""
    memories[low] += step * memories[low + 1]
    high = sample + _BIAS - memories[low] - damping * memories[low + 1]
    memories[low + 1] += step * high
    return high * (1 - step * damping / 2)  # which brings the gain well over the corner to 1

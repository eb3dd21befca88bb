"""High voices. Their harmonics lie too far apart to mask the noise between them, so they need more care."""

from ..format.band import Band
from ..format.fixed_point import COSINE_Q14, TURN, clamp, log2
from ..format.limits import FRAMES_PER_SECOND
from ..kernels import inlined, routine
from .config.tuning import Tuning
from .trellis import Goal


@inlined
def extra_snr(band: Band, tuning: Tuning, period_q3: int) -> int:
    return tuning.high_voice_q8 * _height(band, tuning, period_q3) >> 8


@routine
def guard_valleys(band: Band, tuning: Tuning, period_q3: int, goal: Goal) -> None:
    """Have the refinement weigh the error more between the harmonics than on them, and ask for less noise filling."""
    height = _height(band, tuning, period_q3)
    goal.trim_offset = -(tuning.quiet_fill_q8 * height >> 8)
    depth = tuning.valley_q8 * height >> 8
    if not depth:
        goal.weights[:] = 0
        return
    for b in range(band.samples):
        goal.weights[b] = -depth * COSINE_Q14[(2 * b + 1) * period_q3 * TURN // (32 * band.samples) % TURN] >> 14


@inlined
def _height(band: Band, tuning: Tuning, period_q3: int) -> int:
    """The logarithm of the pitch over `high_voice_hz`, within the span. It is 0 for most voices."""
    height = log2(8 * FRAMES_PER_SECOND * band.samples) - log2(max(period_q3, 1) * tuning.high_voice_hz)
    return clamp(height, 0, tuning.high_voice_span) if period_q3 else 0

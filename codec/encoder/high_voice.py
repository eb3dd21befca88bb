"""High voices. Their harmonics lie too far apart to mask the noise between them, so they need more care."""

from ..compiling.jit import inlined, routine
from ..format.band import Band
from ..format.fixed_point import COSINE_Q14, TURN, clamp, log2
from ..format.limits import FRAMES_PER_SECOND
from .config import Config
from .trellis import Goal


@inlined
def extra_snr(band: Band, config: Config, period_q3: int) -> int:
    return config.high_voice_q8 * _height(band, config, period_q3) >> 8


@routine
def guard_valleys(band: Band, config: Config, period_q3: int, goal: Goal) -> None:
    """Have the refinement weigh the error more between the harmonics than on them, and ask for less noise filling."""
    height = _height(band, config, period_q3)
    goal.trim_offset, depth = -(config.quiet_fill_q8 * height >> 8), config.valley_q8 * height >> 8
    for b in range(band.samples):
        goal.weights[b] = 0
    for b in range(band.samples if depth else 0):
        goal.weights[b] = -depth * COSINE_Q14[(2 * b + 1) * period_q3 * TURN // (32 * band.samples) % TURN] >> 14


@inlined
def _height(band: Band, config: Config, period_q3: int) -> int:
    """The logarithm of the pitch over `high_voice_hz`, within the span. It is 0 for most voices."""
    height = log2(8 * FRAMES_PER_SECOND * band.samples) - log2(max(period_q3, 1) * config.high_voice_hz)
    return clamp(height, 0, config.high_voice_span) if period_q3 else 0

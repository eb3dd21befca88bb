"""VBR: sharing bytes between frames, so that their noise follows their loudness and a budget is met."""

from ..compiling.jit import routine
from ..compiling.records import Records
from ..format.fixed_point import OCTAVE, clamp, exp2, log2
from .config import Config
from .demand import LOWEST_SNR, SNR_STEP, SNR_STEPS, Demand, bits_at

ANY_LENGTH = 1 << 20


@routine
def set_relative_snrs(config: Config, demands: Records[Demand]) -> None:
    """Each frame's SNR, but for a constant: the noise rises with the level, less than in proportion."""
    power = 0
    for index in range(len(demands)):
        power += exp2(2 * demands[index].level)
    pause = exp2(log2(power // len(demands)) + 2 * config.pause_level)
    for index in range(len(demands)):
        demand = demands[index]
        loudness = log2(exp2(2 * demand.level) + pause) // 2
        demand.snr = demand.level - (config.loudness_q8 * loudness >> 8) - demand.leniency


@routine
def fit_budget(demands: Records[Demand], budget: int, least: int, most: int) -> None:
    """Move all the SNRs alike until the frames, each of `least` to `most` bytes, take `budget`; and set the lengths."""
    offset = -32 * OCTAVE
    for bit in range(13, -1, -1):
        total = 0
        for index in range(len(demands)):
            total += clamp(bits_at(demands[index], demands[index].snr + offset + (1 << bit)), 8 * least, 8 * most)
        if total <= 8 * budget:
            offset += 1 << bit
    spare = 4  # whole bytes are handed out, and the bits that are left over go to the next frame
    for index in range(len(demands)):
        demand = demands[index]
        demand.snr = min(demand.snr + offset, LOWEST_SNR + SNR_STEPS * SNR_STEP)
        spare += clamp(bits_at(demand, demand.snr), 8 * least, 8 * most)
        demand.length, spare = spare >> 3, spare & 7

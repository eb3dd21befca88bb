"""VBR: sharing bytes between frames, so that their noise follows their loudness and a budget is met."""

from ...format.fixed_point import OCTAVE, clamp, exp2, log2
from ...kernels import Records, routine
from ..config.tuning import Tuning
from .demand import HIGHEST_SNR, Demand, bits_at

ANY_LENGTH = 1 << 20


@routine
def set_relative_snrs(tuning: Tuning, demands: Records[Demand]) -> None:
    power = 0
    for index in range(len(demands)):
        power += exp2(2 * demands[index].level)
    for index in range(len(demands)):
        demands[index].snr = relative_snr(tuning, demands[index], power // len(demands))


@routine
def relative_snr(tuning: Tuning, demand: Demand, mean_power: int) -> int:
    """The frame's SNR, but for an offset that all share: the noise rises with the level, less than in proportion."""
    loudness = log2(exp2(2 * demand.level) + exp2(log2(mean_power) + 2 * tuning.pause_level)) // 2
    levelling = tuning.levelling_q8 * (loudness - log2(mean_power) // 2) >> 8
    return demand.level - (tuning.loudness_q8 * loudness >> 8) - levelling - demand.leniency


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
        demand.snr = min(demand.snr + offset, HIGHEST_SNR)
        spare += clamp(bits_at(demand, demand.snr), 8 * least, 8 * most)
        demand.length, spare = spare >> 3, spare & 7


@routine
def aim_constant(length: int, demands: Records[Demand]) -> None:
    """CBR: give each frame the SNR that it can reach in `length` bytes."""
    for index in range(len(demands)):
        demands[index].snr = 0
        fit_budget(demands[index : index + 1], length, 0, ANY_LENGTH)
        demands[index].length = length

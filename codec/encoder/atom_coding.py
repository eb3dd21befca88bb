"""Writing a frame's header and atoms. Higher efforts try the whole pursuit with several headers, and keep the best."""

import numpy as np

from ringlet.bitstream.range_coder import bits_spent, start_writing

from ..compiling.intrinsics import copy_record, local_array
from ..compiling.jit import routine
from ..format.band import Band
from ..format.fixed_point import OCTAVE, exp2, log2
from ..format.frame import Frame
from ..format.gain import UNIT_LEVEL, log_level
from ..format.header import SILENCE, VOICED, FrameHeader, code_header
from ..format.layers import code_layers
from ..format.limits import LEVELS, MAX_SIZE, PERIODS, RAMPS
from ..format.prior import start_context
from ..format.refinement import NO_TRIM, TRIM_STEP, allowance_at, plan_round, start_remainder
from .analysis import Analysis
from .config import Config
from .demand import Demand, measure_demand
from .high_voice import extra_snr
from .pursuit import Pursuit, pursue
from .target import forward_dct, ltp_analysis, remove_gain
from .trellis import choose_trim

_LAYER_HEIGHT = OCTAVE
"""The pursuit has already stopped at the right SNR, so its layers are cut only when a frame falls well short."""
_DOUBLE = 86  # steps of the band's periods to the octave
_VARIATIONS = np.array(
    # Steps of level, period, glide and ramp, the most rewarding first.
    [
        *([0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, -1], [0, 1, 0, 0], [0, -1, 0, 0], [0, 0, 1, 0]),
        *([0, 0, -1, 0], [0, _DOUBLE, 0, 0], [0, -_DOUBLE, 0, 0], [0, 2, 0, 0], [0, -2, 0, 0], [-1, 0, 0, 0]),
    ]
)
_COST_BINS = 16
_ERROR_WORTH = 0.72 * OCTAVE
"""Near the water line, an error's power falls by its own size for a fall of 1 / (2 ln 2) octaves in amplitude."""


@routine
def write_header(band: Band, header: FrameHeader, frame: Frame) -> None:
    """Start the frame's packet anew."""
    start_writing(frame.coder)
    code_header(frame.coder, band, header)
    copy_record(header, frame.header)


@routine
def write_atoms(
    band: Band, config: Config, analysis: Analysis, most_bytes: int, pursuit: Pursuit, frame: Frame, demand: Demand
) -> None:
    """Write the atoms that pay at the frame's allocated SNR, and replace its estimated demand by the true one."""
    best, least_cost = analysis.header, np.inf
    if best.kind == SILENCE:
        write_header(band, best, frame)
        return
    copy_record(analysis.envelope, frame.envelope)
    noise = log_level(best.level) - demand.snr
    for trial in range(config.variations + 2 if config.variations else 1):
        is_last = trial > config.variations or not config.variations  # then the best is written again
        copy_record(best, frame.header)
        if not _vary(config, 0 if is_last else trial, frame.header):
            continue
        if trial:
            ltp_analysis(band, frame.header, analysis.residual[:], analysis.innovation)
        _try_header(band, config, analysis, noise, most_bytes, pursuit, frame)
        cost = np.inf if is_last else _cost(band, analysis, frame, noise)
        if cost < least_cost:
            copy_record(frame.header, best)
            least_cost = cost

    start_remainder(band, frame.context, frame.remainder)
    plan_round(band, frame.remainder, 0)
    trim = TRIM_STEP * (choose_trim(config, frame.remainder, analysis.remainder, 0, 0) - NO_TRIM)
    estimated_level = demand.level
    measure_demand(band, config, frame, trim, _LAYER_HEIGHT, demand)
    demand.leniency -= extra_snr(band, config, analysis.period_q3)
    demand.snr += demand.level - estimated_level


@routine
def _try_header(
    band: Band, config: Config, analysis: Analysis, noise: int, most_bytes: int, pursuit: Pursuit, frame: Frame
) -> None:
    header, target = frame.header, local_array(MAX_SIZE, np.int32)
    write_header(band, header, frame)
    remove_gain(band, header, analysis.innovation, target)
    pursue(band, config, frame, target, _without_gain(noise, header), 8 * most_bytes - header.bits, pursuit)
    start_context(band, header, frame.envelope, frame.context)
    code_layers(frame.coder, band, header, frame.atoms, frame.context)
    forward_dct(band, target, analysis.remainder)


@routine
def _without_gain(noise: int, header: FrameHeader) -> int:
    return noise - log_level(header.level) + UNIT_LEVEL


@routine
def _vary(config: Config, variation: int, header: FrameHeader) -> bool:
    """Change the header, and say whether the result is one that can be sent."""
    level, period = _VARIATIONS[variation, 0], _VARIATIONS[variation, 1]
    glide, ramp = _VARIATIONS[variation, 2], _VARIATIONS[variation, 3]
    header.level, header.period = header.level + level, header.period + period
    header.glide, header.ramp = header.glide + glide, header.ramp + ramp
    in_range = 0 <= header.level < LEVELS and 0 <= header.period < PERIODS and 0 <= header.ramp < RAMPS
    allowed = abs(header.glide) <= config.steepest_glide and (ramp == 0 or config.ramp_reach > 0)
    return in_range and allowed and (header.kind == VOICED or (period == 0 and glide == 0))


@routine
def _cost(band: Band, analysis: Analysis, frame: Frame, noise: int) -> float:
    """The bits so far, those that the refinement would need to reach `noise`, and the error's worth in bits."""
    cost, line = float(bits_spent(frame.coder)), _without_gain(noise, frame.header)
    for start in range(0, band.samples, _COST_BINS):
        energy, middle = 0, start + _COST_BINS // 2
        for b in range(start, start + _COST_BINS):
            energy += int(analysis.remainder[b]) * int(analysis.remainder[b])
        height = log2(energy // _COST_BINS) // 2 - line - allowance_at(band, frame.envelope.spectrum[middle], middle)
        error = exp2(2 * min(height, 0) + 16 * OCTAVE) / (1 << 16)
        cost += _COST_BINS * (max(height, 0) + _ERROR_WORTH * error) / band.bit_drop
    return cost

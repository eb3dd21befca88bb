"""Writing a frame's header and atoms. Higher efforts try the whole pursuit with several headers, and keep the best."""

import numpy as np

from ...format.band import Band
from ...format.fixed_point import OCTAVE, exp2, log2
from ...format.frame import Frame
from ...format.gain import UNIT_LEVEL, log_level
from ...format.header import SILENCE, VOICED, FrameHeader, code_header
from ...format.layers import code_layers
from ...format.limits import LEVELS, MAX_SIZE, PERIODS, RAMPS
from ...format.prior import forget_atoms
from ...format.range_coder import bits_spent, start_writing
from ...format.refinement import NO_TRIM, TRIM_STEP, allowance_at, plan_round, start_remainder
from ...kernels import copy_record, local_array, routine, table
from ..analysis.frame import Analysis
from ..analysis.target import forward_dct, ltp_analysis, remove_gain
from ..config import Config
from ..config.tuning import Tuning
from ..plan import Plan
from ..rate_control.demand import Demand, measure_demand
from ..trellis import choose_trim
from .search import Pursuit, pursue

_LAYER_HEIGHT = OCTAVE
"""The pursuit has already stopped at the right SNR, so its layers are cut only when a frame falls well short."""
_DOUBLE = 86  # steps of the band's periods to the octave
_VARIATIONS = table(
    np.array(
        # Steps of level, period, glide and ramp, the most rewarding first.
        [
            *([0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, -1], [0, 1, 0, 0], [0, -1, 0, 0], [0, 0, 1, 0]),
            *([0, 0, -1, 0], [0, _DOUBLE, 0, 0], [0, -_DOUBLE, 0, 0], [0, 2, 0, 0], [0, -2, 0, 0], [-1, 0, 0, 0]),
        ]
    )
)
_COST_BINS = 16
_ERROR_WORTH = 0.72 * OCTAVE
"""Near the water line, an error's power falls by its own size for a fall of 1 / (2 ln 2) octaves in amplitude."""


@routine
def write_header(band: Band, frame: Frame) -> None:
    """Start the frame's packet anew."""
    start_writing(frame.coder)
    code_header(frame.coder, band, frame.header)


@routine
def write_atoms(
    band: Band, config: Config, plan: Plan, analysis: Analysis, pursuit: Pursuit, frame: Frame, demand: Demand
) -> None:
    """Write the atoms that pay at the frame's allocated SNR, and replace its estimated demand by the true one."""
    copy_record(analysis.header, frame.header)
    if analysis.header.kind == SILENCE:
        write_header(band, frame)
        return
    copy_record(analysis.envelope, frame.envelope)
    copy_record(plan.effort, pursuit.effort)
    copy_record(plan.tuning, pursuit.tuning)
    noise = log_level(analysis.header.level) - demand.snr
    if plan.effort.variations:
        _choose_header(band, config, analysis, noise, plan.budget.most_bytes, pursuit, frame)
    _try_header(band, config, analysis, noise, plan.budget.most_bytes, pursuit, frame)

    start_remainder(band, frame.context, frame.remainder)
    plan_round(band, frame.remainder, 0)
    trim = TRIM_STEP * (choose_trim(plan.tuning, frame.remainder, analysis.remainder, 0, 0) - NO_TRIM)
    estimated_level = demand.level
    measure_demand(band, plan.tuning, frame, analysis.period_q3, trim, _LAYER_HEIGHT, demand)
    demand.snr += demand.level - estimated_level


@routine
def _choose_header(
    band: Band, config: Config, analysis: Analysis, noise: int, most_bytes: int, pursuit: Pursuit, frame: Frame
) -> None:
    """Try variations of the best header so far, and leave the cheapest in the analysis and in the frame."""
    least_cost = np.inf
    for variation in range(pursuit.effort.variations + 1):
        copy_record(analysis.header, frame.header)
        if _vary(pursuit.tuning, variation, frame.header):
            ltp_analysis(band, frame.header, analysis.residual, analysis.innovation)
            _try_header(band, config, analysis, noise, most_bytes, pursuit, frame)
            cost = _cost(band, analysis, frame, noise)
            if cost < least_cost:
                copy_record(frame.header, analysis.header)
                least_cost = cost
    copy_record(analysis.header, frame.header)
    ltp_analysis(band, frame.header, analysis.residual, analysis.innovation)


@routine
def _try_header(
    band: Band, config: Config, analysis: Analysis, noise: int, most_bytes: int, pursuit: Pursuit, frame: Frame
) -> None:
    header = frame.header
    target = local_array(MAX_SIZE, np.int32)
    write_header(band, frame)
    remove_gain(band, header, analysis.innovation, target)
    pursue(band, config, frame, target, _without_gain(noise, header), 8 * most_bytes - header.bits, pursuit)
    forget_atoms(band, frame.context)
    code_layers(frame.coder, band, header, frame.atoms, frame.context)
    forward_dct(band, config.analysis, target, analysis.remainder)


@routine
def _without_gain(noise: int, header: FrameHeader) -> int:
    return noise - log_level(header.level) + UNIT_LEVEL


@routine
def _vary(tuning: Tuning, variation: int, header: FrameHeader) -> bool:
    """Change the header, and say whether the result is one that can be sent."""
    level, period = _VARIATIONS[variation, 0], _VARIATIONS[variation, 1]
    glide, ramp = _VARIATIONS[variation, 2], _VARIATIONS[variation, 3]
    header.level += level
    header.period += period
    header.glide += glide
    header.ramp += ramp
    in_range = 0 <= header.level < LEVELS and 0 <= header.period < PERIODS and 0 <= header.ramp < RAMPS
    allowed = abs(header.glide) <= tuning.steepest_glide and (ramp == 0 or tuning.ramp_reach > 0)
    return in_range and allowed and (header.kind == VOICED or (period == 0 and glide == 0))


@routine
def _cost(band: Band, analysis: Analysis, frame: Frame, noise: int) -> float:
    """The bits so far, those that the refinement would need to reach `noise`, and the error's worth in bits."""
    cost = float(bits_spent(frame.coder))
    line = _without_gain(noise, frame.header)
    for start in range(0, band.samples, _COST_BINS):
        energy = 0
        middle = start + _COST_BINS // 2
        for b in range(start, start + _COST_BINS):
            energy += analysis.remainder[b] * analysis.remainder[b]
        height = log2(energy // _COST_BINS) // 2 - line - allowance_at(band, frame.envelope.spectrum[middle], middle)
        error = exp2(2 * min(height, 0) + 16 * OCTAVE) / (1 << 16)
        cost += _COST_BINS * (max(height, 0) + _ERROR_WORTH * error) / band.bit_drop
    return cost

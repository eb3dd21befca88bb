"""VBR for calls: holding a mean rate from the past alone.

A file gives all its frames one offset to their relative SNRs. A call seeks the same offset, from the mean demand of the
last few seconds. It starts from that of typical speech, so that it spends little on the room before the first word.
"""

from typing import Annotated

import numpy as np

from ...arrays import Floats
from ...format.fixed_point import OCTAVE, exp2
from ...kernels import Record, local_array, routine
from ..config.tuning import Tuning
from .allocation import relative_snr
from .budget import Budget
from .demand import HIGHEST_SNR, SNR_STEPS, Demand, bits_at

_OFFSETS = 44
_OFFSET_STEP = OCTAVE // 2
_LOWEST_OFFSET = -12 * OCTAVE
_TYPICAL_HEADER_BITS = 48
_SLACK_FRAMES = 11
"""The most that is saved or owed, in frames' worth of bytes. So any 10 s is within 4.4% of the rate."""


class RateControl(Record):
    frames: float  # how many the means are over; 0 at the start
    power: float  # the mean square of the frames' levels
    bits: Annotated[Floats, _OFFSETS]  # the mean that a frame takes at each offset
    owed: float  # bytes sent beyond the rate


@routine
def aim_live(tuning: Tuning, budget: Budget, control: RateControl, demand: Demand) -> None:
    """Give the frame an SNR, by its estimated demand."""
    if not control.frames:
        _start(tuning, budget.channels, control)
    bits = local_array(_OFFSETS, np.float64)
    _set_snr(tuning, budget, control, demand, bits)


@routine
def spend_live(tuning: Tuning, budget: Budget, control: RateControl, demand: Demand) -> None:
    """Give the frame its length, by its true demand, and count it among the past."""
    _set_snr(tuning, budget, control, demand, control.bits)
    control.power = _mean_power(control, demand)
    control.frames = min(control.frames + 1, tuning.memory_frames * budget.channels)
    even = budget.mean_bytes - control.owed
    slack = _SLACK_FRAMES * budget.channels * budget.mean_bytes  # `even` would leave nothing owed
    length = min(max(bits_at(demand, demand.snr) / 8, even - slack), even + slack)
    demand.length = min(max(round(length), demand.bits[0] // 8), demand.bits[SNR_STEPS - 1] // 8, budget.most_bytes)
    control.owed = min(max(demand.length - even, -slack), slack)


@routine
def _start(tuning: Tuning, channels: int, control: RateControl) -> None:
    """Typical stereo has one talker at a time, so one part of each frame is next to silent."""
    control.frames = tuning.typical_frames * channels
    control.power = exp2(2 * tuning.typical_level) / channels
    for step in range(_OFFSETS):
        octaves = max(_LOWEST_OFFSET + step * _OFFSET_STEP - tuning.typical_offset, 0) / OCTAVE
        control.bits[step] = (_TYPICAL_HEADER_BITS + tuning.typical_growth * octaves * octaves) / channels


@routine
def _mean_power(control: RateControl, demand: Demand) -> float:
    return control.power + (exp2(2 * demand.level) - control.power) / (control.frames + 1)


@routine
def _set_snr(tuning: Tuning, budget: Budget, control: RateControl, demand: Demand, bits: Floats) -> None:
    """Also sets `bits` to the means with this frame among them."""
    relative = relative_snr(tuning, demand, int(_mean_power(control, demand)))
    weight = 1 / (control.frames + 1)
    for step in range(_OFFSETS):
        own = min(bits_at(demand, relative + _LOWEST_OFFSET + step * _OFFSET_STEP), 8 * budget.most_bytes)
        bits[step] = control.bits[step] + weight * (own - control.bits[step])
    debt = control.owed / (budget.channels * budget.mean_bytes) - tuning.usual_debt
    allowed = 8 * budget.mean_bytes * (1 - debt / tuning.repayment_frames)
    step = 1
    while step < _OFFSETS - 1 and bits[step] <= allowed:
        step += 1
    part = min(max((allowed - bits[step - 1]) / (bits[step] - bits[step - 1] + 1e-9), 0.0), 1.0)
    offset = _LOWEST_OFFSET + (step - 1 + part) * _OFFSET_STEP
    demand.snr = min(relative + round(offset), HIGHEST_SNR)

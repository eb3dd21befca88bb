"""VBR for calls: holding a mean rate from the past alone."""

from typing import Annotated

from ..compiling.intrinsics import copy_record
from ..compiling.jit import routine
from ..compiling.records import Record, Records
from .allocation import fit_budget, set_relative_snrs
from .budget import Budget
from .config import Config
from .demand import SNR_STEPS, Demand

_MEMORY_FRAMES = 150
_REPAYMENT_FRAMES = 50
_MOST_OWED_FRAMES = 11
"""The bytes sent stay within this many frames' worth of the rate, so any 10 s is within 4.4% of it."""


class RateControl(Record):
    frames: int
    owed: float
    recent: Annotated[Records[Demand], _MEMORY_FRAMES]


@routine
def aim_live(config: Config, budget: Budget, control: RateControl, demand: Demand) -> None:
    place = control.frames % _MEMORY_FRAMES
    copy_record(demand, control.recent[place])
    recent = control.recent[: control.frames + 1]
    set_relative_snrs(config, recent)
    fit_budget(
        recent, round(len(recent) * (budget.mean_bytes - control.owed / _REPAYMENT_FRAMES)), 0, budget.most_bytes
    )
    demand.snr, demand.length = recent[place].snr, recent[place].length


@routine
def spend_live(config: Config, budget: Budget, control: RateControl, demand: Demand) -> None:
    aim_live(config, budget, control, demand)
    mean, slack = budget.mean_bytes, budget.mean_bytes * _MOST_OWED_FRAMES
    length = min(max(demand.length, mean - slack - control.owed), mean + slack - control.owed)
    demand.length = min(max(round(length), demand.bits[0] // 8), demand.bits[SNR_STEPS - 1] // 8, budget.most_bytes)
    control.owed = min(max(control.owed + demand.length - mean, -slack), slack)
    control.frames += 1

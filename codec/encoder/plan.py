"""What the options come to: how many bytes to spend, how hard to search, and by which numbers."""

from ..kernels import Record, copy_record, kernel, routine
from ..settings import DEFAULT_EFFORT
from .config import Config
from .config.effort import Effort
from .config.tuning import LOW_RATE_STEP, LOW_RATE_STEPS, LOWEST_KBPS, Tuning
from .options import Options
from .rate_control.budget import Budget, set_budget


class Plan(Record):
    budget: Budget
    effort: Effort
    tuning: Tuning
    dtx: bool


@kernel
def make_plan(config: Config, options: Options, plan: Plan) -> None:
    set_budget(options, plan.budget)
    choose_effort(config, options.effort, options.kbps, plan.effort)
    choose_tuning(config, options.kbps, plan.tuning)
    plan.dtx = options.dtx


@routine
def choose_effort(config: Config, number: int, kbps: float, effort: Effort) -> None:
    takes_short_cuts = number == DEFAULT_EFFORT and kbps >= config.short_cuts_kbps
    copy_record(config.short_cuts if takes_short_cuts else config.efforts[number - 1], effort)


@routine
def choose_tuning(config: Config, kbps: float, tuning: Tuning) -> None:
    """By the whole stream's rate, whatever part of it goes to spares or to a second channel."""
    step = int(max(kbps - LOWEST_KBPS, 0.0) / LOW_RATE_STEP)
    copy_record(config.low_rate_tunings[step] if step < LOW_RATE_STEPS else config.tuning, tuning)

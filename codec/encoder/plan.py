"""What the options come to: how many bytes to spend, and how hard to search."""

from ..kernels import Record, copy_record, kernel, routine
from ..settings import DEFAULT_EFFORT
from .config import Config
from .config.effort import Effort
from .options import Options
from .rate_control.budget import Budget, set_budget


class Plan(Record):
    budget: Budget
    effort: Effort
    dtx: bool


@kernel
def make_plan(config: Config, options: Options, plan: Plan) -> None:
    set_budget(options, plan.budget)
    choose_effort(config, options.effort, options.kbps, plan.effort)
    plan.dtx = options.dtx


@routine
def choose_effort(config: Config, number: int, kbps: float, effort: Effort) -> None:
    takes_short_cuts = number == DEFAULT_EFFORT and kbps >= config.short_cuts_kbps
    copy_record(config.short_cuts if takes_short_cuts else config.efforts[number - 1], effort)

"""What the options come to: how many bytes to spend, and how hard to search."""

from ..kernels import Record, copy_record, kernel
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
    takes_short_cuts = options.effort == DEFAULT_EFFORT and options.kbps >= config.short_cuts_kbps
    copy_record(config.short_cuts if takes_short_cuts else config.efforts[options.effort - 1], plan.effort)
    plan.dtx = options.dtx

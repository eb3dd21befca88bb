"""VBR for files and cuts, which see a few seconds ahead."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Annotated, TypeVar

from ...format.limits import FRAMES_PER_SECOND
from ...kernels import Record, Records, copy_record, kernel
from ..config.tuning import Tuning
from .allocation import fit_budget, set_relative_snrs
from .demand import Demand

BATCH_FRAMES = FRAMES_PER_SECOND
BATCHES_AHEAD = 6
_SAVINGS_FRAMES = 4 * FRAMES_PER_SECOND
"""Bytes that silence did not need are kept for later, up to this many frames' worth."""

Owner = TypeVar("Owner")


class LookAhead(Record):
    """The frames that wait for their bytes. Batches leave in the order in which they came."""

    count: int
    demands: Annotated[Records[Demand], BATCHES_AHEAD * BATCH_FRAMES]
    is_shared_out: bool  # among those that are here
    saved: float  # bytes


@kernel
def add_demands(demands: Records[Demand], window: LookAhead) -> None:
    """Of one batch. There is room for `BATCHES_AHEAD`."""
    for index in range(len(demands)):
        copy_record(demands[index], window.demands[window.count + index])
    window.count += len(demands)
    window.is_shared_out = False


@kernel
def grant_demands(tuning: Tuning, mean_bytes: float, most: int, window: LookAhead, demands: Records[Demand]) -> None:
    """Give the oldest batch its part of the bytes of all that wait."""
    if not window.is_shared_out:
        set_relative_snrs(tuning, window.demands[: window.count])
        fit_budget(window.demands[: window.count], round(mean_bytes * window.count + window.saved), 0, most)
        window.is_shared_out = True
    granted = 0
    for index in range(len(demands)):
        copy_record(window.demands[index], demands[index])
        granted += demands[index].length
    window.saved = min(window.saved + mean_bytes * len(demands) - granted, mean_bytes * _SAVINGS_FRAMES)
    window.count -= len(demands)
    for index in range(window.count):
        copy_record(window.demands[len(demands) + index], window.demands[index])


def allocate_ahead(
    tuning: Tuning, batches: Iterable[tuple[Owner, Records[Demand]]], mean_bytes: float, most: int
) -> Iterator[tuple[Owner, Records[Demand]]]:
    """Yield each batch once its demands have been granted."""
    window, waiting = LookAhead.new(), deque[tuple[Owner, Records[Demand]]]()

    def oldest() -> tuple[Owner, Records[Demand]]:
        grant_demands(tuning, mean_bytes, most, window, waiting[0][1])
        return waiting.popleft()

    for owner, demands in batches:
        if len(waiting) == BATCHES_AHEAD:
            yield oldest()
        add_demands(demands, window)
        waiting.append((owner, demands))
    while waiting:
        yield oldest()

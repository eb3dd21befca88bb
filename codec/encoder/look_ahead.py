"""VBR for files and cuts, which see a few seconds ahead."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import TypeVar, cast

import numpy as np

from ..compiling.jit import kernel
from ..compiling.records import Records
from ..format.limits import FRAMES_PER_SECOND
from .allocation import fit_budget, set_relative_snrs
from .config import Config
from .demand import Demand

BATCH_FRAMES = FRAMES_PER_SECOND
_BATCHES_AHEAD = 6
_SAVINGS_FRAMES = 4 * FRAMES_PER_SECOND
"""Bytes that silence did not need are kept for later, up to this many frames' worth."""

Batch = TypeVar("Batch")


def allocate_ahead(
    config: Config, batches: Iterable[tuple[Batch, Records[Demand]]], mean_bytes: float, most: int
) -> Iterator[tuple[Batch, Records[Demand]]]:
    """Yield each batch once its frames have been given their part of the bytes of the next few seconds."""
    window: deque[tuple[Batch, Records[Demand]]] = deque()
    saved = 0.0

    def settle(count: int) -> Iterator[tuple[Batch, Records[Demand]]]:
        nonlocal saved
        ahead = np.frombuffer(bytearray().join(np.asarray(each).tobytes() for _, each in window), Demand.dtype)
        allocate(config, cast(Records[Demand], ahead), round(mean_bytes * len(ahead) + saved), most)
        for _ in range(count):
            batch, asked = window.popleft()
            given, ahead = ahead[: len(asked)], ahead[len(asked) :]
            saved = min(saved + mean_bytes * len(given) - int(given["length"].sum()), mean_bytes * _SAVINGS_FRAMES)
            yield batch, cast(Records[Demand], given)

    for entry in batches:
        if len(window) == _BATCHES_AHEAD:
            yield from settle(1)
        window.append(entry)
    if window:
        yield from settle(len(window))


@kernel
def allocate(config: Config, demands: Records[Demand], budget: int, most: int) -> None:
    set_relative_snrs(config, demands)
    fit_budget(demands, budget, 0, most)

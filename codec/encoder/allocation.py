"""Sharing bytes between frames, so that their noise follows their loudness and the mean rate is met."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ..arrays import Integers, Record, Records
from ..compiling.jit import inlined, kernel
from ..format.fixed_point import OCTAVE, clamp, exp2, log2
from ..settings import FRAMES_PER_SECOND
from .demand import DEPTH_STEP, DEPTHS, NEED, SHALLOWEST

BATCH_FRAMES = FRAMES_PER_SECOND
_BATCHES_AHEAD = 6
_SAVINGS_FRAMES = 4 * FRAMES_PER_SECOND
"""Bytes that silence did not need are kept for later, up to this many frames' worth."""
ANY_SIZE = 1 << 20

Batch = TypeVar("Batch")


def frame_bytes(kbps: float) -> float:
    return float(kbps) * 125 / FRAMES_PER_SECOND


@dataclass(frozen=True)
class Share(Generic[Batch]):
    batch: Batch
    depths: Integers
    sizes: Integers


def share_ahead(
    search: Record, batches: Iterable[tuple[Batch, Records]], mean_bytes: float, most: int
) -> Iterator[Share[Batch]]:
    """Give each batch, which comes with its frames' needs, its share of the bytes of the next few seconds."""
    window: deque[tuple[Batch, Records]] = deque()
    saved = 0.0

    def settle(count: int) -> Iterator[Share[Batch]]:
        nonlocal saved
        needs = np.concatenate([needs for _, needs in window], dtype=NEED)
        depths, sizes = natural_depths(search, needs), np.empty(len(needs), np.int64)
        fit_budget(needs, depths, round(mean_bytes * len(needs) + saved), 0, most, sizes)
        start = 0
        for _ in range(count):
            batch, own = window.popleft()
            part = slice(start, start + len(own))
            saved = min(saved + mean_bytes * len(own) - int(sizes[part].sum()), mean_bytes * _SAVINGS_FRAMES)
            start = part.stop
            yield Share(batch, depths[part], sizes[part])

    for entry in batches:
        if len(window) == _BATCHES_AHEAD:
            yield from settle(1)
        window.append(entry)
    if window:
        yield from settle(len(window))


def share_evenly(batch: Batch, needs: Records, size: int) -> Share[Batch]:
    """Give every frame `size` bytes, and the depth that they reach."""
    depths, sizes = np.zeros(len(needs), np.int64), np.full(len(needs), size)
    for index in range(len(needs)):
        fit_budget(needs[index : index + 1], depths[index : index + 1], size, 0, ANY_SIZE, np.empty(1, np.int64))
    return Share(batch, depths, sizes)


@kernel
def natural_depths(search: Record, needs: Records) -> Integers:
    """Each frame's depth, but for a constant: the noise rises with the level, less than in proportion."""
    power = 0
    for need in needs:
        power += exp2(2 * need.level)
    pause = exp2(log2(power // len(needs)) + 2 * search.pause_level)
    depths = np.empty(len(needs), np.int64)
    for index, need in enumerate(needs):
        loudness = log2(exp2(2 * need.level) + pause) // 2
        depths[index] = need.level - (search.loudness_q8 * loudness >> 8) - need.leniency
    return depths


@kernel
def fit_budget(needs: Records, depths: Integers, budget: int, least: int, most: int, sizes: Integers) -> None:
    """Move all `depths` alike until the frames, each of `least` to `most` bytes, take `budget`; and set their sizes."""
    deeper = -32 * OCTAVE
    for bit in range(13, -1, -1):
        total = 0
        for index, need in enumerate(needs):
            total += _bits_at(need, depths[index] + deeper + (1 << bit), least, most)
        if total <= 8 * budget:
            deeper += 1 << bit
    spare = 4  # whole bytes are handed out, and the bits that are left over go to the next frame
    for index, need in enumerate(needs):
        depths[index] = min(depths[index] + deeper, SHALLOWEST + DEPTHS * DEPTH_STEP)
        spare += _bits_at(need, depths[index], least, most)
        sizes[index], spare = spare >> 3, spare & 7


@inlined
def _bits_at(need: Record, depth: int, least: int, most: int) -> int:
    step, part = divmod(clamp(depth - SHALLOWEST, 0, (DEPTHS - 1) * DEPTH_STEP), DEPTH_STEP)
    below, above = need.bits[step], need.bits[min(step + 1, DEPTHS - 1)]
    return clamp(below + (above - below) * part // DEPTH_STEP, 8 * least, 8 * most)

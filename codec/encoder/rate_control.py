"""Holding a mean rate from the past alone, for the streaming encoder."""

import numpy as np

from ..arrays import Integers, Record, Records
from .allocation import fit_budget, natural_depths
from .demand import NEED

_MEMORY_FRAMES = 150
_REPAYMENT_FRAMES = 50
_MOST_OWED_FRAMES = 11
"""The bytes sent stay within this many frames' worth of the rate, so any 10 s is within 4.4% of it."""


class RateControl:
    """Gives each frame the size that it would have had in a file of the last three seconds."""

    def __init__(self, search: Record) -> None:
        self._search = search
        self._needs = np.zeros(_MEMORY_FRAMES, NEED)
        self._frames = 0
        self._owed = 0.0

    def foresee_depth(self, need: Records, mean_bytes: float, most: int) -> Integers:
        """The depth that the next frame, whose estimated need is the one element of `need`, is likely to reach."""
        return self._place_among_recent(need, mean_bytes, most)[0]

    def take_size(self, need: Records, mean_bytes: float, most: int) -> Integers:
        """The bytes for that frame, now that its need is known."""
        fair = int(self._place_among_recent(need, mean_bytes, most)[1][0])
        slack = mean_bytes * _MOST_OWED_FRAMES
        size = min(max(fair, mean_bytes - slack - self._owed), mean_bytes + slack - self._owed)
        fewest, enough = need["bits"][0, [0, -1]] // 8
        size = int(min(max(round(size), fewest), enough, most))
        self._owed = min(max(self._owed + size - mean_bytes, -slack), slack)
        self._frames += 1
        return np.array([size], np.int64)

    def _place_among_recent(self, need: Records, mean_bytes: float, most: int) -> tuple[Integers, Integers]:
        place = self._frames % _MEMORY_FRAMES
        self._needs[place] = need[0]
        recent = self._needs[: self._frames + 1]
        depths, sizes = natural_depths(self._search, recent), np.empty(len(recent), np.int64)
        fit_budget(recent, depths, round(len(recent) * (mean_bytes - self._owed / _REPAYMENT_FRAMES)), 0, most, sizes)
        return depths[place : place + 1], sizes[place : place + 1]

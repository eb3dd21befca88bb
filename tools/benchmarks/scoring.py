"""Scoring many clips, in this process or in several."""

import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import repeat
from multiprocessing import get_context

from ringlet.arrays import Pcm
from ringlet.errors import InputError

from .clips import Clip
from .measures import require, score


@dataclass(frozen=True)
class Scorer:
    measures: tuple[str, ...]
    pool: Executor | None = None

    def scores(self, clips: Sequence[Clip], decoded: Sequence[Pcm]) -> dict[str, list[float]]:
        """For each measure, the score of each clip."""
        columns = [clip.samples for clip in clips], decoded, [clip.rate for clip in clips], repeat(self.measures)
        rows = list(self.pool.map(score, *columns) if self.pool else map(score, *columns))
        return {measure: [row[measure] for row in rows] for measure in self.measures}


@contextmanager
def open_scorer(measures: Sequence[str], jobs: int) -> Iterator[Scorer]:
    """A scorer with `jobs` processes, which are idle between its calls and so disturb no timing."""
    if jobs < 1:
        raise InputError(f"the number of jobs must be 1 or more, not {jobs}")
    for measure in measures:
        require(measure)
    if jobs == 1:
        yield Scorer(tuple(measures))
        return
    # Ctrl-C reaches every process of the group, and only this one should answer it.
    pool = ProcessPoolExecutor(jobs, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        yield Scorer(tuple(measures), pool)
    finally:
        pool.shutdown(cancel_futures=True)

"""Keeping a recording's timing where its timestamps skip ahead, as when a caller is muted or packets are lost."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from statistics import median
from typing import NamedTuple

import av

from .source import warn

_SHORTEST_GAP_SECONDS = 0.0075
"""More than timestamps are rounded by, and less than a packet of any call."""
_LONG_GAP_SECONDS = 10
_LONGEST_GAP_SECONDS = 600
_ALL_LONG_GAPS_SECONDS = 3600
NEIGHBOURS = 32
"""How many frames on each side decide whether there is a gap."""
_SILENT_FRAME_SAMPLES = 2048
_JOINED_UNMARKED = ("mpegts", "mpeg")
"""In these, a long jump is most often where two recordings meet."""


class Timed(NamedTuple):
    frame: av.AudioFrame
    time: float | None
    """Its timestamp in seconds, if it has one that means anything."""
    follows_failure: bool = False


def find_gaps(frames: Iterable[Timed]) -> Iterator[tuple[float, Timed]]:
    """Each frame, with the seconds that are missing before it.

    A frame's lag is how far its timestamp is ahead of the samples so far. A gap is a step in the lag that lasts, which
    rounding, jitter, a clock's drift and a single wrong timestamp are not.
    """
    lagging = _with_lags(frames)
    ahead = deque(islice(lagging, NEIGHBOURS))
    behind: deque[float] = deque(maxlen=NEIGHBOURS)
    filled = 0.0
    while ahead:
        lag, timed = ahead[0]
        gap = 0.0
        if behind and lag - filled - behind[-1] > _SHORTEST_GAP_SECONDS:
            coming = [each - filled for each, _ in ahead]
            is_near_an_end = min(len(behind), len(ahead)) < NEIGHBOURS // 4  # where jitter is harder to tell
            if min(coming) - max(behind) > _SHORTEST_GAP_SECONDS * (2 if is_near_an_end else 1):
                gap = min(coming[0], median(coming)) - median(behind)
        filled += gap
        behind.append(lag - filled)
        yield gap, timed
        ahead.popleft()
        ahead.extend(islice(lagging, 1))


def _with_lags(frames: Iterable[Timed]) -> Iterator[tuple[float, Timed]]:
    seconds, lag, origin = 0.0, 0.0, None
    for timed in frames:
        if timed.time is not None:
            origin = timed.time - seconds if origin is None else origin
            lag = timed.time - origin - seconds
        yield lag, timed
        seconds += timed.frame.samples / timed.frame.rate


class GapFiller:
    """Makes the silence for one recording's gaps, within limits, since a timestamp may be wildly wrong."""

    def __init__(self, format_name: str) -> None:
        self._longest = _LONG_GAP_SECONDS if format_name in _JOINED_UNMARKED else _LONGEST_GAP_SECONDS
        self._left_for_long_gaps = float(_ALL_LONG_GAPS_SECONDS)
        self._closed: list[tuple[float, float]] = []

    def admits(self, gap: float, at: float) -> bool:
        """Whether to fill this gap, which comes `at` so many seconds."""
        if gap <= _LONG_GAP_SECONDS:
            return True
        if gap > min(self._longest, self._left_for_long_gaps):
            self._closed.append((gap, at))
            return False
        self._left_for_long_gaps -= gap
        return True

    def report(self) -> None:
        if self._closed:
            (gap, at), others = self._closed[0], len(self._closed) - 1
            more = f", as are {others} more" if others > 1 else ", as is one more" if others else ""
            jump = f"the input's timestamps jump by {gap:.0f} s at {at:.2f} s"
            warn(f"{jump}, which is too much to fill with silence: the gap is closed{more}")


def silence(seconds: float, like: av.AudioFrame) -> Iterator[av.AudioFrame]:
    for left in range(round(seconds * like.rate), 0, -_SILENT_FRAME_SAMPLES):
        frame = av.AudioFrame("s16", like.layout, min(left, _SILENT_FRAME_SAMPLES))
        frame.planes[0].update(bytes(frame.planes[0].buffer_size))
        frame.rate = like.rate
        yield frame

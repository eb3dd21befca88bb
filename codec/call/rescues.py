"""How long it pays to wait for redundancy, from the losses that it has lately made good, or could have."""

from collections import Counter

from ..format.limits import FRAMES_PER_SECOND

_MEMORY_FRAMES = 500
_WORTH = 0.75
"""The frames in that time that a wait must save, for each frame that it lasts: 200 ms are worth a loss of 1.5%."""


class Rescues:
    def __init__(self) -> None:
        self._lags: dict[int, tuple[int, int]] = {}  # by a missing packet's start: its nearest spare's lag, its frames
        self._wait: float | None = 0.0

    def note_spare(self, start: int, lag_frames: int, frames: int) -> None:
        """Of a packet that has not come."""
        if start not in self._lags or lag_frames < self._lags[start][0]:
            self._lags[start], self._wait = (lag_frames, frames), None

    def note_packet(self, start: int) -> None:
        if self._lags.pop(start, None):  # it was only late
            self._wait = None
        while self._lags and (oldest := next(iter(self._lags))) < start - _MEMORY_FRAMES:
            del self._lags[oldest]
            self._wait = None

    def wait(self) -> float:
        """In seconds."""
        if self._wait is None:
            saved_at: Counter[int] = Counter()
            for lag, frames in self._lags.values():
                saved_at[lag] += frames
            saved, gains = 0, {0: 0.0}
            for lag in sorted(saved_at):
                saved += saved_at[lag]
                gains[lag] = saved - _WORTH * lag
            self._wait = max(gains, key=gains.__getitem__) / FRAMES_PER_SECOND
        return self._wait

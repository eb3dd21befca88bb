"""Counting a stream's loss and jitter."""

import numpy as np

from . import rtp

_WINDOW_FRAMES = 500
_JITTER_GAIN = 1 / 16  # RFC 3550's


class Statistics:
    """Losses are told by sequence numbers, which a pause does not use up."""

    def __init__(self) -> None:
        self.jitter = 0.0
        self._transit: float | None = None
        self._starts: dict[int, int] = {}  # by unwrapped sequence number
        self._highest, self._frames = 0, 1

    def note(self, sequence: int, start: int, frames: int, transit: float) -> None:
        if self._transit is None:
            self._highest = sequence
        else:
            self.jitter += _JITTER_GAIN * (abs(transit - self._transit) - self.jitter)
        self._transit = transit
        sequence = rtp.unwrap(sequence, self._highest, rtp.SEQUENCES)
        steps, newest = sequence - self._highest, self._starts.get(self._highest, start)
        if steps > max(start - newest, 0) or (steps < -_WINDOW_FRAMES and start > newest):
            self._starts.clear()  # the numbers have jumped, since every packet takes a frame
        if steps > 0 or not self._starts:
            self._highest, self._frames = sequence, frames
        self._starts[sequence] = start
        if len(self._starts) > _WINDOW_FRAMES + 1:
            del self._starts[next(iter(self._starts))]

    def losses(self, played: int) -> tuple[float, float]:
        """The share that was lost and the mean run of losses, up to frame `played`. Later ones may be on their way."""
        numbers = np.sort([sequence for sequence, start in self._starts.items() if start <= played])
        if len(numbers) < 2:
            return 0.0, 0.0
        first = np.searchsorted(numbers, numbers[-1] - _WINDOW_FRAMES // self._frames, "right")
        runs = np.diff(numbers[max(first - 1, 0) :]) - 1
        lost = int(runs.sum())
        return lost / (lost + len(runs)), lost / max(int(np.count_nonzero(runs)), 1)

"""All that a receiver knows of one run of a sender, and how long it should wait for its packets."""

from typing import NamedTuple

from ..format.limits import FRAMES_PER_SECOND
from .buffer import Buffer, Held
from .payload import PayloadReader
from .rescues import Rescues
from .statistics import Statistics
from .transit import Transits

LONGEST_DELAY = 1.0

_RELUCTANCE, _SLIGHT_JITTER = 0.3, 0.005  # before the delay comes down, it must have so much of the jitter to spare
_FIXED_LEEWAY = 0.015  # so that a fixed delay follows drift, and not jitter


class Deadline(NamedTuple):
    """The transit to wait for, and how far from that it may be left."""

    wanted: float
    least: float
    most: float


class Stream:
    def __init__(self, ssrc: int, fixed_delay: float | None) -> None:
        self.ssrc, self._fixed_delay = ssrc, fixed_delay
        self.buffer, self.statistics, self.transits = Buffer(), Statistics(), Transits()
        self._rescues = Rescues()

    def take(self, sequence: int, start: int, frames: int, payload: PayloadReader, now: float) -> None:
        if self.buffer.has_whole(start):
            return
        transit = now - start / FRAMES_PER_SECOND
        self.buffer.put(start, Held(payload.payload, frames, is_spare=False))
        self.statistics.note(sequence, start, frames, transit)
        self.transits.note(transit, now)
        self._rescues.note_packet(start)
        for lag in payload.lags():
            earlier = start - lag * frames
            if not self.buffer.has_whole(earlier) and (spare := payload.spare(lag)):
                self.buffer.put(earlier, Held(spare, frames, is_spare=True))
                self._rescues.note_spare(earlier, lag * frames, frames)

    def deadline(self) -> Deadline:
        base, jitter, wait, lead = self.transits.outlook
        if self._fixed_delay is not None:
            wanted = base + lead + self._fixed_delay
            return Deadline(wanted, wanted - min(_FIXED_LEEWAY, self._fixed_delay / 4), wanted + _FIXED_LEEWAY)
        wanted = base + min(lead + wait + self._rescues.wait(), LONGEST_DELAY)
        return Deadline(wanted, wanted, wanted + _RELUCTANCE * max(jitter - _SLIGHT_JITTER, 0.0))

    def patience(self) -> float:
        return LONGEST_DELAY if self._fixed_delay is None else self._fixed_delay

"""How long to wait for packets, from how long they have lately been on the way.

A packet's transit is its arrival, on the receiver's clock, less its start, on the sender's. So only differences between
transits mean anything, and they drift. They are summed up in blocks of about half a second, and a median over blocks
gives the usual jitter. A stall does not move that, and is remembered by itself.
"""

from collections import deque
from statistics import fmean, median, median_low, quantiles
from typing import NamedTuple

_BLOCK_SECONDS, _BLOCK_PACKETS, _MOST_PACKETS = 0.5, 8, 200
_BLOCKS, _RECENT_BLOCKS, _BASE_BLOCKS = 16, 4, 3
_BASE_RANK = 8  # one in so many is quicker than the base, which a wild timestamp therefore cannot move
_SPREADS = 4.4  # mean excesses to wait for. If they are exponential, about 1% of the packets are then late
_CHANGE = 1.6  # the jitter has changed when that of the recent blocks is so many times more or less
_SURPRISE, _LEAST_STALL = 2.0, 0.002  # a stall is so many times the jitter, and so many seconds more
_TOLERANCE = 0.02  # by which a stall may outlast the wait, unless it keeps coming back
_RECURRING = 3
_OUTAGE = 0.5  # a lone stall that is longer than this says nothing of what is to come
_FASTEST_DRIFT = 0.005
_FORESIGHT = 5.0  # seconds of drift to allow for, so that there is time to find a pause


class Outlook(NamedTuple):
    base: float
    """The transit of the quick packets."""
    jitter: float
    """How much longer all but a few take."""
    wait: float
    """That, or more for stalls."""
    lead: float
    """By how much the base will soon have risen."""


class _Block(NamedTuple):
    time: float
    base: float
    spread: float  # the mean excess over that
    peak: float  # the most
    is_stall: bool


class Transits:
    def __init__(self) -> None:
        self.outlook = Outlook(0.0, 0.0, 0.0, 0.0)
        self._blocks: deque[_Block] = deque(maxlen=_BLOCKS)
        self._open: list[float] = []
        self._opened = 0.0

    def note(self, transit: float, now: float) -> None:
        is_due = len(self._open) >= _BLOCK_PACKETS and now - self._opened >= _BLOCK_SECONDS
        if is_due or len(self._open) == _MOST_PACKETS:
            self._blocks.append(self._block(now))
            self._open = []
        if not self._open:
            self._opened = now
        self._open.append(transit)
        if not self._blocks or len(self._open) == 1 or transit > self.outlook.base + self.outlook.wait:
            self.outlook = self._outlook(now)

    def _block(self, now: float) -> _Block:
        transits = sorted(self._open)
        rank = len(transits) // _BASE_RANK
        base, usual = transits[rank], self.outlook
        is_stall = transits[-1] > usual.base + _SURPRISE * usual.jitter + _LEAST_STALL and bool(self._blocks)
        return _Block((self._opened + now) / 2, base, fmean(transits[rank:]) - base, transits[-1] - base, is_stall)

    def _outlook(self, now: float) -> Outlook:
        newest = self._block(now)
        blocks = list(self._blocks) or [newest]
        drift = _drift(blocks)
        base = median_low(block.base + drift * (now - block.time) for block in blocks[-_BASE_BLOCKS:])
        recent = _jitter(blocks[-_RECENT_BLOCKS:])
        jitter = _jitter(blocks)
        if not recent / _CHANGE <= jitter <= recent * _CHANGE:
            jitter = recent
        stalls = [
            block.base + block.peak + drift * (now - block.time) - base for block in (*blocks, newest) if block.is_stall
        ]
        return Outlook(base, jitter, max(jitter, _wait_for(stalls)), max(drift, 0.0) * _FORESIGHT)


def _jitter(blocks: list[_Block]) -> float:
    peaks = [block.peak for block in blocks]
    return min(
        max(_SPREADS * median_low(block.spread for block in blocks), median_low(peaks)), _SURPRISE * median(peaks)
    )


def _drift(blocks: list[_Block]) -> float:
    """The rise of the base in a second; 0 unless most of the blocks agree on which way it goes."""
    pairs = zip(blocks, blocks[_RECENT_BLOCKS:], strict=False)
    slopes = [
        (later.base - block.base) / (later.time - block.time) for block, later in pairs if later.time > block.time
    ]
    if len(slopes) <= _RECENT_BLOCKS:
        return 0.0
    low, middle, high = quantiles(slopes, n=4)
    return min(max(middle, -_FASTEST_DRIFT), _FASTEST_DRIFT) if low * high > 0 else 0.0


def _wait_for(stalls: list[float]) -> float:
    longest = sorted([*stalls, *[0.0] * _RECURRING], reverse=True)
    if longest[0] > _OUTAGE >= longest[1]:
        longest[0] = longest[1]
    return max(longest[0] - _TOLERANCE, longest[_RECURRING - 1])

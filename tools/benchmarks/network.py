"""A simulated path to a receiver."""

import heapq
from collections.abc import Iterable
from itertools import repeat

from ringlet.arrays import Pcm
from ringlet.call import Receiver
from ringlet.mode import FRAME_MS

FRAME_SECONDS = FRAME_MS / 1000


class Link:
    """It draws one of `transits`, in seconds, and one of `losses` for each datagram."""

    def __init__(self, transits: Iterable[float], losses: Iterable[bool] = repeat(False)) -> None:
        self._fates = zip(transits, losses, strict=False)
        self._on_the_way: list[tuple[float, bytes]] = []

    def send(self, datagram: bytes | None, now: float) -> None:
        if datagram:
            transit, is_lost = next(self._fates)
            if not is_lost:
                heapq.heappush(self._on_the_way, (now + transit, datagram))

    def play(self, receiver: Receiver, now: float) -> Pcm:
        """Give it all that has come by now, and pull a frame."""
        while self._on_the_way and self._on_the_way[0][0] <= now:
            arrival, datagram = heapq.heappop(self._on_the_way)
            receiver.push(datagram, arrival)
        return receiver.pull(now)

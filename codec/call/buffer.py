"""The packets that wait to be played, by the number of their first frame."""

from typing import NamedTuple

_MOST_PACKETS = 512  # over twice as many as can have timestamps that are not wild


class Held(NamedTuple):
    payload: bytes
    frames: int
    is_spare: bool


class Buffer:
    """It keeps those that were played for a while too, to know a duplicate."""

    def __init__(self) -> None:
        self._held: dict[int, Held] = {}

    def __getitem__(self, start: int) -> Held | None:
        return self._held.get(start)

    def has_whole(self, start: int) -> bool:
        return start in self._held and not self._held[start].is_spare

    def put(self, start: int, packet: Held) -> None:
        """A spare gives way to a longer one, or to the packet itself."""
        before = self._held.get(start)
        if before is None or not packet.is_spare or len(packet.payload) > len(before.payload):
            self._held[start] = packet
        if len(self._held) > _MOST_PACKETS:
            del self._held[next(iter(self._held))]

    def first(self) -> int:
        return min(self._held)

    def first_in(self, start: int, end: int) -> int | None:
        return next((number for number in range(start, end) if number in self._held), None)

"""FEC: which packets carry a spare, the start of the packet before, and how long it is."""

from ..format.redundancy import MARK, OVERHEAD, join_packet

_WORTH_SENDING = 12
"""A spare shorter than this holds little more than a header, and is no better than concealment."""
_SAVINGS_FRAMES = 10
_LOUD = 0.8
"""A frame that took this share of the mean size is loud enough to be missed."""


def add_fixed_spare(packet: bytes, previous: bytes, extra: int) -> bytes:
    """The packet, `extra` bytes longer. Where there is too little to repeat, the spare reads as a lost frame."""
    length = extra - OVERHEAD
    return join_packet(packet, previous[:length] if len(previous) >= length else bytes([MARK]) * length)


class Spares:
    """Spends a steady allowance of bytes on spares, saving up through quiet frames for the loud ones."""

    def __init__(self) -> None:
        self._saved = 0.0

    def add(self, packet: bytes, previous: bytes, allowance: float, mean_bytes: float, most: int) -> bytes:
        self._saved = min(self._saved + allowance, 2 * _SAVINGS_FRAMES * allowance + _WORTH_SENDING)
        if not packet:
            return packet
        spare = previous[: max(min(int(self._saved), most - len(packet)) - OVERHEAD, 0)]
        matters = len(previous) >= _LOUD * mean_bytes or self._saved > _SAVINGS_FRAMES * allowance
        if not matters or len(spare) < max(min(len(previous), _WORTH_SENDING), 2):
            return packet
        self._saved -= len(spare) + OVERHEAD
        return join_packet(packet, spare)

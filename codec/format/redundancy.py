"""A packet may also carry a prefix of the one before it, to stand in if that one is lost.

Its bytes are 255, the length of its own frame, that frame, and then the spare. A cut therefore takes the spare first.
"""

MARK = 255
OVERHEAD = 2
_WORTH_SENDING = 12
"""A spare shorter than this holds little more than a header, and is no better than concealment."""
_SAVINGS_FRAMES = 10


def split_packet(packet: bytes) -> tuple[bytes, bytes]:
    """The packet's own frame, and what it has of the one before."""
    if len(packet) < OVERHEAD or packet[0] != MARK:
        return packet, b""
    end = OVERHEAD + packet[1]
    return packet[OVERHEAD:end], packet[end:]


def bytes_to_decode(packet: bytes, following: bytes) -> bytes:
    """The packet's own frame, or if it was lost, what the following packet has of it."""
    return split_packet(packet)[0] if packet else split_packet(following)[1]


def join_packet(own: bytes, spare: bytes) -> bytes:
    return bytes([MARK, len(own)]) + own + spare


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
        matters = len(previous) >= 0.8 * mean_bytes or self._saved > _SAVINGS_FRAMES * allowance
        if not matters or len(spare) < max(min(len(previous), _WORTH_SENDING), 2):
            return packet
        self._saved -= len(spare) + OVERHEAD
        return join_packet(packet, spare)

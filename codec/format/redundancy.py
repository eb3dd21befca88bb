"""Redundancy (in-band FEC): a packet may carry a prefix of the one before it, for use if that one is lost.

Its bytes are 255, the length of its own frame, that frame, and then the spare. A cut therefore takes the spare first.
"""

from ..kernels import routine

MARK = 255
OVERHEAD = 2


@routine
def own_span(packet: bytes) -> tuple[int, int]:
    """Where the packet's own frame starts and ends. What follows is the spare."""
    if len(packet) < OVERHEAD or packet[0] != MARK:
        return 0, len(packet)
    return OVERHEAD, min(OVERHEAD + packet[1], len(packet))


def split_packet(packet: bytes) -> tuple[bytes, bytes]:
    """The packet's own frame, and what it has of the one before."""
    start, end = own_span(packet)
    return packet[start:end], packet[end:]


def join_packet(own: bytes, spare: bytes) -> bytes:
    return bytes([MARK, len(own)]) + own + spare

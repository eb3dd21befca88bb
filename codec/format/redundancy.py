"""Redundancy (in-band FEC): a packet may carry a prefix of the one before it, for use if that one is lost.

Its bytes are 255, the length of its own frame, that frame, and then the spare. A cut therefore takes the spare first.
"""

MARK = 255
OVERHEAD = 2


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

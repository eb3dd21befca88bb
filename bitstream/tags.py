"""The second packet of a stream: named pieces of text."""

import struct
from collections.abc import Mapping

from .ogg import LARGEST_PACKET

_MAGIC = b"RingTags"
TAG_NAMES = ("title", "artist", "comment")
LONGEST_VALUE = 20_000  # bytes, of each of those, so that all three fit one page
ROOM = LARGEST_PACKET - len(_MAGIC)
_ENTRY_SIZE = struct.Struct("<H")


def room_taken(tags: Mapping[str, str]) -> int:
    """How many bytes of `ROOM` they need."""
    return sum(_ENTRY_SIZE.size + len(f"{name}={value}".encode()) for name, value in tags.items())


def pack_tags(tags: Mapping[str, str]) -> bytes:
    entries = (f"{name}={value}".encode() for name, value in tags.items())
    return _MAGIC + b"".join(_ENTRY_SIZE.pack(len(entry)) + entry for entry in entries)


def unpack_tags(packet: bytes) -> dict[str, str] | None:
    """Every tag of a packet, known or not, or None if it is malformed. The first of a name counts."""
    if not packet.startswith(_MAGIC):
        return None
    tags: dict[str, str] = {}
    stop = len(_MAGIC)
    while stop < len(packet):
        start = stop + _ENTRY_SIZE.size
        stop = start + int.from_bytes(packet[stop:start], "little")
        name, equals, value = packet[start:stop].partition(b"=")
        if stop > len(packet) or not equals or not name.replace(b"_", b"").isalnum():
            return None
        try:
            tags.setdefault(name.decode(), value.decode())
        except UnicodeDecodeError:
            return None
    return tags

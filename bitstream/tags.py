"""The second packet of a stream: named pieces of text."""

import struct
import warnings
from collections.abc import Mapping

from ringlet.errors import InputError, RingletWarning

_MAGIC = b"RingTags"
TAG_NAMES = ("title", "artist", "comment")
LONGEST_VALUE = 20_000  # bytes, so that all three fit one page
_ENTRY_SIZE = struct.Struct("<H")


def check_tags(tags: Mapping[str, str] | None) -> dict[str, str]:
    """A caller's tags, in a fixed order and without the empty ones."""
    if tags is None:
        return {}
    if not isinstance(tags, Mapping):
        raise InputError(f"tags must be a mapping from name to text, not {type(tags).__name__}")
    for name, value in tags.items():
        if name not in TAG_NAMES:
            raise InputError(f"the tags are {', '.join(TAG_NAMES)}; there is no {name!r}")
        if not isinstance(value, str):
            raise InputError(f"the {name} must be text, not {type(value).__name__}")
    return {name: _fitted(name, tags[name]) for name in TAG_NAMES if tags.get(name)}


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


def _fitted(name: str, value: str) -> str:
    encoded = value.encode(errors="replace")
    if len(encoded) > LONGEST_VALUE:
        warnings.warn(f"the {name} is shortened to {LONGEST_VALUE} bytes", RingletWarning, stacklevel=2)
    return encoded[:LONGEST_VALUE].decode(errors="ignore")

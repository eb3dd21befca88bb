"""A file with other tags, and every other byte as it was."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import BinaryIO

from ringlet.errors import InputError, StreamError

from .ogg import Found, pack_page
from .summary import Summary
from .tags import ROOM, pack_tags, room_taken

_COPY_BYTES = 1 << 16


def retagged(source: BinaryIO, stream: Summary, tags: Mapping[str, str]) -> Iterator[bytes]:
    """The bytes of a file that can seek, with these tags on one of its streams. Damage elsewhere is copied too."""
    if stream.tags_page is None:
        raise StreamError("its page of tags is damaged: `ringlet cut IN OUT --start 0` makes a copy with a new one")
    if (size := room_taken(tags)) > ROOM:
        raise InputError(f"the tags and chapters would take {size} bytes, and a stream holds {ROOM}")
    return _with_packet(source, stream.tags_page, pack_tags(tags))


def _with_packet(source: BinaryIO, old: Found, packet: bytes) -> Iterator[bytes]:
    source.seek(0)
    for offset in range(0, old.offset, _COPY_BYTES):
        yield source.read(min(_COPY_BYTES, old.offset - offset))
    yield pack_page(old.page._replace(packets=[packet]))
    source.seek(old.offset + len(pack_page(old.page)))
    yield from iter(partial(source.read, _COPY_BYTES), b"")

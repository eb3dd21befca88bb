"""The text of tags, and WAV's INFO list."""

import struct
from collections.abc import Iterable, Iterator, Mapping

_INFO_IDS = {"title": b"INAM", "artist": b"IART", "comment": b"ICMT"}


def join_repeated(entries: Iterable[tuple[str, str]]) -> dict[str, str]:
    """One text for each name, with all the different values that it was given."""
    values: dict[str, list[str]] = {}
    for name, value in dict.fromkeys(entries):
        if value:
            values.setdefault(name, []).append(value)
    return {name: "; ".join(each) for name, each in values.items()}


def undeclared_text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def read_info(chunk: bytes, order: str) -> dict[str, str]:
    """The tags in the body of a LIST chunk, whose sizes have the byte order `order`."""
    return join_repeated(_info_entries(chunk, order)) if chunk.startswith(b"INFO") else {}


def info_chunk(tags: Mapping[str, str]) -> bytes:
    """A whole LIST chunk, or nothing if there is no tag that it can hold."""
    body = b""
    for name, identifier in _INFO_IDS.items():
        if tags.get(name):
            value = tags[name].encode(errors="replace") + b"\0"
            body += identifier + struct.pack("<I", len(value)) + value + bytes(len(value) % 2)
    return body and b"LIST" + struct.pack("<I", 4 + len(body)) + b"INFO" + body


def _info_entries(chunk: bytes, order: str) -> Iterator[tuple[str, str]]:
    names = {identifier: name for name, identifier in _INFO_IDS.items()}
    position = 4
    while position + 8 <= len(chunk):
        identifier, size = struct.unpack_from(f"{order}4sI", chunk, position)
        if identifier in names:
            yield names[identifier], undeclared_text(chunk[position + 8 : position + 8 + size].partition(b"\0")[0])
        position += 8 + size
        position += size % 2 and chunk[position : position + 1] == b"\0"

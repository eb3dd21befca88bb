"""The tags that libsndfile does not handle for us: WAV's INFO list, ID3, and one Vorbis comment."""

import re
import struct
from collections.abc import Iterator, Mapping

_INFO_IDS = {"title": b"INAM", "artist": b"IART", "comment": b"ICMT"}
_ID3_NAMES = {b"TIT2": "title", b"TPE1": "artist", b"COMM": "comment", b"TXXX": "comment"}
_ID3_ENCODINGS = {1: "utf-16", 2: "utf-16-be", 3: "utf-8"}


def read_info(chunk: bytes, order: str) -> dict[str, str]:
    """The tags in the body of a LIST chunk, whose sizes have the byte order `order`."""
    names = {identifier: name for name, identifier in _INFO_IDS.items()}
    tags = {}
    position = 4
    while chunk.startswith(b"INFO") and position + 8 <= len(chunk):
        identifier, size = struct.unpack_from(f"{order}4sI", chunk, position)
        value = chunk[position + 8 : position + 8 + size].partition(b"\0")[0]
        if value and identifier in names:
            tags[names[identifier]] = _undeclared_text(value)
        position += 8 + size
        position += size % 2 and chunk[position : position + 1] == b"\0"
    return tags


def info_chunk(tags: Mapping[str, str]) -> bytes:
    """A whole LIST chunk, or nothing if there is no tag that it can hold."""
    body = b""
    for name, identifier in _INFO_IDS.items():
        if tags.get(name):
            value = tags[name].encode(errors="replace") + b"\0"
            body += identifier + struct.pack("<I", len(value)) + value + bytes(len(value) % 2)
    return body and b"LIST" + struct.pack("<I", 4 + len(body)) + b"INFO" + body


def read_id3(chunk: bytes) -> dict[str, str]:
    """The tags in ID3 version 2.3 or 2.4."""
    tags: dict[str, str] = {}
    for identifier, frame in _id3_frames(chunk):
        if identifier not in _ID3_NAMES or not frame:
            continue
        encoding, data = _ID3_ENCODINGS.get(frame[0]), frame[4 if identifier == b"COMM" else 1 :]
        text = data.decode(encoding, errors="replace") if encoding else _undeclared_text(data)
        if _ID3_NAMES[identifier] == "comment":
            description, _, text = text.partition("\0")
            # Under other descriptions are programs' own notes, such as iTunes' loudness.
            if description.lstrip("\ufeff").lower() not in ("", "comment"):
                continue
        if value := text.replace("\ufeff", "").strip("\0").replace("\0", "; "):
            tags[_ID3_NAMES[identifier]] = value
    return tags


def id3_size(head: bytes) -> int:
    """The bytes in the ID3 tag that a file starts with, if any, from its first ten."""
    return 10 + _packed_size(head[6:10], 7) if head.startswith(b"ID3") else 0


def read_description(head: bytes) -> dict[str, str]:
    """The comment near the start of a FLAC or Ogg file, if it has the name that ffmpeg gives it."""
    found = re.search(rb"(..)\0\0(description=)", head, re.DOTALL | re.IGNORECASE)
    if found is None or not head.startswith((b"fLaC", b"OggS")):
        return {}
    return {"comment": _undeclared_text(head[found.end() : found.start(2) + int.from_bytes(found[1], "little")])}


def _packed_size(data: bytes, bits_per_byte: int) -> int:
    return sum(byte << bits_per_byte * place for place, byte in enumerate(reversed(data)))


def _id3_frames(chunk: bytes) -> Iterator[tuple[bytes, bytes]]:
    if not chunk.startswith((b"ID3\3\0\0", b"ID3\4\0\0")):
        return
    position = 10
    while len(header := chunk[position : position + 10]) == 10 and header[0]:
        size = _packed_size(header[4:8], 7 if chunk[3] == 4 else 8)
        position += 10 + size
        if not header[9]:  # Otherwise it is compressed or encrypted.
            yield header[:4], chunk[position - size : position]


def _undeclared_text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")

"""ID3 tags, which MP3, WAV and AIFF files carry. FFmpeg would keep only the first of a frame's values."""

import re
import struct
from collections.abc import Iterator, Mapping
from typing import IO

from .scanning import read_at
from .tags import join_repeated, undeclared_text

ID3_HEADER = re.compile(rb"ID3[\x02-\x04]\0[\0\x10\x20\x40\x80\xc0][\0-\x7f]{4}[A-Z\0]{3}")
_HEADER_BYTES = 10
_FRAME_IDS = {"title": b"TIT2", "artist": b"TPE1", "comment": b"COMM"}
_NAMES = {identifier: name for name, identifier in _FRAME_IDS.items()} | {b"TXXX": "comment"}
_ENCODINGS = {1: "utf-16", 2: "utf-16-be", 3: "utf-8"}


def id3_end(file: IO[bytes], offset: int) -> int:
    """Past the ID3 tags, if any, that begin at `offset`."""
    while re.match(rb"ID3[\x02-\x04]", header := read_at(file, offset, _HEADER_BYTES)):
        offset += _HEADER_BYTES + _unpack_size(header[6:], 7)
    return offset


def read_id3(tag: bytes) -> dict[str, str]:
    """The title, artist and comment in a plain tag of version 2.3 or 2.4."""
    return join_repeated(_values(tag))


def id3_tag(tags: Mapping[str, str]) -> bytes:
    """A whole tag, or nothing if there is no text for it. Version 2.3 in UTF-16 is what most players read."""
    frames = b""
    for name, identifier in _FRAME_IDS.items():
        if tags.get(name):
            no_language_or_description = b"XXX" + _utf_16("") + bytes(2) if name == "comment" else b""
            body = b"\1" + no_language_or_description + _utf_16(tags[name])
            frames += struct.pack(">4sIH", identifier, len(body), 0) + body
    return frames and b"ID3\3\0\0" + bytes(len(frames) >> shift & 0x7F for shift in (21, 14, 7, 0)) + frames


def _utf_16(text: str) -> bytes:
    return f"\ufeff{text}".encode("utf-16-le", errors="replace")


def _values(tag: bytes) -> Iterator[tuple[str, str]]:
    for identifier, frame in _frames(tag):
        if identifier not in _NAMES or not frame:
            continue
        encoding, data = _ENCODINGS.get(frame[0]), frame[4 if identifier == b"COMM" else 1 :]
        # Many programs put UTF-8 in frames that they mark as Latin-1.
        text = data.decode(encoding, errors="replace") if encoding else undeclared_text(data)
        values = text.replace("\ufeff", "").split("\0")
        # A comment begins with a description. Under others are programs' own notes, such as iTunes' loudness.
        if _NAMES[identifier] != "comment" or values.pop(0).lower() in ("", "comment"):
            yield from ((_NAMES[identifier], value) for value in values)


def _frames(tag: bytes) -> Iterator[tuple[bytes, bytes]]:
    if not tag.startswith((b"ID3\3\0\0", b"ID3\4\0\0")):
        return
    position = _HEADER_BYTES
    while len(header := tag[position : position + _HEADER_BYTES]) == _HEADER_BYTES and header[:4].isalnum():
        size = _unpack_size(header[4:8], 7 if tag[3] == 4 else 8)
        position += _HEADER_BYTES + size
        if not header[9]:  # Otherwise it is compressed or encrypted.
            yield header[:4], tag[position - size : position]


def _unpack_size(data: bytes, bits_per_byte: int) -> int:
    return sum(byte << bits_per_byte * place for place, byte in enumerate(reversed(data)))

"""The comments of FLAC, Ogg Vorbis and Opus.

FFmpeg reads DESCRIPTION and COMMENT as one, and misreads chapters from the thousandth on. libsndfile writes only ten
names, so its comments are replaced once it has finished.
"""

import struct
from collections.abc import Iterator, Mapping
from typing import IO

from ringlet.bitstream.chapters import split_chapters, with_chapters

from .id3 import id3_end
from .ogg_comments import copy_with_second_packet, read_second_packet
from .scanning import read_at
from .tags import COVER_ART, Metadata, undeclared_text

_SIZE = struct.Struct("<I")
_FLAC_PADDING, _FLAC_COMMENTS, _FLAC_LAST = 1, 4, 0x80
_BLOCK_HEADER_BYTES = 4
_VORBIS, _OPUS = b"\3vorbis", b"OpusTags"
_PICTURES = ("metadata_block_picture", "coverart", "coverartmime")


def read_comments(file: IO[bytes]) -> Metadata:
    start = id3_end(file, 0)
    if read_at(file, start, 4) == b"fLaC":
        _, _, listing = _flac_block(file, start)
    else:
        _, listing = _ogg_listing(file, start)
    _, *comments = _strings(listing)
    entries = [(name, value) for name, _, value in (undeclared_text(each).partition("=") for each in comments)]
    text = [(name, value) for name, value in entries if name.lower() not in _PICTURES]
    return Metadata.of(text, left_out=[COVER_ART] * (len(text) < len(entries)), separator=";")


def flac_placeholder(tags: Mapping[str, str]) -> str:
    """A comment that keeps room for these, so that no audio has to move."""
    return "-" * len(_packed(tags))


def overwrite_flac_comments(file: IO[bytes], tags: Mapping[str, str]) -> None:
    """In a file that has their placeholder. The room that is left over becomes padding."""
    offset, kind, old = _flac_block(file, 0)
    new = _listing(old, tags)
    padding = bytes(len(old) - len(new) - _BLOCK_HEADER_BYTES)
    file.seek(offset)
    file.write(_block(_FLAC_COMMENTS, new) + _block(_FLAC_PADDING | kind & _FLAC_LAST, padding))


def copy_with_ogg_comments(source: IO[bytes], target: IO[bytes], tags: Mapping[str, str]) -> None:
    magic, old = _ogg_listing(source, 0)
    framing = b"\1" if magic == _VORBIS else b""
    copy_with_second_packet(source, target, magic + _listing(old, tags) + framing)


def _listing(old: bytes, tags: Mapping[str, str]) -> bytes:
    vendor = next(_strings(old))
    return _SIZE.pack(len(vendor)) + vendor + _packed(tags)


def _packed(tags: Mapping[str, str]) -> bytes:
    ordered = with_chapters(*split_chapters(tags))
    comments = [f"{name.upper()}={value}".encode(errors="replace") for name, value in ordered.items() if value]
    return _SIZE.pack(len(comments)) + b"".join(_SIZE.pack(len(each)) + each for each in comments)


def _block(kind: int, body: bytes) -> bytes:
    return bytes([kind]) + len(body).to_bytes(3) + body


def _strings(data: bytes) -> Iterator[bytes]:
    """The vendor's name, and then each comment that begins in `data`."""
    position = _SIZE.size + int.from_bytes(data[: _SIZE.size], "little")
    yield data[_SIZE.size : position]
    count = int.from_bytes(data[position : position + _SIZE.size], "little")
    position += _SIZE.size
    while count and (start := position + _SIZE.size) <= len(data):
        position, count = start + _SIZE.unpack_from(data, position)[0], count - 1
        yield data[start:position]


def _ogg_listing(file: IO[bytes], start: int) -> tuple[bytes, bytes]:
    """What the packet of comments begins with, and the rest of it. Both are empty if there is none."""
    packet = read_second_packet(file, start)
    return next(((magic, packet[len(magic) :]) for magic in (_VORBIS, _OPUS) if packet.startswith(magic)), (b"", b""))


def _flac_block(file: IO[bytes], start: int) -> tuple[int, int, bytes]:
    """The offset, the first byte and the body of the block of comments. The body is empty if there is none."""
    offset = start + len(b"fLaC")
    while len(head := read_at(file, offset, _BLOCK_HEADER_BYTES)) == _BLOCK_HEADER_BYTES and any(head):
        size = int.from_bytes(head[1:])
        if head[0] & ~_FLAC_LAST == _FLAC_COMMENTS:
            return offset, head[0], file.read(size)
        if head[0] & _FLAC_LAST:
            break
        offset += len(head) + size
    return offset, 0, b""

"""Finding where files were joined end to end, as by `cat`.

FFmpeg reads across the joins of MP3 and AAC. In other formats it stops at the first, or fails if the coding changes.
"""

import re
from collections.abc import Iterator
from typing import IO

from .id3 import ID3_HEADER, id3_end
from .scanning import find_all, read_at, size_of
from .signatures import CONTAINERS, SIGNATURE_BYTES, container_of, has_mpeg_sync

_MATROSKA_CLUSTER = re.compile(rb"\x1f\x43\xb6\x75")
_OGG_PAGE_HEADER_BYTES = 27


def find_joins(file: IO[bytes]) -> list[int]:
    """The offset of each file after the first."""
    head = read_at(file, id3_end(file, 0), SIGNATURE_BYTES)
    if not (container_of(head) or has_mpeg_sync(head)):
        return []  # Other formats may hold a header of ours, as WavPack holds that of its WAV source.
    return list(find_files(file, _skip_inside(file, 0), after_mpeg=container_of(head) is None))


def find_files(file: IO[bytes], start: int, *, after_mpeg: bool = False) -> Iterator[int]:
    """The offset of each file that begins at `start` or later."""
    for offset in find_all(file, [*CONTAINERS.values(), ID3_HEADER], start):
        if offset < start:
            continue
        body = id3_end(file, offset)
        head = read_at(file, body, SIGNATURE_BYTES)
        if container_of(head) and (body == offset or container_of(head) == "FLAC"):
            yield offset
            start, after_mpeg = _skip_inside(file, offset), False
        else:  # An ID3 tag, which begins a file only if MPEG audio follows.
            if has_mpeg_sync(head) and not after_mpeg:
                yield offset
                after_mpeg = True
            start = body


def _skip_inside(file: IO[bytes], offset: int) -> int:
    """Past the part of a file that holds no join, though it may hold other signatures."""
    offset = id3_end(file, offset)
    container = container_of(read_at(file, offset, SIGNATURE_BYTES))
    if container == "Matroska":
        return next(find_all(file, [_MATROSKA_CLUSTER], offset), offset + 1)
    if container == "MP4":
        return _skip_boxes(file, offset)
    if container != "Ogg":
        return offset + 1
    # Each of a video's tracks has a first page, and these stand together.
    while CONTAINERS["Ogg"].match(page := read_at(file, offset, _OGG_PAGE_HEADER_BYTES)):
        offset += _OGG_PAGE_HEADER_BYTES + page[-1] + sum(file.read(page[-1]))
    return offset


def _skip_boxes(file: IO[bytes], offset: int) -> int:
    """Past the boxes of an MP4 file that are whole, which saves searching all of a video."""
    end = size_of(file)
    while True:
        header = read_at(file, offset, 16)
        is_long = int.from_bytes(header[:4]) == 1
        following = offset + int.from_bytes(header[8:] if is_long else header[:4])
        name = read_at(file, following + 4, 4) if offset < following < end else b""
        if following == end or name == b"ftyp":
            return following
        if not name.isalpha():
            return offset + 1
        offset = following

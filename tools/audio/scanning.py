"""Looking into a seekable file without holding much of it."""

import os
import re
import tempfile
from collections.abc import Collection, Iterator
from typing import IO

from .signatures import SIGNATURE_BYTES

_STEP_BYTES = 1 << 20


def size_of(file: IO[bytes]) -> int:
    return file.seek(0, os.SEEK_END)


def read_at(file: IO[bytes], offset: int, size: int) -> bytes:
    file.seek(offset)
    return file.read(size)


def find_all(file: IO[bytes], patterns: Collection[re.Pattern[bytes]], start: int = 0) -> Iterator[int]:
    """The offsets, in order, at which any of the patterns matches. None may span more than `SIGNATURE_BYTES`."""
    while data := read_at(file, start, _STEP_BYTES + SIGNATURE_BYTES):
        places = sorted(match.start() for pattern in patterns for match in pattern.finditer(data))
        yield from (start + place for place in places if place < _STEP_BYTES)
        start += _STEP_BYTES


def copy_of(file: IO[bytes], start: int, stop: int) -> IO[bytes]:
    """A temporary file with these bytes, which the caller closes."""
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    for offset in range(start, stop, _STEP_BYTES):
        copy.write(read_at(file, offset, min(_STEP_BYTES, stop - offset)))
    return copy

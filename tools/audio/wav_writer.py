"""Writing WAV as it is made, with true sizes wherever they can be known, and past 4 GiB as RF64."""

import os
import stat
import struct
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import IO

from ringlet.arrays import Floats
from ringlet.pcm.samples import to_pcm

from .wav_format import FLOAT, PCM
from .wav_tags import tag_chunks

_LARGEST_RIFF = 0xFFFFFFFE
_UNKNOWN = 0xFFFFFFFF
_MOVE_BYTES = 1 << 22


def write_raw(file: IO[bytes], block: Floats) -> None:
    """Append headerless 16-bit samples, and pass them on at once."""
    file.write(_sample_bytes(block, floats=False))
    file.flush()


@contextmanager
def write_wav(
    file: IO[bytes], rate: int, channels: int, tags: Mapping[str, str], floats: bool, frames: int | None
) -> Iterator[Callable[[Floats], None]]:
    """Gives a function that appends samples. If their number `frames` is known, a pipe's header states it too."""
    coding, bits = (FLOAT, 32) if floats else (PCM, 16)
    width = channels * bits // 8
    form = struct.pack("<HHIIHH", coding, channels, rate, rate * width, width, bits) + bytes(2 * floats)
    format_chunk = b"fmt " + struct.pack("<I", len(form)) + form
    start = file.tell() if _can_rewrite(file) else None

    def header_for(size: int | None) -> bytes:
        return _header(format_chunk + tag_chunks(tags, (size or 0) / width / rate), size, width)

    header = unsent = header_for(None if frames is None else frames * width)

    def append(block: Floats) -> None:
        nonlocal unsent
        # sox does not recognise a header that reaches it ahead of the samples.
        if len(block):
            file.write(unsent + _sample_bytes(block, floats))
            file.flush()
            unsent = b""

    yield append
    file.write(unsent)
    if start is None:
        return
    size = file.tell() - start - len(header)
    final_header = header_for(size)
    if growth := len(final_header) - len(header):
        if not file.readable():
            return
        # Room kept for RF64 in every file would cost the 44-byte header that simple readers count on.
        _move_up(file, start + len(header), size, growth)
    file.seek(start)
    file.write(final_header)
    file.seek(0, os.SEEK_END)


def _sample_bytes(block: Floats, floats: bool) -> bytes:
    return (block.astype("<f4") if floats else to_pcm(block).astype("<i2")).tobytes()


def _header(chunks: bytes, size: int | None, width: int) -> bytes:
    riff_size = _UNKNOWN if size is None else 12 + len(chunks) + size
    magic = b"RIFF"
    if size is not None and riff_size > _LARGEST_RIFF:
        chunks = struct.pack("<4sIQQQI", b"ds64", 28, riff_size + 36, size, size // width, 0) + chunks
        magic, riff_size, size = b"RF64", _UNKNOWN, None
    data = b"data" + struct.pack("<I", _UNKNOWN if size is None else size)
    return magic + struct.pack("<I", riff_size) + b"WAVE" + chunks + data


def _can_rewrite(file: IO[bytes]) -> bool:
    if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
        return False
    if sys.platform == "win32":
        return True
    import fcntl

    # A shell's `>>` gives a file that can seek, yet takes every write at its end.
    return not fcntl.fcntl(file.fileno(), fcntl.F_GETFL) & os.O_APPEND


def _move_up(file: IO[bytes], start: int, size: int, distance: int) -> None:
    for offset in reversed(range(0, size, _MOVE_BYTES)):
        file.seek(start + offset)
        piece = file.read(min(_MOVE_BYTES, size - offset))
        file.seek(start + offset + distance)
        file.write(piece)

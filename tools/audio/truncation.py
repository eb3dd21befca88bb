"""The length that a truncated WMA or AVI file states. FFmpeg gives a guess from the bytes that are left instead."""

import struct
from typing import IO
from uuid import UUID

import av

from .scanning import read_at, size_of

_ASF_FIRST_OBJECT = 30
_ASF_OBJECT = struct.Struct("<16sQ")
_ASF_FILE_PROPERTIES = UUID("8cabdca1-a947-11cf-8ee4-00c00c205365").bytes_le
_ASF_PROPERTIES = struct.Struct("<40xQ16xQ8xQI")
_ASF_IS_LIVE = 1
_UNKNOWN_RIFF_SIZE = 0xFFFFFFFF


def seconds_before_truncation(file: IO[bytes], format_name: str, track: av.AudioStream) -> float:
    """0 unless the file is of those formats, and smaller than it says."""
    if format_name == "asf":
        return _asf_seconds(file)
    if format_name == "avi" and size_of(file) < int.from_bytes(read_at(file, 4, 4), "little") < _UNKNOWN_RIFF_SIZE:
        return float(track.frames * (track.time_base or 0))
    return 0.0


def _asf_seconds(file: IO[bytes]) -> float:
    offset, end = _ASF_FIRST_OBJECT, size_of(file)
    while offset + _ASF_PROPERTIES.size <= end:
        data = read_at(file, offset, _ASF_PROPERTIES.size)
        name, size = _ASF_OBJECT.unpack_from(data)
        if name == _ASF_FILE_PROPERTIES:
            file_bytes, duration_100_ns, preroll_ms, flags = _ASF_PROPERTIES.unpack(data)
            return duration_100_ns / 1e7 - preroll_ms / 1e3 if end < file_bytes and not flags & _ASF_IS_LIVE else 0.0
        if size < _ASF_OBJECT.size:
            break
        offset += size
    return 0.0

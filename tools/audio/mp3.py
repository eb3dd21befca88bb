"""Making libsndfile read an MP3 file to its end.

It stops at the length in the file's Xing header, which is too short when files are joined. Without that header it
stops at a guess from the first frame's bit rate, which may be a fraction of the truth.
"""

import os
import re
import shutil
import struct
import tempfile
from contextlib import ExitStack
from typing import IO

from .tags import id3_size

DECODER_DELAY = 529
"""Silent samples that other decoders give at the start of such a file, and that a Xing header takes away."""

_LAYER_3_FRAME = re.compile(rb"\0{0,4096}(\xff[\xe2\xe3\xf2\xf3\xfa\xfb][\x10-\xef].)", re.DOTALL)
_XING_COUNTS = re.compile(rb".{13,38}?(?:Xing|Info)\0\0\0[\x03\x07\x0b\x0f]....(....)", re.DOTALL)
_MPEG_1_RATES = (44100, 48000, 32000)
_TRAILING_TAG_BYTES = 2048


def uncapped_mp3(file: IO[bytes], cleanup: ExitStack) -> IO[bytes]:
    """`file` itself, unless it is an MP3 file that does not state its whole length: then a copy that states none."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    tag_bytes = id3_size(file.read(10))
    file.seek(tag_bytes)
    head = file.read(8192)
    frame = _LAYER_3_FRAME.match(head)
    if frame is None or frame[1][2] >> 2 & 3 == len(_MPEG_1_RATES):
        return file
    start = tag_bytes + frame.start(1)
    counts = _XING_COUNTS.match(head, frame.start(1))
    if counts and size - start <= int.from_bytes(counts[1]) + _TRAILING_TAG_BYTES:
        return file
    copy = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    file.seek(0)
    copy.write(file.read(tag_bytes) + _endless_xing_frame(frame[1]))
    file.seek(start)
    shutil.copyfileobj(file, copy)
    return copy


def _endless_xing_frame(header: bytes) -> bytes:
    """A Xing header with the largest frame count, for a file whose frames have this header."""
    version, rate_index, is_mono = header[1] >> 3 & 3, header[2] >> 2 & 3, header[3] >> 6 == 3
    is_mpeg_1 = version == 3
    rate = _MPEG_1_RATES[rate_index] // {3: 1, 2: 2, 0: 4}[version]
    # Bit rate number 9 is 128 kb/s in MPEG-1, and 80 kb/s in later versions, whose frames are half as long.
    size = (144 * 128_000 if is_mpeg_1 else 72 * 80_000) // rate
    side_bytes = ((17, 9), (32, 17))[is_mpeg_1][is_mono]
    frame = bytes([0xFF, header[1] | 1, 9 << 4 | rate_index << 2, header[3]]) + bytes(side_bytes)
    return (frame + struct.pack(">4sII", b"Xing", 1, 2**31 - 1)).ljust(size, b"\0")

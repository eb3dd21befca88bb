"""Reading FLAC, AIFF, Ogg, MP3 and the like through libsndfile, and noticing when it stops short without a word."""

import os
import re
import struct
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO

import numpy as np
import soundfile

from ringlet.arrays import Floats
from ringlet.bitstream.tags import TAG_NAMES
from ringlet.errors import RingletWarning

from .mp3 import DECODER_DELAY, uncapped_mp3
from .source import Source, Unreadable, warn_truncated
from .tags import read_description, read_id3

_BLOCK_SAMPLES = 1 << 16
_UNKNOWN_FRAMES = 1 << 40
_LARGEST_OGG_PAGE = 65307
_OGG_END_OF_STREAM = 4
_SIZE_COMPLAINT = re.compile(r"(?:SSND|data|Data Size|riff) *: (\d+) \(should be (\d+)\)")
_TAG_BYTES = 1 << 16
_STDERR_LOCK = threading.Lock()


class _ForwardOnly(soundfile.SoundFile):
    """soundfile seeks after every read, which clicks in MP3 and fails in FLAC of unknown length."""

    def seekable(self) -> bool:
        return False


def read_sndfile(file: IO[bytes], cleanup: ExitStack, *, most_frames: int | None = None) -> Source:
    """The audio in a seekable file, from its start."""
    is_cut_short = _check_ogg(file)
    original, file = file, uncapped_mp3(file, cleanup)
    file.seek(0)
    head = file.read(_TAG_BYTES)
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    try:
        # By descriptor: an interrupt that lands in a Python callback would be swallowed.
        with _muted_stderr():
            sound = cleanup.enter_context(_ForwardOnly(os.dup(file.fileno())))
    except soundfile.LibsndfileError as error:
        raise Unreadable(f"it cannot be read ({error.error_string.rstrip('.')})") from error
    is_cut_short |= any(int(said) > int(real) for said, real in _SIZE_COMPLAINT.findall(sound.extra_info))
    frames = most_frames if most_frames is not None else sound.frames if sound.frames < _UNKNOWN_FRAMES else None
    tags = {name: value for name in TAG_NAMES if (value := getattr(sound, name))}
    tags = read_description(head) | read_id3(head) | tags
    lead_in = [] if file is original else [np.zeros((DECODER_DELAY, sound.channels))]
    return Source(sound.samplerate, sound.channels, frames, tags, chain(lead_in, _blocks(sound, frames, is_cut_short)))


def _blocks(sound: soundfile.SoundFile, frames: int | None, is_cut_short: bool) -> Iterator[Floats]:
    left = _UNKNOWN_FRAMES if frames is None else frames
    while left:
        block = np.full((min(left, _BLOCK_SAMPLES // sound.channels), sound.channels), np.nan)
        try:
            with _muted_stderr():
                block = sound.read(out=block)
        except soundfile.LibsndfileError:
            yield block[~np.isnan(block[:, -1])]  # What was decoded before the fault.
            is_cut_short = True
            break
        if not len(block):
            is_length_a_guess = sound.subtype in ("MPEG_LAYER_I", "MPEG_LAYER_II")
            is_cut_short |= frames is not None and not is_length_a_guess
            break
        left -= len(block)
        yield block
    if is_cut_short:
        warn_truncated()


@contextmanager
def _muted_stderr() -> Iterator[None]:
    """The MP3 decoder prints notes of its own on files that it reads well enough."""
    with _STDERR_LOCK, open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        stderr = os.dup(2)
        try:
            os.dup2(nowhere.fileno(), 2)
            yield
        finally:
            os.dup2(stderr, 2)
            os.close(stderr)


def _check_ogg(file: IO[bytes]) -> bool:
    """Whether this is an Ogg file that lacks its last page. Warns of a chain, of which libsndfile reads one link."""
    file.seek(0)
    first = file.read(18)
    if not first.startswith(b"OggS"):
        return False
    file.seek(max(0, file.seek(0, os.SEEK_END) - _LARGEST_OGG_PAGE))
    tail = file.read()
    last = tail[tail.rfind(b"OggS\0") :]
    if len(last) < 27:
        return True
    flags, serial, segments = struct.unpack_from("<5xB8x4s8xB", last)
    if serial != first[14:]:
        warnings.warn("the input is several Ogg streams: only the first is read", RingletWarning, stacklevel=2)
    return not flags & _OGG_END_OF_STREAM or len(last) < 27 + segments + sum(last[27 : 27 + segments])

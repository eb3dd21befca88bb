"""Reading through libsndfile: AIFF, CAF, AU, Wave64, the old codings of WAV, and free-format MP3."""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

import soundfile

from .source import Block, Source, Unreadable, warn_unread
from .tags import Metadata

_BLOCK_SAMPLES = 1 << 14
_GSM_BLOCK_BYTES, _GSM_BLOCK_FRAMES = 65, 320
_STDERR_LOCK = threading.Lock()


class _ForwardOnly(soundfile.SoundFile):
    """soundfile seeks after every read, which clicks in MP3 and fails in some codings."""

    def seekable(self) -> bool:
        return False


def read_sndfile(file: IO[bytes], cleanup: ExitStack, **headerless: str | int) -> Source:
    """The audio in a seekable file, from its start. `headerless` describes to soundfile one that has no header."""
    file.flush()
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    try:
        # By descriptor: an interrupt that lands in a Python callback would be swallowed.
        with _muted_stderr():
            sound = cleanup.enter_context(_ForwardOnly(os.dup(file.fileno()), **headerless))
    except soundfile.LibsndfileError as error:
        raise Unreadable(error.error_string) from error
    metadata = Metadata.of((name, text) for name, text in sound.copy_metadata().items() if name != "software")
    frames = sound.frames
    if (sound.format, sound.subtype) == ("WAV", "GSM610"):
        # libsndfile takes the byte that pads an odd size for one more block, and decodes it as a burst of noise.
        frames = min(frames, os.fstat(file.fileno()).st_size // _GSM_BLOCK_BYTES * _GSM_BLOCK_FRAMES)
    return Source(sound.samplerate, sound.channels, frames, metadata, _blocks(sound, frames))


def _blocks(sound: soundfile.SoundFile, frames: int) -> Iterator[Block]:
    left = frames
    while left:
        try:
            with _muted_stderr():
                samples = sound.read(min(left, _BLOCK_SAMPLES), always_2d=True)
        except soundfile.LibsndfileError:
            break
        if not len(samples):
            break
        left -= len(samples)
        yield Block(samples, sound.samplerate)
    if left:
        warn_unread(left / sound.samplerate, (frames - left) / sound.samplerate)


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

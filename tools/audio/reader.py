"""The one reader of audio, for every command. The content decides the format, and samples come in blocks."""

import re
import shlex
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from pathlib import Path
from typing import IO

import numpy as np

from ringlet.arrays import Floats
from ringlet.errors import InputError, RingletWarning
from ringlet.pcm.samples import check_finite, check_rate, mix_down

from ..input import HEAD_BYTES, PIPE, is_stream, naming, open_input
from .sndfile_reader import read_sndfile
from .source import Source, Unreadable
from .wav_reader import read_raw, read_wav

AUDIO_SUFFIXES = frozenset(
    f".{name}"
    for names in (
        "wav wave rf64 w64 flac aif aiff aifc ogg oga opus mp2 mp3 au caf sph raw pcm",
        "m4a aac wma amr webm",
    )
    for name in names.split()
)
"""What marks a file in a folder as audio. The last few cannot be read, and are reported instead of passed over."""

_MAGIC_BYTES = 12
_WAV = re.compile(rb"(RIFF|RIFX|RF64|BW64)....WAVE", re.DOTALL)
_OTHER_HEADER = re.compile(rb"fLaC|OggS|FORM....AIF|ID3[\2-\4]|\.snd|caff|riff\x2e\x91|NIST_1A", re.DOTALL)
# Eleven bits that headerless PCM often starts with too, so they never overrule --raw.
_MPEG_SYNC = re.compile(rb"\xff[\xe2-\xe7\xf2-\xf7\xfa-\xff][\x10-\xef]")
_FOREIGN_FORMS = {
    rb"....ftyp": "M4A or MP4",
    rb"\x1a\x45\xdf\xa3": "WebM or Matroska",
    rb"\x30\x26\xb2\x75": "WMA",
    rb"#!AMR": "AMR",
    rb"\xff[\xf0\xf1\xf8\xf9]": "AAC",
    rb"wvpk": "WavPack",
    rb"RIFF....AVI": "AVI",
}


class Audio:
    """An open recording. Its samples can be read once."""

    def __init__(self, source: Source, path: str | Path, channel: int | None) -> None:
        self.rate = check_rate(source.rate)
        self.channels = source.channels
        self.frames = source.frames
        """The length in samples, as far as it is known before reading."""
        self.tags = source.tags
        if channel is not None and not 1 <= channel <= self.channels:
            choices = "1" if self.channels == 1 else f"1 to {self.channels}"
            raise InputError(f"there is no channel {channel}: --channel must be {choices}")
        self._source, self._path, self._channel = source, path, channel

    def blocks(self) -> Iterator[Floats]:
        """Mono samples as they arrive, with full scale at ±1."""
        blocks = self._checked_blocks()
        with naming(self._path, InputError):
            if self._channel is None and self.channels > 1:
                yield from mix_down(blocks)
            else:
                yield from (np.ascontiguousarray(block[:, 0]) for block in blocks)

    def read(self) -> Floats:
        return np.concatenate([np.zeros(0), *self.blocks()])

    def _checked_blocks(self) -> Iterator[Floats]:
        position = 0
        for block in self._source.blocks:
            chosen = block if self._channel is None else block[:, [self._channel - 1]]
            check_finite(chosen, position)
            position += len(chosen)
            yield chosen


@contextmanager
def open_audio(path: str | Path, *, raw: int | None = None, channel: int | None = None) -> Iterator[Audio]:
    """Open a file, or `-` for stdin. `raw` is the rate of headerless PCM, and `channel` counts from 1."""
    with open_input(path) as file, ExitStack() as cleanup:
        with naming(path, InputError):
            try:
                audio = Audio(_read_source(file, raw, cleanup), path, channel)
            except Unreadable as error:
                original = "FILE" if Path(path) == PIPE else shlex.quote(str(path))
                raise InputError(f"{error}. Try converting it: ffmpeg -i {original} converted.wav") from error
        yield audio


def has_audio_header(head: bytes) -> bool:
    """Whether the first bytes of a file leave no doubt that it is audio."""
    return bool(_WAV.match(head) or _OTHER_HEADER.match(head)) and not is_stream(head)


def _read_source(file: BufferedReader, raw: int | None, cleanup: ExitStack) -> Source:
    head = file.read(_MAGIC_BYTES)
    if not head:
        raise InputError("it is empty")
    if raw is not None:
        if not has_audio_header(head):
            return read_raw(file, head, raw)
        warnings.warn("--raw is ignored, because the input has a header", RingletWarning, stacklevel=2)
    if _WAV.match(head):
        return read_wav(file, head, cleanup)
    if _OTHER_HEADER.match(head) or _MPEG_SYNC.match(head):
        head += file.read(HEAD_BYTES - len(head))
        if is_stream(head):
            raise InputError("it is a Ringlet stream, not audio: use ringlet decode, or ringlet cut to lower its rate")
        return read_sndfile(_seekable(file, head, cleanup), cleanup)
    for pattern, form in _FOREIGN_FORMS.items():
        if re.match(pattern, head, re.DOTALL):
            raise Unreadable(f"{form} audio cannot be read")
    raise Unreadable("it is not audio in a known format (headerless PCM needs --raw RATE)")


def _seekable(file: BufferedReader, head: bytes, cleanup: ExitStack) -> IO[bytes]:
    """The whole input as a file of its own, since libsndfile seeks in most formats."""
    if file.seekable() and file.tell() == len(head):
        return file
    copy = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    copy.write(head)
    shutil.copyfileobj(file, copy)
    return copy

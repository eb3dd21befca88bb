"""The one writer of audio, for every command. The extension picks the format, and samples go in blocks."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from ringlet.arrays import Floats, Pcm
from ringlet.bitstream.chapters import split_chapters
from ringlet.errors import InputError, RingletWarning
from ringlet.pcm.samples import FULL_SCALE

from ..output import create_output
from .sndfile_writer import FORMS, write_sndfile
from .source import warn_left_out
from .wav_writer import write_raw, write_wav

_FORMS = ("wav", *FORMS, "raw")
_ALIASES = {"": "wav", "wave": "wav", "pcm": "raw", "aif": "aiff", "oga": "ogg"}


class AudioWriter:
    def __init__(self, append: Callable[[Floats], None], *, clips: bool) -> None:
        self._append, self._clips = append, clips
        self._has_warned = False

    def write(self, block: Floats | Pcm) -> None:
        """Append int16, or floats with full scale at ±1. Stereo has a column to a channel."""
        floats = block / FULL_SCALE if block.dtype == np.int16 else block.astype(np.float64, copy=False)
        if self._clips and np.abs(floats).max(initial=0) > 1:
            floats = floats.clip(-1, 1)
            if not self._has_warned:
                warnings.warn("the output passes full scale, and is clipped", RingletWarning, stacklevel=2)
                self._has_warned = True
        self._append(floats)


@contextmanager
def create_audio(
    path: str | Path,
    rate: int,
    *,
    force: bool,
    inputs: Iterable[str | Path] = (),
    tags: Mapping[str, str] | None = None,
    floats: bool = False,
    form: str | None = None,
    frames: int | None = None,
    channels: int = 1,
) -> Iterator[AudioWriter]:
    """A file, made as `create_output` makes any. `form` overrules the extension; `frames` is the exact length.

    Samples take 16 bits. With `floats`, WAV holds floats, which may pass full scale, and FLAC and AIFF hold 24 bits.
    """
    form = audio_form(Path(path).suffix if form is None else form)
    # Every format takes a zero for the end of the text.
    tags = {name: value.replace("\0", " ") for name, value in (tags or {}).items()}
    with create_output(path, force=force, inputs=inputs) as file:
        if form == "raw":
            text, chapters = split_chapters(tags)
            warn_left_out("raw audio has no tags", [*text, *["the chapters"] * bool(chapters)])
            yield AudioWriter(partial(write_raw, file), clips=True)
        elif form == "wav":
            with write_wav(file, rate, channels, tags, floats, frames) as append:
                yield AudioWriter(append, clips=not floats)
        else:
            with write_sndfile(file, form, rate, channels, tags, floats) as append:
                yield AudioWriter(append, clips=True)


def audio_form(extension: str) -> str:
    """The format that a file with this extension is written in."""
    name = extension.lower().removeprefix(".")
    form = _ALIASES.get(name, name)
    if form not in _FORMS:
        raise InputError(f"cannot write .{name} audio: the formats are {', '.join(_FORMS)}")
    return form

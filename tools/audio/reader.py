"""The one reader of audio, for every command. The content decides the format, and samples come in blocks."""

import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from io import BufferedReader
from itertools import chain, groupby, pairwise
from pathlib import Path
from typing import IO, cast

import numpy as np

from ringlet.arrays import Floats
from ringlet.bitstream.seekable import can_seek
from ringlet.errors import InputError
from ringlet.pcm.resampling import resample
from ringlet.pcm.samples import check_finite, check_rate

from ..input import is_stream, naming, open_input
from .channels import to_mono, to_stereo
from .decoders import read_file
from .headerless import BY_SUFFIX, CODINGS, Headerless, coding_and_rate, parse_raw
from .joins import find_files, find_joins
from .scanning import copy_of, read_at, size_of
from .signatures import has_audio_header, has_mpeg_sync, is_namesake, is_playlist, is_wav
from .source import Block, NoSound, OnlyHeader, Source, Unreadable, check_choice, warn
from .tags import Metadata
from .telephony import read_telephony
from .wav_format import RAW_CODINGS
from .wav_reader import RIFF_HEADER_BYTES, read_raw, read_wav

_HEAD_BYTES = 64
_PROBE_BYTES = 1 << 16


class Audio:
    """An open recording. Its samples can be read once."""

    def __init__(self, source: Source, path: str | Path, channel: int | None, joined: Sequence[Metadata]) -> None:
        """`joined` fills with the metadata of the files that were joined on, as they are read."""
        self.rate = check_rate(source.rate)
        self.channels = source.channels
        self.frames = source.frames
        """The length in samples, as far as it is known before reading."""
        self.tags = source.metadata.tags
        """With the chapters among them."""
        if channel is not None:
            check_choice("channel", channel, self.channels)
        self._source, self._path, self._channel = source, path, channel
        self._joined, self._position = joined, 0

    @property
    def left_out(self) -> list[str]:
        """What the input has besides its sound and `tags`. That of joined files is known once the samples are read."""
        names = list(self._source.metadata.left_out)
        for later in self._joined:
            other = [name for name, value in later.text.items() if self.tags.get(name) != value]
            names += [f"a joined file's {name}" for name in other + ["chapters"] * bool(later.chapters)]
            names += later.left_out
        return names

    def blocks(self, stereo_option: str = "") -> Iterator[Floats]:
        """Mono samples at `rate` as they arrive, with full scale at ±1. A warning of mixing names `stereo_option`."""
        return self._mixed(partial(to_mono, option=stereo_option))

    def stereo_blocks(self) -> Iterator[Floats]:
        """The same with a column for the left and one for the right."""
        return self._mixed(to_stereo)

    def read(self) -> Floats:
        return np.concatenate([np.zeros(0), *self.blocks()])

    def _mixed(self, mix: Callable[[Iterable[Floats], int, Sequence[str]], Iterator[Floats]]) -> Iterator[Floats]:
        with naming(self._path, InputError):
            for (rate, channels, speakers), alike in groupby(map(self._chosen, self._source.blocks), _shape):
                mixed = mix((block.samples for block in alike), channels, speakers)
                yield from mixed if rate == self.rate else resample(mixed, check_rate(rate), self.rate)

    def _chosen(self, block: Block) -> Block:
        channels = block.samples.shape[1]
        if self._channel is not None and channels > 1:
            check_choice("channel", self._channel, channels)
            block = Block(block.samples[:, [self._channel - 1]], block.rate)
        check_finite(block.samples, self._position)
        self._position += len(block.samples)
        return block


@contextmanager
def open_audio(
    path: str | Path, *, raw: str | int | None = None, channel: int | None = None, track: int | None = None
) -> Iterator[Audio]:
    """Open a file, or `-` for stdin. `raw` is as for `--raw`, and `channel` and `track` count from 1."""
    given = None if raw is None else parse_raw(raw)
    joined: list[Metadata] = []
    with open_input(path) as file, ExitStack() as cleanup:
        with naming(path, InputError):
            source = _read_input(file, Path(path).suffix.lower(), given, track, joined, cleanup)
            if track is not None:
                check_choice("track", track, source.tracks)
            audio = Audio(source, path, channel, joined)
        yield audio


def _shape(block: Block) -> tuple[int, int, tuple[str, ...]]:
    channels = block.samples.shape[1]
    return block.rate, channels, block.speakers if channels > 1 else ()


def _read_input(
    file: BufferedReader,
    suffix: str,
    raw: Headerless | None,
    track: int | None,
    joined: list[Metadata],
    cleanup: ExitStack,
) -> Source:
    head = file.read(RIFF_HEADER_BYTES)
    if not head:
        raise InputError("it is empty")
    if not is_wav(head):
        head += file.read(_HEAD_BYTES - len(head))
    if is_stream(head):
        raise InputError("it is a Ringlet stream, not audio: use ringlet decode, or ringlet cut to lower its rate")
    if (raw or suffix in BY_SUFFIX) and not has_audio_header(head):
        return _read_headerless(file, head, raw or Headerless(), suffix, cleanup)
    if raw:
        warn("--raw is ignored, because the input has a header")
    if is_wav(head):
        return read_wav(file, head, cleanup, partial(_read_after_wav, file, track, joined))
    if is_playlist(head):
        raise InputError("it is a playlist, not audio: name the recordings themselves")
    if has_audio_header(head):
        return _read_joined(_seekable(head, file, cleanup), cleanup, track, joined)
    from .ffmpeg_reader import knows_format

    head += file.read(_PROBE_BYTES)
    if has_mpeg_sync(head) or knows_format(head):  # Asked now, since a pipe may never end.
        with suppress(Unreadable):
            return _read_joined(_seekable(head, file, cleanup), cleanup, track, joined)
    raise InputError(
        "it is not audio in a known format (if it is headerless, use --raw RATE for 16-bit PCM, "
        f"or --raw CODING for one of {', '.join(coding for coding in CODINGS if coding != 'pcm')})"
    )


def _read_headerless(file: BufferedReader, head: bytes, raw: Headerless, suffix: str, cleanup: ExitStack) -> Source:
    if is_namesake(head):
        raise NoSound("it is not audio, but another kind of file with the same extension")
    coding, rate = coding_and_rate(raw, suffix)
    if raw.rate not in (None, rate):
        warn(f"--raw is ignored, because {suffix} is sampled at {rate} Hz")
    if coding in RAW_CODINGS:
        return read_raw(file, head, coding, check_rate(rate))
    return read_telephony(_seekable(head, file, cleanup), coding, check_rate(rate), cleanup)


def _seekable(head: bytes, file: IO[bytes], cleanup: ExitStack) -> IO[bytes]:
    """The whole input as a file of its own, since most formats take seeking."""
    return file if can_seek(file) and file.tell() == len(head) else cleanup.enter_context(_spooled(head, file))


def _spooled(head: bytes, file: IO[bytes]) -> IO[bytes]:
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    copy.write(head)
    shutil.copyfileobj(file, copy)
    return copy


def _read_joined(file: IO[bytes], cleanup: ExitStack, track: int | None, joined: list[Metadata]) -> Source:
    """A file that is not WAV, and any that were joined on. The first gives the tags and the rate."""
    joins = find_joins(file)
    if not joins:
        return read_file(file, cleanup, track)
    first = read_file(cleanup.enter_context(copy_of(file, 0, joins[0])), cleanup, track)
    return replace(first, frames=None, blocks=chain(first.blocks, _read_parts(file, joins, track, joined)))


def _read_after_wav(file: IO[bytes], track: int | None, joined: list[Metadata], overread: bytes) -> Iterator[Block]:
    with _spooled(overread, file) as rest:
        yield from _read_parts(rest, list(find_files(rest, 0)), track, joined)


def _read_parts(file: IO[bytes], starts: Sequence[int], track: int | None, joined: list[Metadata]) -> Iterator[Block]:
    for start, stop in pairwise([*starts, size_of(file)]):
        with copy_of(file, start, stop) as part, ExitStack() as cleanup:
            try:
                source = _read_part(part, cleanup, track)
            except OnlyHeader:  # On a pipe, libsndfile ends with the header that it could not go back to write.
                continue
            except InputError as error:
                warn(f"{stop - start} bytes of a file that is joined to the input are left unread: {error}")
            else:
                joined.append(source.metadata)
                yield from source.blocks


def _read_part(part: IO[bytes], cleanup: ExitStack, track: int | None) -> Source:
    head = read_at(part, 0, RIFF_HEADER_BYTES)
    if is_wav(head):
        return read_wav(cast(BufferedReader, part), head, cleanup, lambda _: ())
    return read_file(part, cleanup, track)

"""What `encode`, `decode` and `cut` do to one file. Each is a value, so that it can be sent to another process.

Each imports its part of the codec as it runs, so that a command does not wait for the others.
"""

import os
from collections.abc import Iterable, Iterator, Mapping, Sized
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import IO, BinaryIO, ClassVar, Protocol, TypeVar, cast

from ringlet.bitstream.pieces import PieceReader
from ringlet.bitstream.seekable import can_seek
from ringlet.bitstream.tag_rules import changed
from ringlet.errors import StreamError
from ringlet.files.packet_loss import Loss
from ringlet.files.seeking import Excerpt
from ringlet.mode import CODED_RATES, FRAME_MS, Mode
from ringlet.pcm.samples import check_rate
from ringlet.settings import Settings, check_kbps, choose_mode, kbps_range

from ..audio.headerless import parse_raw
from ..audio.signatures import AUDIO_SUFFIXES, VIDEO_SUFFIXES, is_recording
from ..audio.source import warn_left_out
from ..audio.writer import audio_form, create_audio
from ..input import is_pipe_name, is_stream, naming, open_input
from ..output import OutputExists, create_output
from ..progress import Advance, progress
from .totals import Spectrum, Totals, dropped_sound, summarise_pages
from .walk import STREAM_SUFFIX

_Piece = TypeVar("_Piece", bound=Sized)


class Conversion(Protocol):
    verb: ClassVar[str]
    input_suffixes: ClassVar[frozenset[str]]

    @property
    def output_suffix(self) -> str: ...

    def recognises(self, head: bytes) -> bool:
        """Whether a file that starts so is an input, whatever its name."""

    def check(self) -> None:
        """Refuse options that would fail on every file."""

    def run(self, source: Path, target: Path, *, force: bool, threads: int = 1, bar: bool = False) -> Totals | None:
        """Convert one file, and give its totals if it is a Ringlet stream that is written."""


@dataclass(frozen=True)
class Encode:
    settings: Settings
    band: str | None
    raw: str | None
    channel: int | None
    track: int | None = None
    tags: Mapping[str, str] = field(default_factory=dict)
    """These replace the source's."""
    checks_band: bool = False
    """Whether to look for sound above the coded band, for the totals."""
    channels: int = 1
    packet_ms: int = FRAME_MS
    version: int | None = None

    verb: ClassVar = "encoding"
    input_suffixes: ClassVar = AUDIO_SUFFIXES | VIDEO_SUFFIXES
    output_suffix: ClassVar = STREAM_SUFFIX
    recognises: ClassVar = staticmethod(is_recording)

    def check(self) -> None:
        narrow, wide = self._mode(CODED_RATES["narrow"]), self._mode(CODED_RATES["wide"])
        self.settings.check(narrow if self.settings.kbps < kbps_range(wide)[0] else wide)
        if self.raw is not None and (rate := parse_raw(self.raw).rate) is not None:
            check_rate(rate)

    def run(self, source: Path, target: Path, *, force: bool, threads: int = 1, bar: bool = False) -> Totals:
        from ringlet.files.encoding import encode_stream

        from ..audio.reader import open_audio

        with (
            open_audio(source, raw=self.raw, channel=self.channel, track=self.track) as audio,
            create_output(target, force=force, inputs=[source]) as file,
            _progress(bar, self.verb, source, audio.frames) as advance,
        ):
            mode, spectrum = self._mode(audio.rate), Spectrum(audio.rate)
            mixed = audio.stereo_blocks() if mode.channels == 2 else audio.blocks(stereo_option="--channels 2")
            blocks = _counted(mixed, advance)
            pages = encode_stream(
                spectrum.watch(blocks) if self.checks_band else blocks,
                audio.rate,
                self.settings,
                mode,
                source_channels=audio.channels,
                tags=changed(audio.tags, self.tags),
                threads=threads,
            )
            streams, size = summarise_pages(_written(pages, file))
        warn_left_out("a stream takes only text tags and chapters, and only from one file", audio.left_out)
        return Totals.of(streams, size, dropped_sound(spectrum, mode.band))

    def _mode(self, source_rate: int) -> Mode:
        return choose_mode(source_rate, self.band, self.channels, self.packet_ms, self.version, self.settings.reach)


@dataclass(frozen=True)
class Decode:
    kbps: float | None
    rate: int | None
    form: str | None
    loss: Loss | None
    strict: bool
    excerpt: Excerpt
    enhance: bool = False
    top_band: bool = True

    verb: ClassVar = "decoding"
    input_suffixes: ClassVar = frozenset([STREAM_SUFFIX])
    recognises: ClassVar = staticmethod(is_stream)

    @property
    def output_suffix(self) -> str:
        return f".{self.form or 'wav'}"

    def check(self) -> None:
        audio_form(self.output_suffix)
        if self.rate is not None:
            check_rate(self.rate)
        if self.kbps is not None:
            _check_cut(self.kbps)

    def run(self, source: Path, target: Path, *, force: bool, threads: int = 1, bar: bool = False) -> None:
        from ringlet.files.decoding import decode_stream

        with open_input(source) as file, naming(source, StreamError):
            decoding = decode_stream(
                file,
                kbps=self.kbps,
                rate=self.rate,
                strict=self.strict,
                loss=self.loss,
                excerpt=self.excerpt,
                enhance=self.enhance,
                top_band=self.top_band,
            )
            if not force:
                _spare_the_original(source, target)
            with (
                create_audio(
                    target,
                    decoding.rate,
                    force=force,
                    inputs=[source],
                    tags=decoding.tags,
                    form=self.form,
                    frames=decoding.length,
                    channels=decoding.channels,
                ) as audio,
                _progress(bar, self.verb, source, decoding.length) as advance,
            ):
                for block in _counted(decoding.blocks, advance):
                    audio.write(block)
        later_tags = [f"a later stream's {name}" for name in decoding.left_out]
        warn_left_out("joined streams are decoded under the tags of the first", later_tags)


@dataclass(frozen=True)
class Cut:
    kbps: float | None
    strict: bool
    top_band: bool = True
    redundancy: bool = True
    excerpt: Excerpt | None = None

    verb: ClassVar = "cutting"
    input_suffixes: ClassVar = frozenset([STREAM_SUFFIX])
    output_suffix: ClassVar = STREAM_SUFFIX
    recognises: ClassVar = staticmethod(is_stream)

    def check(self) -> None:
        if self.kbps is not None:
            _check_cut(self.kbps)

    def run(self, source: Path, target: Path, *, force: bool, threads: int = 1, bar: bool = False) -> Totals:
        from ringlet.files.cutting import cut_stream

        with (
            open_input(source) as file,
            naming(source, StreamError),
            create_output(target, force=force, inputs=[source]) as output,
            _progress(bar, self.verb, source, source.stat().st_size if bar else None) as advance,
        ):
            stream = file if can_seek(file) else cast(BinaryIO, PieceReader(iter(file.read1, b"")))
            start = stream.tell()
            cut = cut_stream(
                stream,
                self.kbps,
                strict=self.strict,
                top_band=self.top_band,
                redundancy=self.redundancy,
                excerpt=self.excerpt,
            )
            streams, size = summarise_pages(_written(_tracked(cut, stream, advance), output))
            is_copy = size == stream.tell() - start
        return Totals.of(streams, size, self._why_unchanged() if is_copy else "")

    def _why_unchanged(self) -> str:
        reasons = [] if self.kbps is None else [f"was already at or below {self.kbps:g} kb/s"]
        kept = {"top band": self.top_band, "redundancy": self.redundancy}
        reasons += [f"had no {name}" for name, is_kept in kept.items() if not is_kept]
        reasons += ["lay wholly within those times"] if self.excerpt else []
        return f"nothing to cut, as it {' and '.join(reasons)}"


def _spare_the_original(source: Path, target: Path) -> None:
    """Beside talk.rlt, talk.wav is most often the recording that it was made from, so --force is bad advice."""
    if target.stem == source.stem and target != source and not is_pipe_name(target) and target.is_file():
        names = (target.with_stem(f"{target.stem}-decoded{'' if number == 1 else number}") for number in count(1))
        free = next(name for name in names if not os.path.lexists(name))
        raise OutputExists(f"{target} exists, and may be the original recording: name another output, such as {free}")


def _check_cut(kbps: float) -> None:
    """A rate may lie above a stream's range, but not below that of every band."""
    narrow = Mode("narrow")
    check_kbps(min(kbps, kbps_range(narrow)[1]), narrow)


def _progress(bar: bool, verb: str, source: Path, total: int | None) -> AbstractContextManager[Advance]:
    return progress(f"{verb} {source.name}" if bar else None, total)


def _counted(blocks: Iterable[_Piece], advance: Advance) -> Iterator[_Piece]:
    for block in blocks:
        yield block
        advance(len(block))


def _tracked(pages: Iterable[bytes], source: BinaryIO, advance: Advance) -> Iterator[bytes]:
    """Advances by the bytes of `source` that each page took."""
    position = 0
    for page in pages:
        yield page
        advance(source.tell() - position)
        position = source.tell()


def _written(pages: Iterable[bytes], file: IO[bytes]) -> Iterator[bytes]:
    for page in pages:
        file.write(page)
        file.flush()  # Whoever reads a pipe gets each page as it is made.
        yield page

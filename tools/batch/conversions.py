"""What `encode`, `decode` and `cut` do to one file. Each is a value, so that it can be sent to another process."""

from collections.abc import Iterable, Iterator, Sized
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import IO, ClassVar, Protocol, TypeVar

from ringlet.errors import StreamError
from ringlet.packet_loss import Loss
from ringlet.pcm.samples import check_rate
from ringlet.seeking import Excerpt
from ringlet.settings import BAND_RATES, KBPS_RANGES, Settings, check_kbps
from ringlet.stream import cut_stream, decode_stream, encode_stream

from ..audio.reader import AUDIO_SUFFIXES, has_audio_header, open_audio
from ..audio.writer import audio_form, create_audio
from ..input import is_stream, naming, open_input
from ..output import create_output
from ..progress import Advance, progress

STREAM_SUFFIX = ".rlt"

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

    def run(self, source: Path, target: Path, *, force: bool, threads: int = 1, bar: bool = False) -> None: ...


@dataclass(frozen=True)
class Encode:
    settings: Settings
    band: str | None
    raw: int | None
    channel: int | None

    verb: ClassVar = "encoding"
    input_suffixes: ClassVar = AUDIO_SUFFIXES
    output_suffix: ClassVar = STREAM_SUFFIX
    recognises: ClassVar = staticmethod(has_audio_header)

    def check(self) -> None:
        lowest_wide_kbps, _ = KBPS_RANGES[BAND_RATES["wide"]]
        self.settings.check(BAND_RATES[self.band or ("narrow" if self.settings.kbps < lowest_wide_kbps else "wide")])
        if self.raw is not None:
            check_rate(self.raw)

    def run(self, source: Path, target: Path, *, force: bool, threads: int = 1, bar: bool = False) -> None:
        with (
            open_audio(source, raw=self.raw, channel=self.channel) as audio,
            create_output(target, force=force, inputs=[source]) as file,
            _progress(bar, self.verb, source, audio.frames) as advance,
        ):
            blocks = _counted(audio.blocks(), advance)
            pages = encode_stream(
                blocks,
                audio.rate,
                self.settings,
                band=self.band,
                channels=audio.channels,
                tags=audio.tags,
                threads=threads,
            )
            for page in pages:
                _write_page(page, file)


@dataclass(frozen=True)
class Decode:
    kbps: float | None
    rate: int | None
    form: str | None
    loss: Loss | None
    strict: bool
    excerpt: Excerpt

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
        with open_input(source) as file, naming(source, StreamError):
            decoding = decode_stream(
                file, kbps=self.kbps, rate=self.rate, strict=self.strict, loss=self.loss, excerpt=self.excerpt
            )
            with (
                create_audio(
                    target,
                    decoding.rate,
                    force=force,
                    inputs=[source],
                    tags=decoding.tags,
                    form=self.form,
                    frames=decoding.length,
                ) as audio,
                _progress(bar, self.verb, source, decoding.length) as advance,
            ):
                for block in _counted(decoding.blocks, advance):
                    audio.write(block)


@dataclass(frozen=True)
class Cut:
    kbps: float
    strict: bool

    verb: ClassVar = "cutting"
    input_suffixes: ClassVar = frozenset([STREAM_SUFFIX])
    output_suffix: ClassVar = STREAM_SUFFIX
    recognises: ClassVar = staticmethod(is_stream)

    def check(self) -> None:
        _check_cut(self.kbps)

    def run(self, source: Path, target: Path, *, force: bool, threads: int = 1, bar: bool = False) -> None:
        with (
            open_input(source) as file,
            naming(source, StreamError),
            create_output(target, force=force, inputs=[source]) as output,
            _progress(bar, self.verb, source, source.stat().st_size if bar else None) as advance,
        ):
            position = 0
            for page in cut_stream(file, self.kbps, strict=self.strict):
                _write_page(page, output)
                if bar:
                    advance(file.tell() - position)
                    position = file.tell()


def _check_cut(kbps: float) -> None:
    """A rate may lie above a stream's range, but not below that of every band."""
    narrow = BAND_RATES["narrow"]
    check_kbps(min(kbps, KBPS_RANGES[narrow][1]), narrow)


def _progress(bar: bool, verb: str, source: Path, total: int | None) -> AbstractContextManager[Advance]:
    return progress(f"{verb} {source.name}", total) if bar else nullcontext(lambda amount: None)


def _counted(blocks: Iterable[_Piece], advance: Advance) -> Iterator[_Piece]:
    for block in blocks:
        yield block
        advance(len(block))


def _write_page(page: bytes, file: IO[bytes]) -> None:
    file.write(page)
    file.flush()  # Whoever reads a pipe gets each page as it is made.

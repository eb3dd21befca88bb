"""Reading WAV and headerless PCM, from files and pipes alike.

Libraries believe a header's sizes, and real files get them wrong: a pipe's writer cannot know them, a recorder
that crashed never set them, and they wrap at 4 GiB. So the chunks are walked here.
"""

import os
import re
import struct
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from io import BufferedReader
from itertools import chain

from ringlet.bitstream.seekable import can_seek
from ringlet.errors import InputError

from .decoders import read_file
from .signatures import CONTAINERS, container_of
from .source import Block, OnlyHeader, Source, Unreadable, warn, warn_unread
from .tags import LARGEST_TAG, Metadata
from .wav_format import GSM, MP3, WavFormat
from .wav_tags import WavTags

RIFF_HEADER_BYTES = 12
_READ_BYTES = 1 << 16
_TAIL_BYTES = 4096
"""Fewer stray bytes than this after the samples are padding."""
_CHUNK_NAME = re.compile(rb"[A-Za-z_][\w ]{3}")
_COMMON_TAIL = re.compile(rb".?(LIST|ID3|id3 |TAG|APETAGEX|JUNK|cue |bext|iXML|RIF[FX])", re.DOTALL)


def read_raw(file: BufferedReader, head: bytes, coding: str, rate: int) -> Source:
    """Headerless PCM or G.711, whose first bytes `head` are already read."""
    form = WavFormat.raw(coding, rate)
    frames = form.frames_in(len(head) + _bytes_left(file)) if can_seek(file) else None
    return Source(rate, 1, frames, Metadata(), _decode(chain([head], _pieces(file, None)), form))


def read_wav(
    file: BufferedReader, head: bytes, cleanup: ExitStack, read_rest: Callable[[bytes], Iterable[Block]]
) -> Source:
    """A WAV file, whose first `RIFF_HEADER_BYTES` are already read.

    `read_rest` gives the audio of any files that were joined on. It is passed the bytes already read past the samples.
    """
    chunks = _Chunks(file, order=">" if head.startswith(b"RIFX") else "<")
    form, size = chunks.find_samples()
    held = chunks.survey(size) if can_seek(file) else size
    data = _SampleBytes(file, size, form)
    if form.has_independent_blocks:
        frames = None if held is None else form.frames_in(held)
        source = Source(form.rate, form.channels, frames, Metadata(), _decode(data, form))
    else:
        source = _read_compressed(data, form, cleanup)

    def blocks() -> Iterator[Block]:
        yield from source.blocks
        if data.overread:
            yield from read_rest(data.overread)

    return replace(source, metadata=chunks.tags.metadata(form.rate), blocks=blocks())


class _Chunks:
    """Walks the chunks around the samples, gathering the format and the tags."""

    def __init__(self, file: BufferedReader, order: str) -> None:
        self._file, self._order = file, order
        self._form: WavFormat | None = None
        self._long_size: int | None = None
        self.tags = WavTags(order)

    def find_samples(self) -> tuple[WavFormat, int | None]:
        """Read up to the samples. Gives their format and stated size, which is None if the writer did not know."""
        size = self._walk()
        if size is None:
            raise OnlyHeader
        if self._form is None and can_seek(self._file):
            self.survey(size)
        if self._form is None:
            raise InputError("its WAV header has no format chunk")
        if size == 0xFFFFFFFF:
            return self._form, self._long_size or None
        # Those who write to pipes put a number just under 2 or 4 GiB.
        return self._form, None if -size % 2**31 <= 2**16 and size else size

    def survey(self, size: int | None) -> int:
        """Look past the samples for tags, and come back. Gives the size that the samples really have."""
        start, left = self._file.tell(), _bytes_left(self._file)
        if size is None or size >= left:
            return left
        self._file.seek(start + size)
        if _is_more_samples(self._file.read(_TAIL_BYTES), size, self._order):
            size = left
        else:
            self._file.seek(start + size)
            self._walk()
        self._file.seek(start)
        return size

    def _walk(self) -> int | None:
        """Read chunks until the file ends, or until the samples, whose size is returned."""
        while len(header := self._file.read(8)) == 8:
            if _starts_with_padding(header):
                header = (header[1:] + self._file.read(1)).ljust(8, b"\0")
            name, size = struct.unpack(f"{self._order}4sI", header)
            if name == b"data":
                return size
            if not name.strip(b"\0") or name in (b"RIFF", b"RIFX", b"RF64"):
                break
            self._take(name, self._file.read(min(size, LARGEST_TAG)))
            for _ in _pieces(self._file, size - LARGEST_TAG):
                pass
        return None

    def _take(self, name: bytes, body: bytes) -> None:
        if name == b"fmt " and self._form is None:
            self._form = WavFormat.parse(body, self._order)
        elif name == b"ds64":
            self._long_size = int.from_bytes(body[8:16], "little")
        else:
            self.tags.take(name, body)


def _starts_with_padding(header: bytes) -> bool:
    """A chunk of odd size should be followed by a zero, but some writers put another byte, and some none."""
    is_shifted = _CHUNK_NAME.match(header, 1) and not _CHUNK_NAME.match(header)
    return bool(header[0] == 0 or is_shifted or header[1:5] in (b"fmt ", b"data"))


class _SampleBytes:
    """The bytes of the samples, whether they are fewer or more than the stated `size`."""

    def __init__(self, file: BufferedReader, size: int | None, form: WavFormat) -> None:
        self._file, self._size, self._form = file, size, form
        self.overread = b""
        """What was read past the samples, once they have run out."""

    def __iter__(self) -> Iterator[bytes]:
        size, count = self._size, 0
        for piece in self._until_next_file(_pieces(self._file, size)):
            count += len(piece)
            yield piece
        if size is None:
            return
        if count < size:
            warn_unread(self._form.seconds_in(size - count), self._form.seconds_in(count))
            return
        tail = self._file.read(_TAIL_BYTES)
        if not _is_more_samples(tail, size, self._form.order):
            self.overread = tail
            return
        if size:
            warn("the input runs past its stated length: reading all of it")
        yield from self._until_next_file(chain([tail], _pieces(self._file, None)))

    def _until_next_file(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        """Where the size is unknown or too large, only the header of another WAV file shows where this one ends."""
        held = b""
        for piece in pieces:
            held += piece
            if header := CONTAINERS["WAV"].search(held):
                held, self.overread = held[: header.start()], held[header.start() :]
                break
            yield held[:-RIFF_HEADER_BYTES]
            held = held[-RIFF_HEADER_BYTES:]
        yield held


def _is_more_samples(tail: bytes, size: int, order: str) -> bool:
    """Whether the bytes after the stated `size` of the samples are neither a chunk nor padding."""
    if _COMMON_TAIL.match(tail) or container_of(tail) or (size and len(tail) < _TAIL_BYTES):
        return False
    for header in (tail[:8], tail[1:9]):
        if len(header) == 8 and _CHUNK_NAME.match(header) and struct.unpack(f"{order}4xI", header)[0] < 1 << 24:
            return False
    return True


def _decode(pieces: Iterable[bytes], form: WavFormat) -> Iterator[Block]:
    pending = b""
    for piece in pieces:
        pending += piece
        if whole := len(pending) - len(pending) % form.block_bytes:
            yield Block(form.samples(pending[:whole]), form.rate, form.speakers)
            pending = pending[whole:]
    if form.frames_in(len(pending)):
        yield Block(form.samples(pending), form.rate, form.speakers)


def _read_compressed(pieces: Iterable[bytes], form: WavFormat, cleanup: ExitStack) -> Source:
    """Codings such as GSM and MP3 are decoded from a copy: MP3 bare, others under a header with true sizes."""
    copy = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    header_bytes = 0 if form.coding == MP3 else len(form.header(0))
    copy.seek(header_bytes)
    size = sum(copy.write(piece) for piece in pieces)
    if form.coding == GSM and form.block_align:  # Some writers count the byte that pads an odd size.
        size -= size % form.block_align
        copy.truncate(header_bytes + size)
    if header_bytes:
        copy.seek(0)
        copy.write(form.header(size))
    try:
        return read_file(copy, cleanup)
    except Unreadable as error:
        raise Unreadable(f"WAV coding {form.coding:#06x} cannot be read") from error


def _pieces(file: BufferedReader, size: int | None) -> Iterator[bytes]:
    """The next `size` bytes or all that are left, each piece as soon as it has arrived."""
    left = float("inf") if size is None else size
    while left > 0 and (piece := file.read1(int(min(left, _READ_BYTES)))):
        left -= len(piece)
        yield piece


def _bytes_left(file: BufferedReader) -> int:
    return os.fstat(file.fileno()).st_size - file.tell()

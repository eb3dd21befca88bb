"""The chunks of AIFF, CAF and Wave64, and the header of AU: the tags in them, and sizes that are wrong.

A program that writes to a pipe, or crashes, leaves a header that claims too few samples, and decoders believe it.
"""

import re
import struct
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, NamedTuple

from .id3 import read_id3
from .scanning import copy_of, read_at, size_of
from .signatures import SIGNATURE_BYTES, container_of
from .source import OnlyHeader, warn
from .tags import LARGEST_TAG, Metadata, undeclared_text

_PADDING_BYTES = 4096
"""Fewer stray bytes than this after the samples are padding."""
_SMALLEST_PLACEHOLDER = {4: 0x7E000000, 8: 1 << 60}
"""By the width of the field: a size that only stands for one that the writer did not know."""
_AIFF_TEXT = {b"NAME": "title", b"AUTH": "artist", b"ANNO": "comment", b"(c) ": "copyright"}
_AIFF_UNREAD = {b"MARK": "markers", b"COMT": "timed comments"}
_CAF_NAMES = {
    "comments": "comment",
    "track number": "tracknumber",
    "track": "tracknumber",
    "year": "date",
    "recorded date": "date",
    "software": "encoder",
    "encoding application": "encoder",
    "approximate duration in seconds": "duration",
}


class _Layout(NamedTuple):
    first_chunk: int
    name_bytes: int
    size_field: struct.Struct
    alignment: int
    samples_name: bytes
    samples_prefix: int
    """What the size of the samples' chunk counts besides them."""
    counts_header: bool = False


_LAYOUTS = {
    "AIFF": _Layout(12, 4, struct.Struct(">I"), 2, b"SSND", 8),
    "CAF": _Layout(8, 4, struct.Struct(">Q"), 1, b"data", 4),
    "Wave64": _Layout(40, 16, struct.Struct("<Q"), 8, b"data", 24, counts_header=True),
    # The header's second and third fields are the offset and the size of the samples.
    "AU": _Layout(4, 4, struct.Struct(">I"), 1, b"", 0),
}


class _Chunk(NamedTuple):
    name: bytes
    size_at: int
    start: int
    """Where its size is counted from."""
    size: int


def with_true_size(file: IO[bytes], cleanup: ExitStack) -> tuple[IO[bytes], float]:
    """`file`, or a copy that states the size that its samples have. Also what it lacks, as a share of what it holds."""
    layout = _LAYOUTS.get(container_of(read_at(file, 0, SIGNATURE_BYTES)) or "")
    samples = layout and next((chunk for chunk in _chunks(file, layout) if chunk.name == layout.samples_name), None)
    if not layout or not samples:
        return file, 0.0
    end, stated = size_of(file), max(samples.size, layout.samples_prefix)
    claims_none, stop = stated == layout.samples_prefix, samples.start + stated
    held, missing = max(end - samples.start, layout.samples_prefix), 0.0
    if stop > end:
        is_placeholder = stated >= _SMALLEST_PLACEHOLDER[layout.size_field.size]
        if held == layout.samples_prefix and not is_placeholder and not claims_none:
            raise OnlyHeader
        missing = 0.0 if is_placeholder or claims_none else (stop - end) / (held - layout.samples_prefix)
    elif end - stop < (1 if claims_none else _PADDING_BYTES) or _is_chunk(
        file, stop + -stop % layout.alignment, layout
    ):
        return file, 0.0
    elif not claims_none:
        warn("the input runs past its stated length: reading all of it")
    copy = cleanup.enter_context(copy_of(file, 0, end))
    copy.seek(samples.size_at)
    copy.write(layout.size_field.pack(min(held, 256**layout.size_field.size - 1)))
    return copy, missing


def aiff_metadata(file: IO[bytes]) -> Metadata:
    """ID3 wins over the text chunks, since it declares its encoding."""
    texts, id3, left_out = [], Metadata(), []
    for chunk in _chunks(file, _LAYOUTS["AIFF"]):
        if chunk.name in _AIFF_TEXT:
            texts.append((_AIFF_TEXT[chunk.name], undeclared_text(_body(file, chunk).partition(b"\0")[0])))
        elif chunk.name.upper() == b"ID3 ":
            id3 = read_id3(_body(file, chunk))
        elif chunk.name in _AIFF_UNREAD and any(_body(file, chunk)[:2]):  # Both begin with a count.
            left_out.append(_AIFF_UNREAD[chunk.name])
    return Metadata.of(texts, left_out=left_out) | id3


def caf_metadata(file: IO[bytes]) -> Metadata:
    """libsndfile would give only the ten names that it knows."""
    chunks = list(_chunks(file, _LAYOUTS["CAF"]))
    strings = next((undeclared_text(_body(file, each)[4:]).split("\0") for each in chunks if each.name == b"info"), [])
    entries = [(_CAF_NAMES.get(name, name), text) for name, text in zip(strings[::2], strings[1::2], strict=False)]
    return Metadata.of(entries, left_out=["markers" for each in chunks if each.name in (b"mark", b"regn")])


def _body(file: IO[bytes], chunk: _Chunk) -> bytes:
    return read_at(file, chunk.start, min(chunk.size, LARGEST_TAG))


def _chunks(file: IO[bytes], layout: _Layout) -> Iterator[_Chunk]:
    offset, end = layout.first_chunk, size_of(file)
    while offset + layout.name_bytes + layout.size_field.size <= end:
        chunk = _chunk_at(file, offset, layout)
        if not layout.samples_name:
            yield chunk._replace(name=b"", start=int.from_bytes(chunk.name))
            return
        if not chunk.name.strip(b"\0"):
            return
        yield chunk
        offset = max(chunk.start + chunk.size, chunk.size_at + layout.size_field.size)
        offset += -offset % layout.alignment


def _chunk_at(file: IO[bytes], offset: int, layout: _Layout) -> _Chunk:
    header_bytes = layout.name_bytes + layout.size_field.size
    header = read_at(file, offset, header_bytes).ljust(header_bytes, b"\0")
    (size,) = layout.size_field.unpack_from(header, layout.name_bytes)
    return _Chunk(header[:4], offset + layout.name_bytes, offset + (0 if layout.counts_header else header_bytes), size)


def _is_chunk(file: IO[bytes], offset: int, layout: _Layout) -> bool:
    chunk = _chunk_at(file, offset, layout)
    is_whole = re.fullmatch(rb"[ -~]{4}", chunk.name) and chunk.start + chunk.size <= size_of(file)
    return bool(is_whole) or chunk.name.startswith(b"ID3")

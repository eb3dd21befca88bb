"""Reading one seekable file that is not plain WAV, with whichever library decodes it best."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import IO

from ringlet.bitstream.chapters import CHAPTER_TAG

from .chunks import aiff_metadata, caf_metadata, with_true_size
from .id3 import leading_id3
from .scanning import read_at
from .signatures import SIGNATURE_BYTES, container_of
from .source import Block, Source, Unreadable, warn_unread
from .tags import Metadata
from .vorbis_comments import read_comments

# FFmpeg takes some of their old codings for others, and drops the end of ALAC in CAF.
_LIBSNDFILE_FIRST = ("WAV", "Wave64", "AIFF", "CAF", "AU")


def read_file(file: IO[bytes], cleanup: ExitStack, track: int | None = None) -> Source:
    """`track` counts from 1, and chooses only where there are several."""
    container = container_of(read_at(file, 0, SIGNATURE_BYTES))
    own = _own_metadata(file, container)
    file, missing_share = with_true_size(file, cleanup)
    source = _decode(file, container, cleanup, track)
    return replace(source, metadata=_merged(source.metadata, own), blocks=_reporting(source.blocks, missing_share))


def _own_metadata(file: IO[bytes], container: str | None) -> Metadata:
    """What is read here, because the libraries would lose some of it."""
    if container == "AIFF":
        return aiff_metadata(file)
    if container == "CAF":
        return caf_metadata(file)
    return leading_id3(file) | read_comments(file)


def _merged(library: Metadata, own: Metadata) -> Metadata:
    """Our reading replaces the library's, which has the same text under other names."""
    text = dict(own.text or library.text)
    if re.fullmatch(r"\(?\d+\)?", text.get("genre", "")):  # FFmpeg has ID3's list of genres.
        text["genre"] = library.text.get("genre", text["genre"])
    # FFmpeg takes a chapter's start and name out of the comments, and so seems to leave its other tags without one.
    others = [name for name in library.left_out if not (own.chapters and CHAPTER_TAG.fullmatch(name))]
    return Metadata(text, own.chapters or library.chapters, [*own.left_out, *others])


def _decode(file: IO[bytes], container: str | None, cleanup: ExitStack, track: int | None) -> Source:
    from .sndfile_reader import read_sndfile

    if container in _LIBSNDFILE_FIRST:
        with suppress(Unreadable):
            source = read_sndfile(file, cleanup)
            if source.channels <= 2:  # With more we need their layout, which only FFmpeg tells.
                return source
    from .ffmpeg_reader import read_ffmpeg

    try:
        return read_ffmpeg(file, cleanup, track)
    except Unreadable:
        with suppress(Unreadable):
            return read_sndfile(file, cleanup)
        raise


def _reporting(blocks: Iterator[Block], missing_share: float) -> Iterator[Block]:
    seconds = 0.0
    for block in blocks:
        seconds += len(block.samples) / block.rate
        yield block
    if missing_share:
        warn_unread(missing_share * seconds, seconds)

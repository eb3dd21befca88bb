"""Reading one seekable file that is not plain WAV, with whichever library decodes it best."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import IO

from .chunks import aiff_tags, with_true_size
from .id3 import id3_end, read_id3
from .scanning import read_at
from .signatures import SIGNATURE_BYTES, container_of
from .source import Block, Source, Unreadable, warn_unread

# FFmpeg takes some of their old codings for others, and drops the end of ALAC in CAF.
_LIBSNDFILE_FIRST = ("WAV", "Wave64", "AIFF", "CAF", "AU")
_LARGEST_ID3 = 1 << 24


def read_file(file: IO[bytes], cleanup: ExitStack, track: int | None = None) -> Source:
    """`track` counts from 1, and chooses only where there are several."""
    container = container_of(read_at(file, 0, SIGNATURE_BYTES))
    tags = aiff_tags(file) if container == "AIFF" else read_id3(read_at(file, 0, min(id3_end(file, 0), _LARGEST_ID3)))
    file, missing_share = with_true_size(file, cleanup)
    source = _decode(file, container, cleanup, track)
    return replace(source, tags=source.tags | tags, blocks=_reporting(source.blocks, missing_share))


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

"""Reading the headerless codings whose decoders keep a state: GSM 06.10, G.722 and Dialogic ADPCM."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import IO, cast

import numpy as np

from ringlet.errors import InputError

from .scanning import size_of
from .source import Block, Source, warn_unread
from .tags import Metadata

_GSM_FRAME_BYTES, _GSM_FRAME_SAMPLES = 33, 160
_GSM_MARK = 0xD  # The first four bits of every frame.
_GSM_SILENCE = list(bytes.fromhex("d820a2e15a" + "50004924924924" * 4))
_READ_BYTES = 256 * _GSM_FRAME_BYTES


def read_telephony(file: IO[bytes], coding: str, rate: int, cleanup: ExitStack) -> Source:
    """The audio in a seekable file, from its start."""
    if coding == "vox":
        from .sndfile_reader import read_sndfile

        return read_sndfile(file, cleanup, format="RAW", subtype="VOX_ADPCM", samplerate=rate, channels=1)
    size = size_of(file)
    file.seek(0)
    pieces = iter(partial(file.read, _READ_BYTES), b"")
    if coding == "g722":
        return Source(rate, 1, 2 * size, Metadata(), _decode("g722", pieces, rate))
    marks = [byte >> 4 for byte in file.read(_READ_BYTES)[::_GSM_FRAME_BYTES]]
    if size < _GSM_FRAME_BYTES or 2 * marks.count(_GSM_MARK) <= len(marks):
        raise InputError("it is not headerless GSM 06.10, whose frames have 33 bytes")
    file.seek(0)
    return Source(rate, 1, size // _GSM_FRAME_BYTES * _GSM_FRAME_SAMPLES, Metadata(), _gsm_blocks(pieces, size, rate))


def _gsm_blocks(pieces: Iterator[bytes], size: int, rate: int) -> Iterator[Block]:
    """A frame without the mark would decode as loud noise, so a silent one stands in."""
    damaged = 0

    def mended(piece: bytes) -> bytes:
        nonlocal damaged
        frames = np.frombuffer(piece, np.uint8, len(piece) - len(piece) % _GSM_FRAME_BYTES)
        frames = frames.reshape(-1, _GSM_FRAME_BYTES).copy()
        is_damaged = frames[:, 0] >> 4 != _GSM_MARK
        frames[is_damaged] = _GSM_SILENCE
        damaged += int(is_damaged.sum())
        return frames.tobytes()

    yield from _decode("gsm", filter(None, map(mended, pieces)), rate)
    if lost := damaged + bool(size % _GSM_FRAME_BYTES):
        warn_unread(lost * _GSM_FRAME_SAMPLES / rate)


def _decode(coding: str, pieces: Iterator[bytes], rate: int) -> Iterator[Block]:
    import av

    decoder = cast(av.AudioCodecContext, av.CodecContext.create(coding, "r"))
    decoder.rate, decoder.layout = rate, "mono"
    for piece in pieces:
        frames = decoder.decode(av.Packet(piece))
        samples = np.concatenate([frame.to_ndarray() for frame in frames], axis=1, dtype=np.float64)
        yield Block(samples.T / 2**15, rate)

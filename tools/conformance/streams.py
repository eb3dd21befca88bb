"""Between a vector's bytes and what they hold."""

import warnings
from collections.abc import Sequence
from io import BytesIO

import numpy as np

import ringlet
from ringlet.arrays import Pcm
from ringlet.bitstream.damage import ignore_damage
from ringlet.bitstream.header import Header
from ringlet.bitstream.summary import Summary, summarise
from ringlet.bitstream.writer import write_stream
from ringlet.mode import Mode
from ringlet.settings import band_name


def stream_of(packets: Sequence[bytes], rate: int) -> bytes:
    """A .rlt file of these packets of format 1, as long as all their frames."""
    return stream_in(Mode(band_name(rate)), packets)


def stream_in(mode: Mode, packets: Sequence[bytes], skip: int = 0, first_frame: int = 0) -> bytes:
    header = Header(mode, mode.coded_rate, skip=skip, first_frame=first_frame)
    return b"".join(write_stream(header, {}, packets, lambda: header.length_of(len(packets))))


def summaries_of(stream: bytes) -> list[Summary]:
    return summarise(BytesIO(stream), ignore_damage)


def decode_normative(stream: bytes, *, damaged: bool = False) -> Pcm:
    """The installed decoder's output for a vector, interleaved. Of two bands, the last one has the audio."""
    with warnings.catch_warnings(action="ignore", category=ringlet.RingletWarning):
        samples, _ = ringlet.decode(stream, rate=summaries_of(stream)[-1].header.coded_rate, strict=not damaged)
    return samples.ravel()


def to_raw(samples: Pcm) -> bytes:
    return samples.astype("<i2").tobytes()


def from_raw(data: bytes) -> Pcm:
    return np.frombuffer(data, "<i2").astype(np.int16)

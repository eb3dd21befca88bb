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
from ringlet.mode import format_1_mode


def stream_of(packets: Sequence[bytes], rate: int) -> bytes:
    """A .rlt file of these packets, as long as all their frames."""
    header = Header(format_1_mode(rate), rate)
    return b"".join(write_stream(header, {}, packets, lambda: header.length_of(len(packets))))


def summaries_of(stream: bytes) -> list[Summary]:
    return summarise(BytesIO(stream), ignore_damage)


def decode_normative(stream: bytes, *, damaged: bool = False) -> Pcm:
    """The installed decoder's output for a vector. Where a vector has two bands, the last one has the audio."""
    with warnings.catch_warnings(action="ignore", category=ringlet.RingletWarning):
        return ringlet.decode(stream, rate=summaries_of(stream)[-1].header.coded_rate, strict=not damaged)[0]


def to_raw(samples: Pcm) -> bytes:
    return samples.astype("<i2").tobytes()


def from_raw(data: bytes) -> Pcm:
    return np.frombuffer(data, "<i2").astype(np.int16)

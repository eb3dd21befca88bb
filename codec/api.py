"""Whole signals and whole files in memory."""

from collections.abc import Mapping
from io import BytesIO

import numpy as np
from numpy.typing import ArrayLike

from ringlet.bitstream.damage import damage_policy
from ringlet.bitstream.reader import read_streams
from ringlet.bitstream.summary import summarise

from .arrays import Floats, Pcm
from .errors import InputError
from .files.cutting import cut_stream
from .files.decoding import decode_stream
from .files.description import FileInfo, describe
from .files.encoding import encode_stream
from .files.seeking import Excerpt
from .pcm.samples import channel_floats, mono
from .settings import Settings


def encode(
    samples: ArrayLike,
    rate: int,
    kbps: float = Settings.kbps,
    *,
    band: str | None = None,
    effort: int = Settings.effort,
    max_bytes: int = Settings.max_bytes,
    constant: bool = Settings.constant,
    dtx: bool = Settings.dtx,
    redundancy: float = Settings.redundancy,
    pitch: str = Settings.pitch,
    tags: Mapping[str, str] | None = None,
    threads: int = 1,
) -> bytes:
    """Encode speech, and return the bytes of a .rlt file.

    Args:
        samples: Integers, or floats within ±1. Several channels are mixed down, with a warning.
        rate: The sample rate in Hz, from 1000 to 768000.
        kbps: The mean rate of the packets in kb/s: 4 to 32 in the narrow band, 6 to 48 in the wide.
        band: "narrow" (coded at 8 kHz) or "wide" (16 kHz). By default narrow if `rate` is 8000 or less.
        effort: How hard the encoder searches, from 1 (fastest) to 4.
        max_bytes: The largest packet to write.
        constant: Hold the rate in every packet, and not just on average.
        dtx: Send next to nothing in pauses, which the decoder fills with comfort noise.
        redundancy: The part of `kbps`, in kb/s, that repeats the start of the previous packet against loss.
        pitch: The pitch estimator, one of `ringlet.pitch.METHODS`.
        tags: Text under the names "title", "artist" and "comment".
        threads: How many threads to encode on. The bytes do not depend on it.

    Raises:
        RingletError: The samples or a setting cannot be used.
    """
    settings = Settings(
        kbps=kbps, effort=effort, max_bytes=max_bytes, constant=constant, dtx=dtx, redundancy=redundancy, pitch=pitch
    )
    signal, channels = _mono_signal(samples)
    return b"".join(encode_stream([signal], rate, settings, band=band, channels=channels, tags=tags, threads=threads))


def decode(
    data: bytes,
    *,
    kbps: float | None = None,
    rate: int | None = None,
    strict: bool = False,
    start: float = 0.0,
    seconds: float | None = None,
    enhance: bool = False,
    top_band: bool = True,
) -> tuple[Pcm, int]:
    """Decode the bytes of a .rlt file, and return int16 samples and their rate.

    Args:
        data: One file, or several joined end to end.
        kbps: Decode as if the file had first been `cut` to this rate.
        rate: The sample rate to return; by default the source's. At the coded rate nothing is resampled.
        strict: Refuse a damaged or truncated file, which is otherwise decoded with a warning.
        start: Where to begin, in seconds. What lies before is not decoded.
        seconds: The most to decode; by default all that follows `start`.
        enhance: Run the learned enhancer. The length and the alignment stay, but the samples are no longer exact.
        top_band: Let the enhancer guess what lay over 8 kHz, if the source's rate and `rate` can hold it.

    Raises:
        RingletError: `data` is not a stream that can be read, or a setting cannot be used.
    """
    source, excerpt = _as_file(data), Excerpt(start, seconds)
    decoding = decode_stream(
        source, kbps=kbps, rate=rate, strict=strict, excerpt=excerpt, enhance=enhance, top_band=top_band
    )
    return np.concatenate([np.zeros(0, np.int16), *decoding.blocks]), decoding.rate


def cut(data: bytes, kbps: float) -> bytes:
    """Lower the mean rate of a .rlt file to `kbps` without re-encoding: each packet becomes a prefix of itself.

    The tags and the length stay. A file that is already at or below `kbps` comes back as it is.

    Raises:
        RingletError: `data` is not a stream that can be read, or `kbps` is below the range of its band.
    """
    return b"".join(cut_stream(_as_file(data), kbps))


def packets(data: bytes) -> list[bytes]:
    """The packets of a .rlt file, one per 20 ms. A packet that was lost or not transmitted is empty.

    Raises:
        RingletError: `data` is not a stream that can be read.
    """
    streams = read_streams(_as_file(data), damage_policy(strict=False))
    return [packet for stream in streams for packet in stream.packets]


def info(data: bytes, *, strict: bool = False) -> FileInfo:
    """What `ringlet info --json` says of a .rlt file, as a dict: its band, length, rate and tags. Nothing is decoded.

    Raises:
        RingletError: `data` is not a stream that can be read, or it is damaged and `strict` is set.
    """
    return describe(summarise(_as_file(data), damage_policy(strict)))


def _mono_signal(samples: ArrayLike) -> tuple[Floats | Pcm, int]:
    """The samples as one channel, and how many they had."""
    if type(samples) is np.ndarray and samples.ndim == 1 and samples.dtype == np.int16:
        return np.ascontiguousarray(samples), 1  # already what the encoder takes
    channels = channel_floats(samples)
    return mono(channels), channels.shape[1]


def _as_file(data: bytes) -> BytesIO:
    try:
        return BytesIO(data if isinstance(data, bytes) else memoryview(data).tobytes())
    except TypeError:
        raise InputError(f"a stream must be the bytes of a .rlt file, not {type(data).__name__}") from None


def warm_up() -> None:
    """Does nothing: the codec is compiled when it is installed, so no frame ever waits for it."""

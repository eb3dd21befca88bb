"""Whole signals and whole files in memory."""

from collections.abc import Iterable, Iterator, Mapping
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
from .files.recording import record_packets
from .files.seeking import Excerpt
from .inspection.fields import Frame
from .mode import FRAME_MS
from .pcm.samples import channel_floats, check_rate, mono
from .settings import Settings, choose_mode


def encode(
    samples: ArrayLike,
    rate: int,
    kbps: float = Settings.kbps,
    *,
    band: str | None = None,
    effort: int = Settings.effort,
    max_bytes: int | None = Settings.max_bytes,
    constant: bool = Settings.constant,
    dtx: bool = Settings.dtx,
    redundancy: float = Settings.redundancy,
    pitch: str = Settings.pitch,
    tags: Mapping[str, str] | None = None,
    threads: int = 1,
    channels: int = 1,
    packet_ms: int = FRAME_MS,
    reach: float | None = None,
    version: int | None = None,
) -> bytes:
    """Encode speech, and return the bytes of a .rlt file.

    Args:
        samples: Integers, or floats within ±1. Unless `channels` is 2, several are mixed down, with a warning.
        rate: The sample rate in Hz, from 1000 to 768000.
        kbps: The mean rate of the packets in kb/s: 4 to 32 in the narrow band, 6 to 48 in the wide (from 4 in format
            2), and 10 to 64 in the full. For two channels those limits are doubled.
        band: "narrow" (coded at 8 kHz), "wide" (16 kHz) or "full" (48 kHz, and sound up to 20). By default it is
            narrow if `rate` is 8000 or less, and otherwise wide.
        effort: How hard the encoder searches, from 1 (fastest) to 4.
        max_bytes: The largest packet to write.
        constant: Hold the rate in every packet, and not just on average.
        dtx: Send next to nothing in pauses, which the decoder fills with comfort noise.
        redundancy: The part of `kbps`, in kb/s, that repeats the start of earlier packets against loss.
        pitch: The pitch estimator, one of `ringlet.pitch.METHODS`.
        tags: Text under any names, such as "title" or "album". "CHAPTER001" and "CHAPTER001NAME" make a chapter.
        threads: How many threads to encode on. The bytes do not depend on it.
        channels: How many to code, 1 or 2.
        packet_ms: How long a packet lasts: 20 to 120, in steps of 20.
        reach: How far back the redundancy may go, in seconds, up to 1. By default it goes one packet back.
        version: The format. By default it is 1, unless the full band, two channels, longer packets or a reach need 2.

    Raises:
        RingletError: The samples or a setting cannot be used.
    """
    settings = Settings(kbps, effort, max_bytes, constant, dtx, redundancy, pitch, reach)
    mode = choose_mode(check_rate(rate), band, channels, packet_ms, version, reach)
    signal, had = (_mono_signal if mode.channels == 1 else _stereo_signal)(samples)
    return b"".join(encode_stream([signal], rate, settings, mode, source_channels=had, tags=tags, threads=threads))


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
    """Decode the bytes of a .rlt file, and return int16 samples and their rate. Two channels come as columns.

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
    return np.concatenate([np.zeros((0, *decoding.shape), np.int16), *decoding.blocks]), decoding.rate


def cut(
    data: bytes,
    kbps: float | None = None,
    *,
    top_band: bool = True,
    redundancy: bool = True,
    start: float | None = None,
    seconds: float | None = None,
) -> bytes:
    """Trim a .rlt file, or lower its mean rate, without re-encoding. The tags stay, and chapters move with the audio.

    Args:
        data: One file, or several joined end to end.
        kbps: Cut each packet to a prefix of itself, for this rate. A file at or below it comes back as it is.
        top_band: If False, first take the top band out of every packet.
        redundancy: If False, first take the redundancy out of every packet.
        start: Drop what lies before this many seconds: exactly in format 2, and in format 1 up to the frame it is in.
        seconds: The most to keep from `start` on.

    Raises:
        RingletError: `data` is not a stream that can be read, `kbps` is below the range of its band, or `start` is
            past its end.
    """
    excerpt = Excerpt.if_given(start, seconds)
    return b"".join(cut_stream(_as_file(data), kbps, top_band=top_band, redundancy=redundancy, excerpt=excerpt))


def packets(data: bytes) -> list[bytes]:
    """The packets of a .rlt file, in order. A packet that was lost or not transmitted is empty.

    Raises:
        RingletError: `data` is not a stream that can be read.
    """
    streams = read_streams(_as_file(data), damage_policy(strict=False))
    return [packet for stream in streams for packet in stream.packets]


def from_packets(
    packets: Iterable[bytes | None],
    rate: int,
    *,
    band: str | None = None,
    channels: int = 1,
    packet_ms: int = FRAME_MS,
    version: int | None = None,
    samples: int | None = None,
    tags: Mapping[str, str] | None = None,
) -> bytes:
    """The bytes of a .rlt file that holds these packets as they are: the inverse of `packets`.

    Args:
        packets: In order, with None or an empty one for each that was lost or not transmitted.
        rate: The sample rate that the file decodes to by default.
        band, channels, packet_ms, version: As the `Encoder` was given them. For format 2, `version=2` is enough: its
            packets say the rest themselves, and where that changes, a new stream is joined on.
        samples: The exact length, if the last packet is only partly used.
        tags: As for `encode`.

    Raises:
        RingletError: A packet is not bytes, or a setting cannot be used.
    """
    rate = check_rate(rate)
    mode = choose_mode(rate, band, channels, packet_ms, version)
    return record_packets(packets, rate, mode, finds_top=band is None, samples=samples, tags=tags)


def info(data: bytes, *, strict: bool = False) -> FileInfo:
    """What `ringlet info --json` says of a .rlt file, as a dict: its band, length, rate and tags. Nothing is decoded.

    Raises:
        RingletError: `data` is not a stream that can be read, or it is damaged and `strict` is set.
    """
    return describe(summarise(_as_file(data), damage_policy(strict)))


def frames(data: bytes, *, start: float = 0.0, seconds: float | None = None, strict: bool = False) -> Iterator[Frame]:
    """Each 20 ms frame of a .rlt file, with its kind, level, envelope, pitch and atoms. Stereo has two at each time.

    They are read one by one as they are asked for, and nothing is decoded.

    Args:
        data: One file, or several joined end to end.
        start: Begin with the frame that is heard at this time, in seconds.
        seconds: Stop after the frames that are heard within so long; by default at the end.
        strict: Refuse a damaged or truncated file, which is otherwise read with a warning.

    Raises:
        RingletError: `data` is not a stream that can be read, or `start` lies past its end.
    """
    from .inspection.files import read_frames

    return read_frames(_as_file(data), Excerpt(start, seconds), strict=strict)


def _mono_signal(samples: ArrayLike) -> tuple[Floats | Pcm, int]:
    """The samples as one channel, and how many they had."""
    if type(samples) is np.ndarray and samples.ndim == 1 and samples.dtype == np.int16:
        return np.ascontiguousarray(samples), 1  # already what the encoder takes
    channels = channel_floats(samples)
    advice = ": channels=2 keeps left and right apart" if channels.shape[1] == 2 else ""
    return mono(channels, advice), channels.shape[1]


def _stereo_signal(samples: ArrayLike) -> tuple[Floats, int]:
    """The samples as two channels, and how many they had."""
    channels = channel_floats(samples)
    if channels.shape[1] > 2:
        raise InputError(f"stereo is coded from one or two channels, not from {channels.shape[1]}: mix them first")
    return np.broadcast_to(channels, (len(channels), 2)), channels.shape[1]


def _as_file(data: bytes) -> BytesIO:
    try:
        return BytesIO(data if isinstance(data, bytes) else memoryview(data).tobytes())
    except TypeError:
        raise InputError(f"a stream must be the bytes of a .rlt file, not {type(data).__name__}") from None


def warm_up() -> None:
    """Does nothing: the codec is compiled when it is installed, so no frame ever waits for it."""

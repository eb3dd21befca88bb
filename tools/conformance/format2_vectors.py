"""The recipes for format 2's decoder vectors that an encoder has a hand in."""

from collections.abc import Callable, Container
from functools import partial
from typing import Any

import numpy as np

import ringlet
from ringlet.arrays import Pcm
from ringlet.mode import CODED_RATES, Mode

from . import signals
from .format2_corners import corner_recipes
from .streams import stream_in, summaries_of


def _encode(band: str, samples: Pcm, kbps: float, **options: Any) -> bytes:
    return ringlet.encode(samples, CODED_RATES[band], kbps, band=band, channels=samples.ndim, version=2, **options)


def _speech(band: str, kbps: float, seconds: float, **options: Any) -> bytes:
    return _encode(band, signals.speech(CODED_RATES[band], 0.2, seconds), kbps, **options)


def _stereo(band: str, kbps: float, seconds: float, **options: Any) -> bytes:
    return _encode(band, signals.moving_talkers(CODED_RATES[band], seconds), kbps, **options)


def _dtx(band: str, kbps: float, **options: Any) -> bytes:
    return _encode(band, signals.speech_with_pause(CODED_RATES[band]), kbps, dtx=True, **options)


def _full_scale() -> bytes:
    return _encode("full", signals.full_scale(48000)[::2], 48)


def _losing(lost: Container[int], make: Callable[[], bytes]) -> bytes:
    stream = make()
    packets = [b"" if index in lost else packet for index, packet in enumerate(ringlet.packets(stream))]
    return stream_in(summaries_of(stream)[0].header.mode, packets)


def _cuts(make: Callable[[], bytes]) -> bytes:
    """Prefixes of the last packet but one."""
    stream = make()
    packet = ringlet.packets(stream)[-2]
    return stream_in(summaries_of(stream)[0].header.mode, [packet[:end] for end in range(len(packet) + 1)])


def _skip() -> bytes:
    return stream_in(Mode("wide", 2, 2, 2), ringlet.packets(_stereo("wide", 24, 0.1, packet_ms=40)), skip=777)


def _first_frame() -> bytes:
    """The first channel's frame number wraps inside the second packet, after the skip."""
    packets = ringlet.packets(_stereo("full", 32, 0.11, packet_ms=40))
    return stream_in(Mode("full", 2, 2, 2), packets, skip=1234, first_frame=65533)


def _source_44100() -> bytes:
    """The skip and the length are both rounded up. It is silence, so that a decoder may also resample it."""
    return ringlet.encode(np.zeros(2000, np.int16), 44100, band="full")


def _joined() -> bytes:
    old = ringlet.encode(signals.speech(16000, 4.0, 0.07), 16000)
    return old + _speech("wide", 12, 0.13, packet_ms=60) + _speech("wide", 12, 0.05) + old


def _damaged() -> bytes:
    """The second of its pages of audio is missing, and the file ends inside the third."""
    pages = _speech("narrow", 8, 2.7, packet_ms=120, redundancy=3, reach=0.5).split(b"OggS")
    return b"OggS".join([*pages[:4], pages[5][:-40]])


def _long() -> bytes:
    """Speech where the second channel's frame number wraps. The silence before it is skipped."""
    packets, silent = ringlet.packets(_stereo("narrow", 12, 0.36, packet_ms=120)), 32768 // 6 - 1
    return stream_in(Mode("narrow", 2, 2, 6), [b""] * silent + packets, skip=silent * 960)


def _other_layouts(band: str) -> bytes:
    """Packets in other layouts count as lost, but a top band may come and go."""
    others = [_speech(other, 16, 0.12) for other in CODED_RATES]
    others += [_speech(band, 16, 0.12, packet_ms=40), _stereo(band, 24, 0.12)]
    packets = ringlet.packets(_speech(band, 16, 0.34))
    packets[2::3] = [ringlet.packets(other)[2] for other in others] + packets[17::3]
    return stream_in(Mode(band, 2), packets)


_BURSTS = {0, 4, 8, 9, *range(13, 18), 21, 23, *range(27, 39), 44, 49}
RECIPES: dict[str, Callable[[], bytes]] = {
    "speech-narrow": partial(_speech, "narrow", 8, 0.5),
    "speech-wide": partial(_speech, "wide", 12, 0.5),
    "speech-10k-full": partial(_speech, "full", 10, 0.3),
    "speech-64k-full": partial(_speech, "full", 64, 0.3, packet_ms=40),
    "empty-full": partial(_speech, "full", 16, 0),
    **{f"packets-{ms}ms-narrow": partial(_speech, "narrow", 6, 0.5, packet_ms=ms) for ms in (40, 80, 120)},
    **{f"packets-{ms}ms-wide": partial(_speech, "wide", 9, 0.5, packet_ms=ms) for ms in (60, 100)},
    "stereo-narrow": partial(_stereo, "narrow", 16, 0.8),
    "stereo-wide": partial(_stereo, "wide", 96, 0.48, packet_ms=120),
    "stereo-full": partial(_stereo, "full", 40, 0.35, packet_ms=60),
    "constant-wide": partial(_speech, "wide", 16, 0.3, constant=True, redundancy=5, reach=0.1),
    "full-scale-full": _full_scale,
    "dtx-narrow": partial(_dtx, "narrow", 8, packet_ms=60),
    "dtx-full": partial(_dtx, "full", 16),
    "loss-full": partial(_losing, {0, 3, 6, 7, *range(10, 22)}, partial(_speech, "full", 20, 0.48)),
    "loss-stereo-narrow": partial(_losing, {1, 4, 5, 8}, partial(_stereo, "narrow", 16, 0.8, packet_ms=80)),
    "bursts-narrow": partial(_losing, _BURSTS, partial(_speech, "narrow", 20, 1.4, redundancy=10, reach=0.4)),
    "bursts-full": partial(_losing, {1, 3, 4}, partial(_speech, "full", 32, 0.3, packet_ms=40, redundancy=14, reach=1)),
    "cuts-stereo-narrow": partial(_cuts, partial(_stereo, "narrow", 12, 0.16, packet_ms=40)),
    "cuts-full": partial(_cuts, partial(_speech, "full", 24, 0.14, constant=True)),
    "skip-wide": _skip,
    "first-frame-full": _first_frame,
    "source-44100-full": _source_44100,
    "joined-wide": _joined,
    "damaged-narrow": _damaged,
    "long-narrow": _long,
    **{f"other-layouts-{band}": partial(_other_layouts, band) for band in ("wide", "full")},
    **corner_recipes(),
}

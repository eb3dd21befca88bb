"""What a benchmark asks of a codec; Ringlet in that form; and what a network can do to any codec."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

import ringlet
from ringlet.arrays import Pcm
from ringlet.files.packet_loss import Loss
from ringlet.format.limits import FRAMES_PER_SECOND
from ringlet.mode import FRAME_MS
from ringlet.pcm.samples import to_pcm
from ringlet.settings import DEFAULT_EFFORT, DEFAULT_KBPS

from .measures import align

REDUNDANCY_SHARE = 0.35


@dataclass(frozen=True)
class Codec(ABC):
    """One codec at one sample rate and one setting of its bit rate."""

    rate: int
    kbps: float = DEFAULT_KBPS

    name: ClassVar[str]
    title: ClassVar[str]
    fec: ClassVar[bool] = False
    """Whether it spends a part of its rate on repairing lost packets."""

    @property
    def label(self) -> str:
        """What a table or a picture calls it."""
        return self.title

    @abstractmethod
    def encode(self, samples: Pcm) -> list[bytes]: ...

    @abstractmethod
    def decode(self, stream: list[bytes]) -> Pcm:
        """The speech, still with the codec's delay."""

    def payload_bytes(self, stream: list[bytes]) -> float:
        """The size of `stream` without any container or frame header."""
        return sum(map(len, stream))


@dataclass(frozen=True)
class ConcealingCodec(Codec):
    """A codec whose stream is a list of packets, and which decodes None as a lost packet."""

    @abstractmethod
    def decode(self, stream: Sequence[bytes | None]) -> Pcm: ...


@dataclass(frozen=True)
class Ringlet(Codec):
    effort: int = DEFAULT_EFFORT
    band: str | None = field(default=None, kw_only=True)

    enhance: ClassVar[bool] = False


@dataclass(frozen=True)
class RingletFile(Ringlet):
    """Ringlet as `ringlet encode` runs it, looking seconds ahead. The stream's one item is the file."""

    packet_ms: int = field(default=FRAME_MS, kw_only=True)

    name = "ringlet"
    title = "Ringlet"

    def encode(self, samples: Pcm) -> list[bytes]:
        return [
            ringlet.encode(samples, self.rate, self.kbps, band=self.band, effort=self.effort, packet_ms=self.packet_ms)
        ]

    def decode(self, stream: list[bytes]) -> Pcm:
        return ringlet.decode(stream[0], enhance=self.enhance)[0]

    def payload_bytes(self, stream: list[bytes]) -> float:
        return sum(map(len, ringlet.packets(stream[0])))


class RingletEnhanced(RingletFile):
    name = "ringlet-enhanced"
    title = "Ringlet, enhanced"
    enhance = True


@dataclass(frozen=True)
class RingletCut(RingletFile):
    """Ringlet encoded at `cut_from` and then cut."""

    cut_from: float = 32

    name = "ringlet-cut"
    title = "Ringlet, cut"

    def encode(self, samples: Pcm) -> list[bytes]:
        [whole] = RingletFile.encode(replace(self, kbps=self.cut_from), samples)
        return [ringlet.cut(whole, kbps=self.kbps)]


@dataclass(frozen=True)
class RingletLive(Ringlet, ConcealingCodec):
    """Ringlet as a call runs it, frame by frame."""

    redundancy_share: float = 0
    """Of `kbps`."""
    reach: float | None = None
    """In seconds. The decoder waits as long for the packets after a lost one."""

    name = "ringlet-live"
    title = "Ringlet, live"

    def encode(self, samples: Pcm) -> list[bytes]:
        redundancy = self.redundancy_share * self.kbps
        encoder = ringlet.Encoder(
            self.rate, self.kbps, band=self.band, effort=self.effort, redundancy=redundancy, reach=self.reach
        )
        return [encoder.encode(frame) for frame in whole_frames(samples, self.rate // FRAMES_PER_SECOND)]

    def decode(self, stream: Sequence[bytes | None]) -> Pcm:
        decoder = ringlet.Decoder(self.rate, band=self.band, enhance=self.enhance, version=2 if self.reach else None)
        wait = max(round((self.reach or 0) * FRAMES_PER_SECOND), 1)
        return np.concatenate(
            [
                decoder.decode(None, following=stream[after : after + wait])
                if packet is None
                else decoder.decode(packet)
                for after, packet in enumerate(stream, 1)
            ]
        )


class RingletLiveEnhanced(RingletLive):
    name = "ringlet-live-enhanced"
    title = "Ringlet, live, enhanced"
    enhance = True


@dataclass(frozen=True)
class RingletRedundant(RingletLive):
    redundancy_share: float = REDUNDANCY_SHARE

    name = "ringlet-redundant"
    title = "Ringlet, redundant"
    fec = True


class RingletRedundantEnhanced(RingletRedundant):
    name = "ringlet-redundant-enhanced"
    title = "Ringlet, redundant, enhanced"
    enhance = True


RINGLETS: dict[str, type[Ringlet]] = {
    kind.name: kind
    for kind in (
        RingletFile,
        RingletEnhanced,
        RingletCut,
        RingletLive,
        RingletLiveEnhanced,
        RingletRedundant,
        RingletRedundantEnhanced,
    )
}


def whole_frames(samples: Pcm, size: int) -> Pcm:
    """A copy of `samples` with a frame to a row, the last filled up with silence."""
    return np.pad(samples, (0, -len(samples) % size)).reshape(-1, size)


def lose_packets(stream: Sequence[bytes], share: float, burst: float = 1) -> list[bytes | None]:
    """`stream` after losses in runs of `burst` on average. Streams of one length lose the same packets."""
    pattern = Loss(100 * share, burst, seed=len(stream)).pattern()
    return [None if next(pattern) else packet for packet in stream]


def recode(codec: Codec, samples: Pcm, times: int) -> Pcm:
    """`samples` after that many round trips. Each delays them by 7 ms more, as frames seldom line up between hops."""
    speech = samples
    for trip in range(1, times + 1):
        decoded = align(samples, codec.decode(codec.encode(speech)), codec.rate)
        speech = to_pcm(np.pad(decoded, (trip * 7 * codec.rate // 1000, 0)))
    return speech

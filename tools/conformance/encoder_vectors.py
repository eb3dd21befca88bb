"""The encoder vectors: stored inputs, the settings to code them with, and the bytes that this encoder gives."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import partial

import ringlet
from ringlet.arrays import Pcm
from ringlet.format.limits import FRAMES_PER_SECOND
from ringlet.mode import FRAME_MS, Mode
from ringlet.settings import BAND_RATES, Settings

from . import signals
from .folder import Folder
from .streams import from_raw, stream_in, to_raw

_INPUTS: dict[str, Callable[[int], Pcm]] = {
    "speech": partial(signals.speech, start=0.3, seconds=5.0),
    "phrase": partial(signals.speech, start=0.3, seconds=0.6),
    "stereo": partial(signals.moving_talkers, seconds=0.48),
    "pause": signals.speech_with_pause,
    "full-scale": signals.full_scale,
}


@dataclass(frozen=True)
class Case:
    band: str
    signal: str
    settings: Settings
    length: int | None = None
    """How many samples of the signal to take, if not all."""
    streaming: bool = False
    version: int = 1
    channels: int = 1
    packet_ms: int = FRAME_MS

    @property
    def mode(self) -> Mode:
        return Mode(self.band, self.version, self.channels, self.packet_ms // FRAME_MS)

    @property
    def input_name(self) -> str:
        return f"input-{self.signal}-{self.band}.raw"

    def encode(self, folder: Folder, threads: int = 1) -> bytes:
        rate, columns = self.mode.coded_rate, (self.channels,) if self.channels > 1 else ()
        samples = from_raw(folder.read(self.input_name)).reshape(-1, *columns)[: self.length]
        options = asdict(self.settings)
        options |= {"band": self.band, "version": self.version, "channels": self.channels, "packet_ms": self.packet_ms}
        if not self.streaming:
            return ringlet.encode(samples, rate, **options, threads=threads)
        encoder = ringlet.Encoder(rate, **options)
        frames = samples.reshape(-1, self.mode.samples_in_packet(rate), *columns)
        return stream_in(self.mode, [encoder.encode(frame) for frame in frames])


def renew_encoder_vectors(folder: Folder, version: int = 1) -> Iterator[str]:
    """Code every case again, and yield the names. An input is made only if the folder has no trace of it."""
    for name, case in CASES_BY_VERSION[version].items():
        if not folder.knows(case.input_name):
            folder.write(case.input_name, to_raw(_INPUTS[case.signal](case.mode.coded_rate)))
        folder.write(f"{name}.rlt", case.encode(folder), force=True)
        yield name


def _cases_of(band: str, second: int) -> dict[str, Case]:
    return {
        "length-3-frames": Case(band, "speech", Settings(), 3 * second // FRAMES_PER_SECOND - 1),
        "speech-6k": Case(band, "speech", Settings(6)),
        "speech-12k": Case(band, "speech", Settings(12)),
        "speech-32k": Case(band, "speech", Settings(32)),
        **{f"effort-{effort}": Case(band, "speech", Settings(effort=effort), second) for effort in (1, 3, 4)},
        "constant": Case(band, "speech", Settings(constant=True), second),
        "capped": Case(band, "speech", Settings(max_bytes=34), second),
        "redundancy": Case(band, "speech", Settings(16, redundancy=6), second),
        "streaming": Case(band, "speech", Settings(), 2 * second, streaming=True),
        "dtx": Case(band, "pause", Settings(dtx=True)),
        "full-scale": Case(band, "full-scale", Settings(24)),
    }


CASES = {f"{name}-{band}": case for band, rate in BAND_RATES.items() for name, case in _cases_of(band, rate).items()}
_FORMAT_2_CASES = {
    "packets-120ms-narrow": Case("narrow", "phrase", Settings(6), version=2, packet_ms=120),
    "dtx-narrow": Case("narrow", "pause", Settings(8, dtx=True), version=2, packet_ms=40),
    "reach-wide": Case("wide", "phrase", Settings(24, redundancy=10, reach=0.3), version=2),
    "stereo-wide": Case("wide", "stereo", Settings(24), version=2, channels=2),
    "stereo-streaming-wide": Case("wide", "stereo", Settings(24), streaming=True, version=2, channels=2, packet_ms=60),
    "speech-full": Case("full", "phrase", Settings(24), version=2),
    "constant-full": Case("full", "phrase", Settings(32, constant=True, redundancy=8), streaming=True, version=2),
}
CASES_BY_VERSION = {1: CASES, 2: _FORMAT_2_CASES}

"""The encoder vectors: stored inputs, the settings to code them with, and the bytes that this encoder gives."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import partial

import ringlet
from ringlet.arrays import Pcm
from ringlet.format.limits import FRAMES_PER_SECOND
from ringlet.settings import BAND_RATES, Settings

from . import signals
from .folder import Folder
from .streams import from_raw, stream_of, to_raw

_INPUTS: dict[str, Callable[[int], Pcm]] = {
    "speech": partial(signals.speech, start=0.3, seconds=5.0),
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

    @property
    def input_name(self) -> str:
        return f"input-{self.signal}-{self.band}.raw"

    def encode(self, folder: Folder, threads: int = 1) -> bytes:
        rate, samples = BAND_RATES[self.band], from_raw(folder.read(self.input_name))[: self.length]
        if not self.streaming:
            return ringlet.encode(samples, rate, **asdict(self.settings), threads=threads)
        encoder = ringlet.Encoder(rate, **asdict(self.settings))
        return stream_of([encoder.encode(frame) for frame in samples.reshape(-1, rate // FRAMES_PER_SECOND)], rate)


def renew_encoder_vectors(folder: Folder) -> Iterator[str]:
    """Code every case again, and yield the names. An input is made only if the folder has no trace of it."""
    for name, case in CASES.items():
        if not folder.knows(case.input_name):
            folder.write(case.input_name, to_raw(_INPUTS[case.signal](BAND_RATES[case.band])))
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

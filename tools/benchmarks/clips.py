"""A folder of speech as the benchmarks use it: mono, at one sample rate and one level."""

import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soxr

from ringlet.arrays import Floats, Pcm
from ringlet.errors import InputError, RingletError, RingletWarning

from ..audio.reader import open_audio
from ..audio.signatures import AUDIO_SUFFIXES

SPEECH_LEVEL_DBFS = -26.0
HIGHEST_PEAK = 0.98


@dataclass(frozen=True)
class Clip:
    name: str
    """The file's path inside its folder."""
    samples: Pcm
    rate: int

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate


def load_clips(folder: Path, rate: int, *, pattern: str = "*", every: int = 1) -> list[Clip]:
    """Every `every`th audio file under `folder` whose name fits `pattern`. Unusable files get a warning."""
    return _some(list(_usable_clips(audio_files(folder, pattern)[::every], folder, rate)), folder)


def sample_clips(folder: Path, rate: int, most: int) -> list[Clip]:
    """Up to `most` clips, spread evenly over the folder. An unusable file gives way to the next that can be used."""
    paths = audio_files(folder)
    groups = (paths[len(paths) * part // most : len(paths) * (part + 1) // most] for part in range(most))
    turns = deque(_usable_clips(group, folder, rate) for group in groups)
    clips: list[Clip] = []
    while turns and len(clips) < most:
        group = turns.popleft()
        if clip := next(group, None):
            clips.append(clip)
            turns.append(group)
    return _some(sorted(clips, key=lambda clip: Path(clip.name)), folder)


def audio_files(folder: Path, pattern: str = "*") -> list[Path]:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    return sorted(path for path in folder.rglob(pattern) if path.suffix.lower() in AUDIO_SUFFIXES and path.is_file())


def at_level(samples: Floats | Pcm, dbfs: float = SPEECH_LEVEL_DBFS) -> Pcm:
    """`samples`, which are not all zero, with their RMS at `dbfs`, or as near as their peak allows."""
    unit_peak = samples / np.abs(samples.astype(np.float64)).max()
    gain = min(10 ** (dbfs / 20) / np.sqrt(np.mean(unit_peak**2)), HIGHEST_PEAK)
    return np.rint(unit_peak * gain * 32768).astype(np.int16)


def _usable_clips(paths: Iterable[Path], folder: Path, rate: int) -> Iterator[Clip]:
    for path in paths:
        try:
            yield Clip(path.relative_to(folder).as_posix(), _read(path, rate), rate)
        except RingletError as error:
            warnings.warn(f"left out: {error}", RingletWarning, stacklevel=1)


def _some(clips: list[Clip], folder: Path) -> list[Clip]:
    if not clips:
        raise InputError(f"{folder} holds no usable audio")
    return clips


def _read(path: Path, rate: int) -> Pcm:
    with open_audio(path) as audio:
        samples = audio.read() if audio.rate == rate else soxr.resample(audio.read(), audio.rate, rate)
    if audio.rate < rate:
        message = f"{path} is sampled at {audio.rate} Hz, so it fills only part of the band that is coded at {rate} Hz"
        warnings.warn(message, RingletWarning, stacklevel=1)
    if not samples.any():
        raise InputError(f"{path} is silent")
    return at_level(samples)

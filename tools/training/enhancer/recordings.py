"""Many kinds of recording from a few clean clips: other voices, rooms, noises, microphones and levels."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr
from scipy.signal import butter, fftconvolve, sosfilt

from ringlet.arrays import Floats
from ringlet.errors import InputError

RATE = 32000
_SECONDS = 6
_SUFFIXES = ".flac", ".wav"


@dataclass(frozen=True)
class Recording:
    samples: Floats
    """At RATE, within ±1."""
    has_top: bool
    """Whether what lies over 8 kHz is real, and so can be learned from."""


class Studio:
    """Draws recordings at random from folders of speech."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self._paths = sorted(path for folder in folders for path in folder.rglob("*") if path.suffix in _SUFFIXES)
        if not self._paths:
            raise InputError(f"no WAV or FLAC files in {', '.join(map(str, folders))}")
        clips = [soundfile.info(path) for path in self._paths]
        # Files are named source_speaker_…, and a speaker's weight grows only as the root of their seconds.
        speakers = ["_".join(path.stem.split("_")[:2]) for path in self._paths]
        seconds: Counter[str] = Counter()
        for speaker, clip in zip(speakers, clips, strict=True):
            seconds[speaker] += clip.duration
        weights = [
            clip.duration / seconds[speaker] ** 0.5 * (3 if clip.samplerate >= RATE else 1)
            for speaker, clip in zip(speakers, clips, strict=True)
        ]
        self._chances = np.array(weights) / sum(weights)

    def record(self, random: np.random.Generator) -> Recording:
        speech, has_top = self._voice(random)
        if random.random() < 0.12:
            speech = _in_a_room(speech, random)
        if random.random() < 0.2:
            is_babble = random.random() < 0.25
            noise = self._babble(len(speech), random) if is_babble else _noise(len(speech), random)
            speech = speech + noise * _rms(speech) / _rms(noise) * _from_db(-random.uniform(8, 40))
            has_top = has_top and not is_babble
        if random.random() < 0.5:
            speech = _equalised(speech, 3, random)
        if random.random() < 0.07:
            speech = _band_limited(speech, random)
        level = random.uniform(-50, -32) if random.random() < 0.12 else random.uniform(-32, -16)
        return Recording(speech * min(_from_db(level) / _rms(speech), 0.98 / (np.abs(speech).max() + 1e-9)), has_top)

    def _voice(self, random: np.random.Generator) -> tuple[Floats, bool]:
        """A stretch of a clip, often played faster or slower, and half the time upside down."""
        samples, rate = soundfile.read(self._paths[random.choice(len(self._paths), p=self._chances)], always_2d=True)
        start = random.integers(max(len(samples) - _SECONDS * rate, 0) + 1)
        speed = 1.0 if random.random() < 0.4 else np.exp(random.uniform(-0.15 if rate >= RATE else -0.06, 0.18))
        speed *= 1.4 if random.random() < 0.04 else 1
        voice = soxr.resample(samples[start : start + _SECONDS * rate].mean(1), round(rate * speed, -2), RATE)
        return voice * random.choice([-1, 1]), rate >= RATE

    def _babble(self, length: int, random: np.random.Generator) -> Floats:
        voices = (np.resize(self._voice(random)[0], length) for _ in range(random.integers(2, 6)))
        return np.sum([voice / _rms(voice) for voice in voices], axis=0)


def _in_a_room(speech: Floats, random: np.random.Generator) -> Floats:
    seconds = random.uniform(0.15, 0.8)  # to fall by 60 dB
    times = np.arange(int(seconds * RATE)) / RATE
    tail = _noise(len(times), random, steepest=0.4) * _from_db(-60 * times / seconds) * (times > 0.003)
    response = tail / np.linalg.norm(tail) * _from_db(-random.uniform(-2, 15))
    response[0] = 1
    return fftconvolve(speech, response)[: len(speech)]


def _noise(length: int, random: np.random.Generator, steepest: float = 1.0) -> Floats:
    """From white to brown, with bumps."""
    spectrum = np.fft.rfft(random.standard_normal(1 << length.bit_length()))
    slope = (np.linspace(0, RATE / 2, len(spectrum)) + 100) ** -random.uniform(0, steepest)
    return _equalised(np.fft.irfft(spectrum * slope)[:length], 4 * steepest, random)


def _equalised(signal: Floats, spread_db: float, random: np.random.Generator) -> Floats:
    knots = np.geomspace(60, RATE / 2, 8)
    curve = np.interp(np.fft.rfftfreq(512, 1 / RATE), knots, random.normal(0, spread_db, len(knots)))
    return fftconvolve(signal, np.fft.fftshift(np.fft.irfft(_from_db(curve))) * np.hanning(512), "same")


def _band_limited(speech: Floats, random: np.random.Generator) -> Floats:
    """As from a telephone, or a microphone that is little better."""
    rate = 8000 if random.random() < 0.6 else 1000 * random.integers(9, 14)
    speech = sosfilt(butter(2, random.uniform(60, 300), "highpass", fs=RATE, output="sos"), speech)
    return soxr.resample(soxr.resample(speech, RATE, rate), rate, RATE)


def _rms(signal: Floats) -> float:
    return float(np.sqrt(np.mean(signal**2))) + 1e-9


def _from_db(decibels: float | Floats) -> Floats:
    return np.power(10.0, np.divide(decibels, 20))

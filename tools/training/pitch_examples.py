"""What the default pitch estimator learns from: labelled speech made harder, and synthetic notes of known F0."""

from collections.abc import Iterator

import numpy as np
import soxr
from numpy.random import Generator
from scipy.signal import butter, lfilter, sosfiltfilt

from ringlet.arrays import Floats
from ringlet.pitch.causal import PAST_SECONDS
from ringlet.pitch.frames import HOP, LONGEST, RATE, SHORTEST, frame_centres, smooth

from ..benchmarks.pitch import LabelledClip, f0_at

Example = tuple[Floats, Floats]
"""A narrowband signal, and the F0 of each of its frames."""

_SPEEDS = (0.8, 1, 1, 1, 1, 1.25, 1.6, 2.2)
_NOTES_SECONDS = 1.5


def examples(clips: list[LabelledClip], random: Generator) -> Iterator[Example]:
    """For each clip, two variations of it and some notes, each followed by excerpts such as the encoder sees."""
    for clip in clips:
        for signal, f0 in (_at_random_speed(clip, random), _at_random_speed(clip, random), _notes(random)):
            degraded = _degrade(signal, random)
            yield degraded, f0
            frames = round(PAST_SECONDS * RATE / HOP)
            for first in range(0, len(f0) - frames, 8 * frames):
                yield degraded[first * HOP : (first + frames) * HOP], f0[first : first + frames]


def _at_random_speed(clip: LabelledClip, random: Generator) -> Example:
    speed = random.choice(_SPEEDS)
    signal = soxr.resample(clip.samples, clip.rate * speed, RATE)
    return signal, speed * f0_at(frame_centres(signal) / RATE * speed, clip.times, clip.f0)


def _notes(random: Generator) -> Example:
    """One or several notes with vibrato, over the whole range of F0, from a pure tone to a buzz through a formant."""
    length, count = int(_NOTES_SECONDS * RATE), random.choice([1, 1, 4, 8])
    note = np.arange(length) * count // length
    lowest, highest = np.log2(RATE / LONGEST), np.log2(RATE / SHORTEST)
    octaves = smooth((random.uniform(lowest, highest) + random.uniform(-0.7, 0.7, count))[note], 40)
    octaves += random.choice([0, 0.02, 0.06]) * np.sin(2 * np.pi * 6 * np.arange(length) / RATE)
    f0 = 2 ** octaves.clip(lowest, highest)
    harmonics = np.arange(1, RATE / 2 / f0.max())
    gains = harmonics ** -random.choice([0.0, 1, 1, 2, 9]) * 10 ** random.normal(0, 0.2, len(harmonics))
    gains *= 1 + random.choice([0, 5]) / (1 + ((harmonics * f0.mean() - random.uniform(300, 900)) / 100) ** 2)
    phases = np.outer(2 * np.pi * f0.cumsum() / RATE, harmonics) + random.uniform(0, 2 * np.pi, len(harmonics))
    sounding = (random.random(count) < 0.75)[note]
    tone = np.cos(phases) @ gains / np.linalg.norm(gains) * smooth(1.0 * sounding, 20)
    return 0.1 * tone + _noise(length, random) * 10 ** random.uniform(-4, -2), (f0 * sounding)[::HOP]


def _degrade(signal: Floats, random: Generator) -> Floats:
    """Sometimes takes away the bass, as a telephone does, and mostly adds noise."""
    if random.random() < 0.3:
        high_pass = butter(random.integers(1, 4), random.uniform(100, 350), "highpass", fs=RATE, output="sos")
        signal = sosfiltfilt(high_pass, signal)
    if random.random() < 0.65:
        signal = signal + _noise(len(signal), random) * signal.std() * 10 ** (-random.uniform(0, 30) / 20)
    return signal


def _noise(length: int, random: Generator) -> Floats:
    """From white to a rumble, with unit power."""
    noise = lfilter([1], [1, -random.choice([0, 0, 0, 0.7, 0.95, 0.995])], random.normal(size=length))
    return noise / noise.std()

"""The pitch-adaptive window of the model `partials` against fixed ones: SNR of the sinusoids, in dB."""

import argparse
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ringlet import pitch
from ringlet.arrays import Floats
from ringlet.models.sinusoidal import partials
from ringlet.pcm.samples import mono_floats

from .arguments import errors_as_one_line
from .clips import Clip, load_clips
from .distortion import snr
from .markdown import markdown_table

RATE = 16000
WINDOWS = {"4.5 periods": None} | {f"{length} ms": length / 1000 for length in (15, 20, 30, 40, 60)}
SUNG_PITCHES = (80, 160, 320, 640)
_HIGH_VOICE_HZ = 160


def window_table(clips: Sequence[Clip]) -> str:
    """Speech is scored against itself, and each synthetic note against the note without its noise."""
    trials: dict[str, list[tuple[Floats, Floats]]] = {}
    for clip in clips:
        speech = mono_floats(clip.samples)
        speech -= speech.mean()
        f0 = pitch.track(speech, RATE)[1]
        if f0.any():
            group = "High voices" if np.median(f0[f0 > 0]) >= _HIGH_VOICE_HZ else "Low voices"
            trials.setdefault(group, []).append((speech, speech))
    trials = dict(sorted(trials.items(), reverse=True)) | {f"{f0} Hz": [_noisy_note(f0)] for f0 in SUNG_PITCHES}
    rows = [
        [name, *(f"{np.mean([_snr(*trial, seconds) for trial in group]):.1f}" for group in trials.values())]
        for name, seconds in WINDOWS.items()
    ]
    return markdown_table(["Window", *trials], rows)


def speed(clips: Sequence[Clip]) -> float:
    """Seconds of audio for each second of CPU time."""
    started = time.process_time()
    for clip in clips:
        partials.resynthesize(mono_floats(clip.samples), RATE)
    return sum(clip.seconds for clip in clips) / (time.process_time() - started)


def _noisy_note(f0: float) -> tuple[Floats, Floats]:
    """Two seconds with a vibrato of 3% at 5 Hz: in white noise 30 dB down, and without it."""
    times = np.arange(2 * RATE) / RATE
    phase = 2 * np.pi * np.cumsum(f0 * (1 + 0.03 * np.sin(2 * np.pi * 5 * times))) / RATE
    numbers = np.arange(1, 4000 // f0)[:, np.newaxis]
    note = 0.1 * np.sin(np.pi * times / 2) * (np.cos(numbers * phase + numbers**2) / numbers).sum(axis=0)
    return note + np.random.default_rng(0).normal(0, note.std() * 10 ** (-30 / 20), len(note)), note


def _snr(samples: Floats, reference: Floats, window_seconds: float | None) -> float:
    return snr(reference, partials.fit(samples, RATE, window_seconds=window_seconds).synthesize())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of speech")
    with errors_as_one_line(parser):
        clips = load_clips(parser.parse_args().folder, RATE)
    print(f"{window_table(clips)}\n\nThe model runs at {speed(clips):.0f} times real time.")


if __name__ == "__main__":
    main()

"""Separation and the `ndft` pitch, on every voice over every backing in a folder, mixed at equal power.

The folder holds unaccompanied singing named voice_* and instrumental music named backing_*. A voice may have a CSV of
seconds and Hz beside it, which is its reference pitch. Speeds are multiples of real time on one core, at 16 kHz.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import soxr

from ringlet.arrays import Floats
from ringlet.errors import InputError
from ringlet.models.separation.melody import Melody
from ringlet.models.separation.separator import EXTRACTORS, separate
from ringlet.pitch import ndft
from ringlet.pitch.frames import RATE as PITCH_RATE
from ringlet.pitch.frames import narrowband
from ringlet.pitch.ndft_rule import ratio_rule
from ringlet.pitch.ndft_spectrum import spectra

from ..audio.reader import open_audio
from .arguments import errors_as_one_line
from .clips import audio_files
from .markdown import markdown_table
from .pitch import labelled_clips

RATE = 16000
NEAR_HZ = 5

Result = TypeVar("Result")


@dataclass(frozen=True)
class Mix:
    samples: Floats
    voice: Floats


@dataclass(frozen=True)
class LabelledMix(Mix):
    reference: Melody


def si_sdr(found: Floats, wanted: Floats) -> float:
    """The scale-invariant signal-to-distortion ratio in dB: the part of `found` along `wanted`, over the remainder."""
    target = wanted * (found @ wanted) / (wanted @ wanted)
    return float(10 * np.log10((target @ target + 1e-12) / ((found - target) @ (found - target) + 1e-9)))


def read_mixes(folder: Path) -> tuple[list[Mix], list[LabelledMix]]:
    """The mixes of all voices, and those of the labelled voices with their reference pitch."""
    voices, backings = (_read(folder, prefix) for prefix in ("voice_", "backing_"))
    clips = labelled_clips(folder) if any(folder.rglob("*.csv")) else []
    labelled = [(soxr.resample(clip.samples, clip.rate, RATE), Melody(clip.times, clip.f0)) for clip in clips]
    return (
        [Mix(_mixed(voice, backing), voice) for voice in voices for backing in backings],
        [LabelledMix(_mixed(voice, backing), voice, melody) for voice, melody in labelled for backing in backings],
    )


def _read(folder: Path, prefix: str) -> list[Floats]:
    recordings = []
    for path in audio_files(folder):
        if path.name.startswith(prefix):
            with open_audio(path) as audio:
                recordings.append(soxr.resample(audio.read(), audio.rate, RATE))
            if not recordings[-1].any():
                raise InputError(f"{path} is silent")
    if not recordings:
        raise InputError(f"{folder} holds no audio named {prefix}*")
    return recordings


def _mixed(voice: Floats, backing: Floats) -> Floats:
    looped = np.resize(backing, len(voice))
    return (voice + looped * voice.std() / looped.std()) / 2


def _timed(work: Callable[[Floats, int], Result], mixes: list[Mix]) -> tuple[list[Result], str]:
    work(mixes[0].samples[:RATE], RATE)  # Loading stays out of the measure.
    started = time.process_time()
    results = [work(mix.samples, RATE) for mix in mixes]
    return results, f"{sum(len(mix.samples) for mix in mixes) / RATE / (time.process_time() - started):.0f}×"


def _mean(values: list[float], form: str) -> str:
    return format(np.mean(values), form) if values else "n/a"


def separation_table(mixes: list[Mix], labelled: list[LabelledMix]) -> str:
    rows = []
    for method, extract in EXTRACTORS.items():
        parts, speed = _timed(partial(separate, method=method), mixes)
        scores = [si_sdr(voice, mix.voice) for (voice, _), mix in zip(parts, mixes, strict=True)]
        own = [si_sdr(separate(mix.samples, RATE, method=method)[0], mix.voice) for mix in labelled]
        led = [si_sdr(extract(mix.samples, RATE, mix.reference), mix.voice) for mix in labelled]
        rows.append([method, _mean(scores, ".2f"), f"{min(scores):.2f}", _mean(own, ".2f"), _mean(led, ".2f"), speed])
    header = ["SI-SDR in dB", "All mixes", "Worst", "Labelled, ndft pitch", "Labelled, reference pitch", "Speed"]
    return markdown_table(header, rows)


def _rule_alone(samples: Floats, rate: int) -> tuple[Floats, Floats]:
    signal = narrowband(samples, rate)
    centres = np.arange(0, len(signal), ndft.HOP)
    return centres / PITCH_RATE, ratio_rule(spectra(signal, centres))


def pitch_table(mixes: list[Mix], labelled: list[LabelledMix]) -> str:
    rows = []
    for name, estimate in (("ndft", ndft.estimate), ("the ratio rule alone", _rule_alone)):
        near, false = [], []
        for mix in labelled:
            truth, f0 = mix.reference.f0, Melody(*estimate(mix.samples, RATE)).at(mix.reference.times)
            near += (np.abs(f0 - truth) < NEAR_HZ)[truth > 0].tolist()
            false += (f0 > 0)[truth == 0].tolist()
        rows.append([name, _mean(near, ".1%"), _mean(false, ".1%"), _timed(estimate, mixes)[1]])
    return markdown_table(["Pitch", f"Sung frames within {NEAR_HZ} Hz", "Other frames called sung", "Speed"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    with errors_as_one_line(parser):
        mixes, labelled = read_mixes(parser.parse_args().folder)
    print(separation_table(mixes, labelled), pitch_table(mixes, labelled), sep="\n\n")


if __name__ == "__main__":
    main()

"""What is heard in a listening test: short excerpts, each through every codec at one rate."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
from scipy.signal import fftconvolve, firwin

from ringlet.arrays import Floats, Pcm
from ringlet.errors import RingletWarning
from ringlet.mode import CODED_RATES
from ringlet.pcm.samples import mono_floats, to_pcm

from ...progress import progress
from ..bench import Bench
from ..clips import Clip, at_level, audio_files, sample_clips
from ..compare_plan import Plan
from ..measures import align
from ..scoring import Scorer

MOST_ROUNDS = 12
LONGEST_SECONDS = 10
ANCHOR_HERTZ = {"full": 3500, "wide": 3500, "narrow": 1750}
"""MUSHRA's low anchor ends at 3.5 kHz. That would hardly touch narrowband speech, so there it is halved."""
_ANCHOR_TAPS = 255
_FADE_SECONDS = 0.005


@dataclass(frozen=True)
class Sound:
    name: str
    """A codec's, or "reference" or "anchor"."""
    samples: Pcm
    kbps: float | None = None
    """Measured on this excerpt."""


@dataclass(frozen=True)
class Round:
    clip: Clip
    plan: Plan
    kbps: float
    sounds: list[Sound]
    """The reference comes first. All have its length, and none lags behind it."""


def make_rounds(folder: Path, plans: Sequence[Plan]) -> list[Round]:
    """A round for each band, rate and file, from as many files as one sitting allows."""
    most_files = max(MOST_ROUNDS // sum(len(plan.codecs) for plan in plans), 1)
    clips = [sample_clips(folder, CODED_RATES[plan.band], most_files) for plan in plans]
    if len(clips[0]) == most_files < (files := len(audio_files(folder))):
        message = f"to stay short, the listening test uses {most_files} of the {files} files"
        warnings.warn(message, RingletWarning, stacklevel=2)
    cases = [
        (excerpt(clip), plan, kbps)
        for plan, in_band in zip(plans, clips, strict=True)
        for clip, kbps in product(in_band, plan.codecs)
    ]
    rounds = []
    with progress("listening test", len(cases)) as advance:
        for clip, plan, kbps in cases:
            rounds.append(Round(clip, plan, kbps, _sounds(clip, plan, kbps)))
            advance(1)
    return rounds


def excerpt(clip: Clip) -> Clip:
    """The loudest stretch of a clip that is too long to hold in mind."""
    length = LONGEST_SECONDS * clip.rate
    if len(clip.samples) <= length:
        return clip
    energy = np.cumsum(np.square(clip.samples, dtype=np.int64))
    start = 1 + int(np.argmax(energy[length:] - energy[:-length]))
    return replace(clip, samples=at_level(clip.samples[start : start + length]))


def _sounds(clip: Clip, plan: Plan, kbps: float) -> list[Sound]:
    bench, original = Bench([clip], Scorer(()), plan.loss), mono_floats(clip.samples)
    low_pass = firwin(_ANCHOR_TAPS, ANCHOR_HERTZ[plan.band], fs=clip.rate)
    sounds = [
        Sound("reference", _faded(original, clip.rate)),
        Sound("anchor", _faded(fftconvolve(original, low_pass, mode="same"), clip.rate)),
    ]
    for codec in (*plan.codecs[kbps], *(bench.tuned_to(opus, kbps) for opus in plan.opus)):
        [decoded] = bench.decoded(codec)
        aligned = align(original, decoded, clip.rate)
        sounds.append(Sound(codec.name, _faded(aligned, clip.rate), bench.measured_kbps(codec)))
    return sounds


def _faded(samples: Floats, rate: int) -> Pcm:
    """The page loops each sound, and a click at the join could tell one from another."""
    from_start = np.arange(len(samples)) / (_FADE_SECONDS * rate)
    return to_pcm(samples * np.minimum(np.minimum(from_start, from_start[::-1]), 1))

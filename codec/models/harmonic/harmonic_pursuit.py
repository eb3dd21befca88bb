"""What `damped` and its baselines share: 20 ms frames of the LPC residual, and the harmonics that model them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ... import pitch
from ...arrays import Floats
from ...pcm.blocks import chunks
from ...pcm.samples import regroup
from ..sinusoids import Sinusoids
from . import linear_prediction

FRAME_SECONDS = 0.02
SWEEPS = 4
"""Harmonics are orthogonal only over whole periods, so one sweep through them does not reach the least error."""

_UNVOICED_FUNDAMENTAL = 100.0  # Hz
_LARGEST_GLIDE = 1.25  # as a ratio of pitches
_CHUNK_FRAMES = 500
_CONTEXT_FRAMES = 10


@dataclass(frozen=True, eq=False)
class Target:
    """One frame to be modelled."""

    start: float
    """In seconds."""
    residual: Floats
    lpc: Floats
    f0: float
    """In the middle of the frame; 0 where it is unvoiced."""

    @property
    def fundamental(self) -> float:
        return self.f0 or _UNVOICED_FUNDAMENTAL


@dataclass(frozen=True, eq=False)
class Harmonics(Sinusoids):
    """One frame of the LPC residual, as the harmonics of one fundamental."""

    f0: float
    """The pitch in the middle of the frame, in hertz. Unvoiced frames have 0, and the harmonics of 100 Hz."""
    lpc: Floats
    """The coefficients of A(z), 1 first. Speech is the harmonics through 1/A(z)."""


def frame_length(rate: int) -> int:
    return round(rate * FRAME_SECONDS)


def targets(blocks: Iterable[Floats], rate: int) -> Iterator[Target]:
    """The frames of a stream. The last is filled up with silence."""
    length, order = frame_length(rate), linear_prediction.order_at(rate)
    past = np.zeros(order)
    for chunk in chunks(blocks, _CHUNK_FRAMES * length, _CONTEXT_FRAMES * length):
        times, f0 = pitch.track(chunk.samples, rate, method="autocorrelation")
        for index, samples in enumerate(regroup([chunk.samples[chunk.own]], length)):
            start = chunk.own.start + index * length
            frame = np.concatenate([samples, np.zeros(length - len(samples))])
            lpc = linear_prediction.whitening_filter(linear_prediction.autocorrelation(frame, order))
            middle_f0 = f0[np.abs(times - (start + length / 2) / rate).argmin()] if len(f0) else 0
            residual = linear_prediction.analysis_filter(frame, lpc, past)
            yield Target((chunk.offset + start) / rate, residual, lpc, float(middle_f0))
            past = frame[-order:]


def to_speech(frames: Iterable[tuple[Harmonics, Floats]], rate: int) -> Iterator[Floats]:
    """Each frame's modelled residual through its synthesis filter."""
    past = np.zeros(linear_prediction.order_at(rate))
    for frame, residual in frames:
        speech = linear_prediction.synthesis_filter(residual, frame.lpc, past)
        past = speech[-len(past) :]
        yield speech


def glides(earlier_f0: float, later_f0: float) -> bool:
    """Whether the harmonics of one frame run on into the next, which they do not across a jump or a voicing change."""
    return max(earlier_f0, later_f0) <= _LARGEST_GLIDE * min(earlier_f0, later_f0)


def harmonic_numbers(fundamental: float, rate: int, atoms: int | None) -> Floats:
    """The lowest `atoms` of the harmonics below half the sample rate."""
    return np.arange(1.0, math.ceil(rate / 2 / fundamental))[:atoms]

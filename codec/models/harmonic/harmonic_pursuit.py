"""What `damped` and its baselines share: 20 ms frames of the LPC residual, and matching pursuit over harmonics."""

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
_LEAST_AXIS_SHARE = 0.01
"""The weaker axis of a harmonic's plane is held at about this share of the plane's energy, or more."""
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


def pursue(
    target: Floats, envelope: Floats, phase: Floats, count: int, sweeps: int, with_offset: bool
) -> tuple[float, np.ndarray, Floats]:
    """Project `target` on `envelope * exp(1j * h * phase)` and its conjugate, for h from 1 to `count` in turn.

    `with_offset` starts each sweep at h = 0, the envelope itself. Gives the weight of that, each harmonic's amplitude
    and phase as one complex number, and the error: `target` less all these.
    """
    error = target.astype(np.float64)
    offset, phasors = 0.0, np.zeros(count, np.complex128)
    turn_x, turn_y = np.cos(phase), np.sin(phase)
    for _ in range(sweeps):
        if with_offset:
            step = (error * envelope).sum() / (envelope * envelope).sum()
            offset += step
            error -= step * envelope
        x, y = envelope.copy(), np.zeros(len(target))
        for harmonic in range(count):
            xx = xy = yy = with_x = with_y = 0.0
            for n in range(len(error)):
                x[n], y[n] = x[n] * turn_x[n] - y[n] * turn_y[n], x[n] * turn_y[n] + y[n] * turn_x[n]
                xx, xy, yy = xx + x[n] * x[n], xy + x[n] * y[n], yy + y[n] * y[n]
                with_x, with_y = with_x + error[n] * x[n], with_y + error[n] * y[n]
            # Next to half the sample rate the plane collapses to a line, and the amplitude would know no bound.
            ridge = max(0.0, _LEAST_AXIS_SHARE * (xx + yy) - (xx * yy - xy * xy) / (xx + yy))
            xx, yy = xx + ridge, yy + ridge
            determinant = xx * yy - xy * xy
            cosine, sine = (yy * with_x - xy * with_y) / determinant, (xx * with_y - xy * with_x) / determinant
            phasors[harmonic] += complex(cosine, -sine)
            for n in range(len(error)):
                error[n] -= cosine * x[n] + sine * y[n]
    return offset, phasors, error

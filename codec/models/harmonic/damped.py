"""Harmonic pursuit with two damping factors a frame, which needs no interpolation and so no later frame."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ..sinusoids import sum_sinusoids
from . import harmonic_pursuit
from .harmonic_pursuit import SWEEPS, Harmonics, Target, glides, harmonic_numbers
from .projection import pursue

_SHARES_OF_PITCH_CHANGE = (0, 0.5, -0.5, 1, -1)
_STEEPEST_RAMP = 20  # g stays between this and its inverse


@dataclass(frozen=True, eq=False)
class DampedHarmonics(Harmonics):
    """Harmonics that start at `time` and change in straight lines over the frame's 20 ms."""

    g: float
    """Each amplitude ends at `g` times its start."""
    c: float
    """Each frequency ends at `c` times its start."""
    offset: float = 0.0
    """The constant term, m = 0 in the paper's equation 1. It follows `g` too, and does not count as an atom."""


def analyse(blocks: Iterable[Floats], rate: int, atoms: int | None) -> Iterator[DampedHarmonics]:
    return fit_frames(harmonic_pursuit.targets(blocks, rate), rate, atoms)


def fit_frames(
    targets: Iterable[Target], rate: int, atoms: int | None, sweeps: int = SWEEPS, *, with_offset: bool = True
) -> Iterator[DampedHarmonics]:
    """Each frame's c, the best of five that follow the change of pitch while g is 1, and then its g and harmonics."""
    earlier_f0 = 0.0
    for target in targets:
        change = 1 - earlier_f0 / target.f0 if target.f0 and glides(earlier_f0, target.f0) else 0.0
        candidates = dict.fromkeys(1 + share * change for share in _SHARES_OF_PITCH_CHANGE)
        trials = (pursue_under(target, 1.0, c, rate, atoms, sweeps, with_offset) for c in candidates)
        frame, error = min(trials, key=lambda trial: trial[1] @ trial[1])
        g = best_ramp(target.residual, target.residual - error)
        yield pursue_under(target, g, frame.c, rate, atoms, sweeps, with_offset)[0]
        earlier_f0 = target.f0


def pursue_under(
    target: Target, g: float, c: float, rate: int, atoms: int | None, sweeps: int, with_offset: bool = True
) -> tuple[DampedHarmonics, Floats]:
    """The harmonics of `target` for these damping factors, and their error."""
    length = len(target.residual)
    n = np.arange(length, dtype=np.float64)
    numbers = harmonic_numbers(target.fundamental, rate, atoms)
    at_start = 2 * target.fundamental / (1 + c)
    phase = 2 * np.pi * at_start / rate * (n + (c - 1) * n**2 / (2 * length))
    offset, phasors, error = pursue(target.residual, _ramp(g, length), phase, len(numbers), sweeps, with_offset)
    amplitudes, phases = np.abs(phasors), np.angle(phasors)
    frame = DampedHarmonics(target.start, numbers * at_start, amplitudes, phases, target.f0, target.lpc, g, c, offset)
    return frame, error


def best_ramp(target: Floats, steady: Floats) -> float:
    """The g that brings the sum of harmonics `steady` nearest to `target`, when its scale is free too."""
    falling = _ramp(0, len(steady)) * steady
    ends = np.array([falling, steady - falling])
    first, last = np.linalg.lstsq(ends @ ends.T, ends @ target)[0]
    least = max(first, last) / _STEEPEST_RAMP
    return float(max(last, least) / max(first, least)) if least > 0 else 1.0


def synthesise(frames: Iterable[DampedHarmonics], rate: int) -> Iterator[Floats]:
    return harmonic_pursuit.to_speech(residuals(frames, rate), rate)


def residuals(frames: Iterable[DampedHarmonics], rate: int) -> Iterator[tuple[Harmonics, Floats]]:
    """Each frame with its modelled residual."""
    length = harmonic_pursuit.frame_length(rate)
    for frame in frames:
        omegas = 2 * np.pi * frame.frequencies / rate
        phase_terms = [frame.phases, omegas, omegas * (frame.c - 1) / (2 * length)]
        yield frame, _ramp(frame.g, length) * (frame.offset + sum_sinusoids(frame.amplitudes, phase_terms, 0, length))


def _ramp(g: float, length: int) -> Floats:
    return 1 + (g - 1) * np.arange(length) / length

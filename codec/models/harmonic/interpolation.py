"""The baselines of `damped`: steady harmonics, joined from the middle of one frame to the middle of the next."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...arrays import Floats
from ..sinusoids import sum_sinusoids
from . import harmonic_pursuit
from .harmonic_pursuit import SWEEPS, Harmonics, Target, glides, harmonic_numbers
from .projection import pursue

SCHEMES = {
    "constant-constant": ("constant", "constant"),
    "constant-linear": ("constant", "linear"),
    "constant-quadratic": ("constant", "quadratic"),
    "constant-cubic": ("constant", "cubic"),
    "linear-linear": ("linear", "linear"),
    "linear-quadratic": ("linear", "quadratic"),
    "interpolated": ("linear", "cubic"),
}
"""How each model interpolates amplitude, and phase."""


def analyse(blocks: Iterable[Floats], rate: int, atoms: int | None) -> Iterator[Harmonics]:
    return fit_frames(harmonic_pursuit.targets(blocks, rate), rate, atoms)


def fit_frames(targets: Iterable[Target], rate: int, atoms: int | None, sweeps: int = SWEEPS) -> Iterator[Harmonics]:
    """The harmonics in the middle of each frame, with the error under a Hamming window."""
    length = harmonic_pursuit.frame_length(rate)
    window, n = np.hamming(length), np.arange(length, dtype=np.float64) - length // 2
    for target in targets:
        fundamental = target.fundamental
        numbers = harmonic_numbers(fundamental, rate, atoms)
        phase = 2 * np.pi * fundamental / rate * n
        _, phasors, _ = pursue(window * target.residual, window, phase, len(numbers), sweeps, with_offset=False)
        middle = target.start + length // 2 / rate
        yield Harmonics(middle, numbers * fundamental, np.abs(phasors), np.angle(phasors), target.f0, target.lpc)


def synthesise(model: str, frames: Iterable[Harmonics], rate: int) -> Iterator[Floats]:
    return harmonic_pursuit.to_speech(residuals(model, frames, rate), rate)


def residuals(model: str, frames: Iterable[Harmonics], rate: int) -> Iterator[tuple[Harmonics, Floats]]:
    """Each frame with its modelled residual, whose second half waits for the next frame."""
    length = harmonic_pursuit.frame_length(rate)
    before, after = length // 2, length - length // 2
    remaining = iter(frames)
    if (frame := next(remaining, None)) is None:
        return
    first_half = _held(frame, rate, -before, before)
    for later in remaining:
        between = _between(frame, later, rate, *SCHEMES[model])
        yield frame, np.concatenate([first_half, between[:after]])
        frame, first_half = later, between[after:]
    yield frame, np.concatenate([first_half, _held(frame, rate, 0, after)])


def _between(earlier: Harmonics, later: Harmonics, rate: int, amplitude: str, phase: str) -> Floats:
    """From the middle of one frame to the middle of the next. A harmonic with no partner keeps its frequency."""
    length = harmonic_pursuit.frame_length(rate)
    joins = phase != "constant" and glides(earlier.f0, later.f0)
    paired = min(len(earlier.phases), len(later.phases)) if joins else 0
    fading, rising = _held(earlier, rate, 0, length, paired), _held(later, rate, -length, length, paired)
    if paired:
        starts, ends = (frame.phases[:paired] for frame in (earlier, later))
        first, last = (2 * np.pi * frame.frequencies[:paired] / rate for frame in (earlier, later))
        terms = phase_polynomial(phase, starts, ends, first, last, length)
        fading += sum_sinusoids(earlier.amplitudes[:paired], terms, 0, length)
        rising += sum_sinusoids(later.amplitudes[:paired], terms, 0, length)
    share = np.arange(length) / length
    return fading + (share if amplitude == "linear" else share >= 0.5) * (rising - fading)


def phase_polynomial(
    kind: str, start: Floats, end: Floats, start_omega: Floats, end_omega: Floats, length: int
) -> list[Floats]:
    """The coefficients of phases that run for `length` samples. Each omega is a frequency in radians a sample."""
    change = end_omega - start_omega
    if kind == "quadratic":
        return [start, start_omega, change / (2 * length)]
    whole_turns = np.rint((start + (start_omega + change / 2) * length - end) / (2 * np.pi))
    advance = end + 2 * np.pi * whole_turns - start
    if kind == "linear":
        return [start, advance / length]
    excess = advance - start_omega * length
    return [start, start_omega, 3 * excess / length**2 - change / length, change / length**2 - 2 * excess / length**3]


def _held(frame: Harmonics, rate: int, start: int, length: int, skipped: int = 0) -> Floats:
    """The harmonics of `frame` above the lowest `skipped`, unchanging, from `start` samples after its middle."""
    terms = [frame.phases[skipped:], 2 * np.pi * frame.frequencies[skipped:] / rate]
    return sum_sinusoids(frame.amplitudes[skipped:], terms, start, length)

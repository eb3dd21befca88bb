"""What the pursuit models fit to a frame, and the bank of oscillators that plays it."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from ..arrays import Floats
from ..kernels import kernel
from .inner_loops import dot, rotate

_DIFFERENCES = np.array([[1.0, 0, 0, 0], [-1, 1, 0, 0], [1, -2, 1, 0], [-1, 3, -3, 1]])
"""Turns four successive values into their forward differences of orders 0 to 3."""

_Rotors = Annotated[Floats, len(_DIFFERENCES), None]


@dataclass(frozen=True, eq=False)
class Sinusoids:
    """One frame: the sum of `amplitudes * cos(2π * frequencies * (t − time) + phases)`, in the order taken."""

    time: float
    """In seconds."""
    frequencies: Floats
    """In hertz."""
    amplitudes: Floats
    phases: Floats
    """In radians, at `time`."""


def sum_sinusoids(amplitudes: Floats, phase_terms: list[Floats], start: int, length: int) -> Floats:
    """`length` samples from n = `start` on, of sinusoids whose phases are polynomials in n.

    `phase_terms` holds up to four coefficients for every sinusoid, the constant ones first.
    """
    # The differences of the powers of n are exact. Those of the phases would hold rounding, which grows as n³.
    differences = _DIFFERENCES @ np.vander(start + np.arange(4.0), len(phase_terms), increasing=True)
    rotors = np.exp(1j * (differences @ np.array(phase_terms)))
    if len(amplitudes) != rotors.shape[1]:
        raise ValueError("every sinusoid needs an amplitude")
    samples = np.empty(length)
    _run_oscillators(
        np.ascontiguousarray(amplitudes, np.float64),
        rotors.real.copy(),
        rotors.imag.copy(),
        len(phase_terms) - 1,
        samples,
    )
    return samples


@kernel
def _run_oscillators(amplitudes: Floats, real: _Rotors, imaginary: _Rotors, turns: int, samples: Floats) -> None:
    """Each row turns by the row below it at every sample, which follows a cubic phase with no cosine to compute."""
    for n in range(len(samples)):
        samples[n] = dot(amplitudes, real[0])
        for row in range(len(real) - 1):
            if row < turns:  # the rows beyond hold 1
                rotate(real[row], imaginary[row], real[row + 1], imaginary[row + 1])

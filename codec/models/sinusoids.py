"""What the pursuit models fit to a frame, and the bank of oscillators that plays it."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from ..arrays import Floats
from ..kernels import inlined, kernel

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
    rotors[0] *= amplitudes
    samples = np.empty(length)
    _run_oscillators(rotors.real.copy(), rotors.imag.copy(), samples)
    return samples


@kernel
def _run_oscillators(real: _Rotors, imaginary: _Rotors, samples: Floats) -> None:
    """Each row turns by the row below it at every sample, which follows a cubic phase with no cosine to compute."""
    for n in range(len(samples)):
        total = 0.0
        for i in range(real.shape[1]):
            total += real[0, i]
        samples[n] = total
        for row in range(len(real) - 1):
            rotate(real[row], imaginary[row], real[row + 1], imaginary[row + 1])


@inlined
def rotate(x: Floats, y: Floats, turn_x: Floats, turn_y: Floats) -> None:
    """Multiply each `x + 1j * y` by its `turn_x + 1j * turn_y`."""
    for i in range(len(x)):
        x[i], y[i] = x[i] * turn_x[i] - y[i] * turn_y[i], x[i] * turn_y[i] + y[i] * turn_x[i]

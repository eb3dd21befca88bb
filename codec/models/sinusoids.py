"""What the pursuit models fit to a frame, and the bank of oscillators that plays it."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

_DIFFERENCES = np.array([[1.0, 0, 0, 0], [-1, 1, 0, 0], [1, -2, 1, 0], [-1, 3, -3, 1]])
"""Turns four successive values into their forward differences of orders 0 to 3."""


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
    return _rotate(rotors.real.copy(), rotors.imag.copy(), length)


def _rotate(real: Floats, imaginary: Floats, length: int) -> Floats:
    """Each row turns by the row below it at every sample, which follows a cubic phase with no cosine to compute."""
    samples = np.empty(length)
    for n in range(length):
        samples[n] = real[0].sum()
        for row in range(3):
            x, y, turn_x, turn_y = real[row], imaginary[row], real[row + 1], imaginary[row + 1]
            for i in range(len(x)):
                x[i], y[i] = x[i] * turn_x[i] - y[i] * turn_y[i], x[i] * turn_y[i] + y[i] * turn_x[i]
    return samples

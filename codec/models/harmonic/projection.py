"""Matching pursuit over the harmonics of one frame."""

import numpy as np

from ...arrays import FloatRows, Floats
from ...kernels import inlined, kernel, local_zeros
from ..sinusoids import rotate

_LEAST_AXIS_SHARE = 0.01
"""The weaker axis of a harmonic's plane is held at about this share of the plane's energy, or more."""
_PARTIAL_SUMS = 16


def pursue(
    target: Floats, envelope: Floats, phase: Floats, count: int, sweeps: int, with_offset: bool
) -> tuple[float, np.ndarray, Floats]:
    """Project `target` on `envelope * exp(1j * h * phase)` and its conjugate, for h from 1 to `count` in turn.

    `with_offset` starts each sweep at h = 0, the envelope itself. Gives the weight of that, each harmonic's amplitude
    and phase as one complex number, and the error: `target` less all these.
    """
    if not len(target) == len(envelope) == len(phase):
        raise ValueError("the target, the envelope and the phase must be equally long")
    error = target.astype(np.float64)
    turn = np.array([np.cos(phase), np.sin(phase)])
    weights = np.zeros((count, 2))
    offset = _pursue_harmonics(envelope, turn, sweeps, with_offset, np.empty_like(turn), weights, error)
    return offset, weights[:, 0] - 1j * weights[:, 1], error


@kernel
def _pursue_harmonics(
    envelope: Floats,
    turn: FloatRows,
    sweeps: int,
    with_offset: bool,
    atom: FloatRows,
    weights: FloatRows,
    error: Floats,
) -> float:
    """Moves what it can of `error` into each harmonic's two `weights`, and into the offset, which it returns.

    `turn` takes the cosine and sine of one harmonic to those of the next. `atom` is scratch space for them.
    """
    x, y = atom[0], atom[1]
    energy = _dot(envelope, envelope)
    offset = 0.0
    for _ in range(sweeps):
        if with_offset:
            step = _dot(error, envelope) / energy
            offset += step
            for n in range(len(error)):
                error[n] -= step * envelope[n]
        x[:] = envelope
        y[:] = 0
        for harmonic in range(len(weights)):
            rotate(x, y, turn[0], turn[1])
            cosine, sine = _project(error, x, y, energy)
            weights[harmonic, 0] += cosine
            weights[harmonic, 1] += sine
            for n in range(len(error)):
                error[n] -= cosine * x[n] + sine * y[n]
    return offset


@inlined
def _project(error: Floats, x: Floats, y: Floats, energy: float) -> tuple[float, float]:
    """The weights of `x` and `y` that come nearest to `error`. `energy` is that of the two together."""
    xx, xy = _dot(x, x), _dot(x, y)
    yy = energy - xx
    # Next to half the sample rate the plane collapses to a line, and the amplitude would know no bound.
    ridge = max(0.0, _LEAST_AXIS_SHARE * energy - (xx * yy - xy * xy) / energy)
    xx, yy = xx + ridge, yy + ridge
    with_x, with_y = _dot(error, x), _dot(error, y)
    determinant = xx * yy - xy * xy
    return (yy * with_x - xy * with_y) / determinant, (xx * with_y - xy * with_x) / determinant


@inlined
def _dot(first: Floats, second: Floats) -> float:
    """A single running sum would not vectorise, since the compiler may not reorder it."""
    sums = local_zeros(_PARTIAL_SUMS, np.float64)
    whole = len(first) - len(first) % _PARTIAL_SUMS
    for start in range(0, whole, _PARTIAL_SUMS):
        for lane in range(_PARTIAL_SUMS):
            sums[lane] += first[start + lane] * second[start + lane]
    total = 0.0
    for lane in range(_PARTIAL_SUMS):
        total += sums[lane]
    for n in range(whole, len(first)):
        total += first[n] * second[n]
    return total

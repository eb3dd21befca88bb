"""Matching pursuit over the harmonics of one frame."""

import numpy as np

from ...arrays import FloatRows, Floats
from ...kernels import inlined, kernel
from ..inner_loops import dot, rotate

_LEAST_AXIS_SHARE = 0.01
"""The weaker axis of a harmonic's plane is held at about this share of the plane's energy, or more."""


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
    planes, weights = np.zeros((2, count, 2))
    offset = _pursue_harmonics(envelope, turn, sweeps, with_offset, np.empty_like(turn), planes, weights, error)
    return offset, weights[:, 0] - 1j * weights[:, 1], error


@kernel
def _pursue_harmonics(
    envelope: Floats,
    turn: FloatRows,
    sweeps: int,
    with_offset: bool,
    atom: FloatRows,
    planes: FloatRows,
    weights: FloatRows,
    error: Floats,
) -> float:
    """Moves what it can of `error` into each harmonic's two `weights`, and into the offset, which it returns.

    `turn` takes the cosine and sine of one harmonic to those of the next. `atom` is scratch space for them, and
    `planes` for their inner products, which are the same in every sweep.
    """
    x, y = atom[0], atom[1]
    energy = dot(envelope, envelope)
    offset = 0.0
    for sweep in range(sweeps):
        if with_offset:
            step = dot(error, envelope) / energy
            offset += step
            for n in range(len(error)):
                error[n] -= step * envelope[n]
        x[:] = envelope
        y[:] = 0
        for harmonic in range(len(weights)):
            rotate(x, y, turn[0], turn[1])
            if sweep == 0:
                planes[harmonic, 0], planes[harmonic, 1] = dot(x, x), dot(x, y)
            cosine, sine = _project(dot(error, x), dot(error, y), planes[harmonic, 0], planes[harmonic, 1], energy)
            weights[harmonic, 0] += cosine
            weights[harmonic, 1] += sine
            for n in range(len(error)):
                error[n] -= cosine * x[n] + sine * y[n]
    return offset


@inlined
def _project(with_x: float, with_y: float, xx: float, xy: float, energy: float) -> tuple[float, float]:
    """The weights of x and y that come nearest to a signal, from inner products. `energy` is xx + yy."""
    yy = energy - xx
    # Next to half the sample rate the plane collapses to a line, and the amplitude would know no bound.
    ridge = max(0.0, _LEAST_AXIS_SHARE * energy - (xx * yy - xy * xy) / energy)
    xx, yy = xx + ridge, yy + ridge
    determinant = xx * yy - xy * xy
    return (yy * with_x - xy * with_y) / determinant, (xx * with_y - xy * with_x) / determinant

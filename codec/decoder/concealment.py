"""A lost frame, made up from the past alone: the last period again and again, and noise, both fading."""

import numpy as np

from ..arrays import Integers, Record
from ..compiling.jit import routine
from ..format.fixed_point import OCTAVE, clamp, exp2, log2, saturate, shift

LONGEST_CONCEALMENT = 10
"""After this many lost frames in a row, the output is silent."""


@routine
def find_repeat(band: Record, state: Record) -> None:
    """Choose the lag to repeat at, and how fast the signal was already dying away."""
    size, length = band.samples, band.samples * 3 // 8
    past = np.empty(2 * size, np.int64)
    for t in range(size):
        past[t], past[size + t] = state.earlier_residual[t] >> 2, state.residual[t] >> 2
    latest = past[2 * size - length :]
    best, own = -(1 << 30), _log_dot(latest, latest)
    for lag in range(size // 8, size * 7 // 8 + 1):
        earlier = past[2 * size - length - lag :]
        other = _log_dot(earlier[:length], earlier)
        score = 2 * _log_dot(latest, earlier) - other
        if score > best:
            best, state.repeat_lag, state.repeat_decay = score, lag, clamp((other - own) >> 1, 0, OCTAVE // 2)


@routine
def _log_dot(first: Integers, second: Integers) -> int:
    total = 0
    for t in range(len(first)):
        total += first[t] * second[t]
    return log2(total)


@routine
def fade(band: Record, lost: int) -> int:
    """By how much the logarithm falls over a frame, when `lost` frames were lost before it."""
    return band.conceal_fade + band.conceal_hasten * lost


@routine
def repeat_period(band: Record, state: Record) -> None:
    """Fill the second half of `state.residual` by repeating the first."""
    lag, residual = state.repeat_lag, state.residual
    keep_q15 = exp2(15 * OCTAVE - state.repeat_decay - fade(band, state.lost) * lag // band.samples)
    for t in range(band.samples, 2 * band.samples):
        residual[t] = shift(keep_q15 * residual[t - lag], 15)


@routine
def blend_in(band: Record, concealed: Integers, signal: Integers) -> None:
    """Cross from the concealment to the first good frame, so that no step is heard."""
    length = band.conceal_overlap
    for t in range(length):
        signal[t] = saturate((concealed[t] * (length - t) + signal[t] * (t + 1)) // (length + 1))

"""Packet loss concealment (PLC), from the past alone: the last period again and again, and noise, both fading."""

import numpy as np

from ..arrays import Int32s
from ..format.band import Band
from ..format.fixed_point import OCTAVE, clamp, exp2, saturate, shift
from ..format.header import UNVOICED
from ..format.limits import MAX_SIZE
from ..kernels import local_zeros, routine
from .postfilter import log_product
from .state import DecoderState

LONGEST_CONCEALMENT = 10
"""After this many lost frames in a row, the output is silent."""


@routine
def conceal(band: Band, state: DecoderState) -> None:
    """Make this frame's residual, and lower the gain of the noise that goes with it."""
    if not state.lost:
        _find_repeat(band, state)
        if state.kind == UNVOICED:
            state.repeat_decay += band.conceal_unvoiced
    repeat_period(band, state)
    state.noise_gain -= _fade(band, state.lost)
    state.lost += 1


@routine
def _find_repeat(band: Band, state: DecoderState) -> None:
    """Choose the lag to repeat at, and how fast the signal was already dying away."""
    size = band.samples
    length = band.samples * 3 // 8
    past = local_zeros(2 * MAX_SIZE, np.int32)
    past[:size] = state.earlier_residual[:size]
    past[size : 2 * size] = state.residual[:size]
    latest = past[2 * size - length :]
    best = -(1 << 30)
    own = log_product(latest, latest, length)
    for lag in range(size // 8, size * 7 // 8 + 1):
        earlier = past[2 * size - length - lag :]
        other = log_product(earlier, earlier, length)
        score = 2 * log_product(latest, earlier, length) - other
        if score > best:
            best = score
            state.repeat_lag = lag
            state.repeat_decay = clamp((other - own) >> 1, 0, OCTAVE // 2)


@routine
def _fade(band: Band, lost: int) -> int:
    """By how much the logarithm falls over a frame, when `lost` frames were lost before it."""
    return band.conceal_fade + band.conceal_hasten * lost


@routine
def repeat_period(band: Band, state: DecoderState) -> None:
    """Fill the second half of `state.residual` by repeating the first."""
    lag, residual = state.repeat_lag, state.residual
    keep_q15 = exp2(15 * OCTAVE - state.repeat_decay - _fade(band, state.lost) * lag // band.samples)
    for t in range(band.samples, 2 * band.samples):
        residual[t] = shift(keep_q15 * residual[t - lag], 15)


@routine
def blend_in(band: Band, concealed: Int32s, signal: Int32s) -> None:
    """Cross from the concealment to the first good frame, so that no step is heard."""
    length = band.conceal_overlap
    for t in range(length):
        signal[t] = saturate((concealed[t] * (length - t) + signal[t] * (t + 1)) // (length + 1))

"""How much of a sound is in tones: peaks that stand out of its spectrum, as those of notes, chords and bells do."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Pcm
from ...format.band import Band
from ...format.fixed_point import COSINE_Q20, TURN
from ...format.limits import MAX_SIZE
from ...kernels import Record, local_zeros, routine, table

_WINDOW = 1024  # 64 ms at 16 kHz, so that a bin is 15.6 Hz; the narrow band takes half as many
_BINS = _WINDOW // 2
_COSINES = table(COSINE_Q20[:: TURN // _WINDOW] / (1 << 20))
_REVERSED = table(np.array([int(f"{index:010b}"[::-1], 2) for index in range(_WINDOW)]))
_SQUARES = np.arange(_BINS) * np.arange(_BINS) / 100
_AUDIBILITY = table(_SQUARES * _SQUARES / (_SQUARES * _SQUARES + 1))
"""It falls under 156 Hz, where mains hum and rumble lie."""
_SMOOTHING = 1 / 6
_REACH = 7  # bins to either side, among which a peak's valleys lie
_HELD_PEAK, _PASSING_PEAK = 8.0, 30.0  # in power over the valleys of the recent mean, and over the sides of one window


class Tonality(Record):
    samples: Annotated[Floats, _WINDOW]  # the latest
    mean_shares: Annotated[Floats, _BINS]  # by bin, the recent mean of its share of the power
    power: float  # the audible mean square of the latest window


@routine
def tonal_share(band: Band, samples: Pcm, lowest_bin: int, state: Tonality) -> float:
    """Take in a frame, and return the share of `state.power` that is in tones."""
    length = _WINDOW * band.samples // MAX_SIZE
    shares = local_zeros(_BINS, np.float64)
    kept = length - band.samples
    for t in range(length):
        state.samples[t] = state.samples[t + band.samples] if t < kept else samples[t - kept]
    _power_spectrum(state, length, shares)
    state.power = 1e-9
    bins = length // 2
    tonal = 0.0
    for b in range(bins):
        state.power += _AUDIBILITY[b] * shares[b]
    for b in range(bins):
        shares[b] /= state.power
        state.mean_shares[b] += _SMOOTHING * (shares[b] - state.mean_shares[b])
    for b in range(lowest_bin, bins - _REACH):
        tonal += _AUDIBILITY[b] * max(_held_peak(state.mean_shares, b), _passing_peak(shares, b))
    return tonal


@routine
def _held_peak(shares: Floats, b: int) -> float:
    """In a mean over several windows noise is smooth, so even the close peaks of a chord stand out."""
    if not shares[b - 1] < shares[b] >= shares[b + 1]:
        return 0.0
    below = above = shares[b]
    for away in range(2, _REACH + 1):
        below, above = min(below, shares[max(b - away, 0)]), min(above, shares[b + away])
    return shares[b - 1] + shares[b] + shares[b + 1] if shares[b] > _HELD_PEAK * max(below, above) else 0.0


@routine
def _passing_peak(shares: Floats, b: int) -> float:
    """A siren or a vibrato moves too fast for that mean."""
    if not shares[b - 1] < shares[b] >= shares[b + 1]:
        return 0.0
    sides = 0.0
    for away in range(4, _REACH + 1):
        sides += (shares[abs(b - away)] + shares[b + away]) / (2 * (_REACH - 3))
    return shares[b - 1] + shares[b] + shares[b + 1] if shares[b] > _PASSING_PEAK * sides else 0.0


@routine
def _power_spectrum(state: Tonality, length: int, powers: Floats) -> None:
    """Through a Hann window. The FFT is written out because a library's last bits differ between CPUs."""
    real = local_zeros(_WINDOW, np.float64)
    imaginary = local_zeros(_WINDOW, np.float64)
    stride = _WINDOW // length
    for t in range(length):
        real[_REVERSED[t * stride]] = state.samples[t] * (1 - _COSINES[t * stride])
    half = 1
    while half < length:
        for k in range(half):
            angle = k * _BINS // half
            cosine, sine = _COSINES[angle], _COSINES[(angle + _WINDOW // 4) % _WINDOW]
            for low in range(k, length, 2 * half):
                high = low + half
                x, y = cosine * real[high] - sine * imaginary[high], cosine * imaginary[high] + sine * real[high]
                real[low], real[high] = real[low] + x, real[low] - x
                imaginary[low], imaginary[high] = imaginary[low] + y, imaginary[low] - y
        half *= 2
    for b in range(length // 2):
        powers[b] = (real[b] * real[b] + imaginary[b] * imaginary[b]) / (0.75 * length * length)

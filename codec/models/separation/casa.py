"""The paper's second method, computational auditory scene analysis: label the units of a cochleagram, then add them.

A unit is one frame of one gammatone channel. Arrays of units have a row to a channel and a column to a frame.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft
from scipy.signal import find_peaks

from ...arrays import Floats, Integers, Singles
from .gammatone import RATE, Filterbank
from .melody import Melody

Flags = NDArray[np.bool_]

FRAME, HOP = 512, 256  # 46.4 ms, overlapping by half
_LAGS = 192
"""Past the longest period that `ndft` gives."""
_AGREEMENT = 0.75
"""A unit agrees with the pitch when its correlation at that period is this near to its highest."""
_ONSET_DB = 1.5
_ONSET_FLOOR = 1e-8
"""Onsets are not sought more than 80 dB below the loudest unit."""
_COSINE_RANGE = (-0.99, 0.999)
"""Keeps a unit's frequency off 0 Hz and half the sample rate, where its sine would divide by zero."""
_TINY = 1e-30


class Features(NamedTuple):
    agrees: Flags
    cross_correlation: Floats
    """The cross-channel correlation of each channel with the next, so one row fewer."""
    energy: Floats


def extract(mix: Floats, rate: int, melody: Melody) -> Floats:
    """The voice that sings `melody` in `mix`."""
    # The padding covers what rounding the length takes away in resampling twice.
    signal = soxr.resample(np.pad(mix, (0, rate // 100)), rate, RATE)
    bank = Filterbank(len(signal))
    centres = np.arange(0, len(signal), HOP)
    features = measure(bank.analyse(signal), melody.at(centres / RATE))
    sung = regroup(group(features.agrees, segments(features.cross_correlation)), onsets(features.energy))
    moments = np.arange(len(signal))
    voice = bank.synthesise(
        channel * np.interp(moments, centres, labels).astype(np.float32)
        for channel, labels in zip(bank.analyse(signal), sung, strict=True)
    )
    return soxr.resample(voice, RATE, rate)[: len(mix)]


def measure(channels: Iterable[Singles], f0: Floats) -> Features:
    """Reduce each channel's correlogram as it is made: all of them together would be large."""
    agrees, cross_correlation, energy = [], [], []
    below = None
    for channel in channels:
        correlations = correlogram(channel)
        agrees.append(_agrees(correlations, f0))
        energy.append(correlations[:, 0].copy())
        shape = correlations - correlations.mean(axis=1, keepdims=True)
        shape /= np.linalg.norm(shape, axis=1, keepdims=True) + _TINY
        if below is not None:
            cross_correlation.append((below * shape).sum(axis=1))
        below = shape
    return Features(np.array(agrees), np.array(cross_correlation), np.array(energy))


def correlogram(channel: Singles) -> Floats:
    """For each frame, the mean product of its samples with those from 0 to `_LAGS` earlier."""
    spans = sliding_window_view(np.pad(channel, (FRAME // 2 + _LAGS, FRAME // 2 - 1)), FRAME + _LAGS)[::HOP]
    size = fft.next_fast_len(FRAME + _LAGS, real=True)
    products = fft.irfft(fft.rfft(spans, size) * fft.rfft(spans[:, _LAGS:], size).conj(), size)
    return products[:, _LAGS::-1].astype(np.float64) / FRAME


def _agrees(correlations: Floats, f0: Floats) -> Flags:
    """A channel that follows any harmonic repeats after one pitch period, so its correlation peaks there."""
    period = np.clip(RATE / np.maximum(f0, 1), 1, _LAGS - 1)
    lag, frames = np.rint(period).astype(np.int64), np.arange(len(f0))
    before, at, after = (correlations[frames, lag + step] for step in (-1, 0, 1))
    # Three lags of a narrow band fix a sinusoid, which reads between them where a parabola would fall short.
    omega = np.arccos(np.clip(correlations[:, 1] / (correlations[:, 0] + _TINY), *_COSINE_RANGE))
    angle = omega * (period - lag)
    value = at * np.cos(angle) + (after - before) / (2 * np.sin(omega)) * np.sin(angle)
    return (f0 > 0) & (value > _AGREEMENT * correlations[:, 0])


def segments(cross_correlation: Floats) -> Integers:
    """Number each frame's runs of channels. A new one starts at each minimum of the cross-channel correlation."""
    around = np.pad(cross_correlation, ((1, 1), (0, 0)), constant_values=-np.inf)
    is_minimum = (cross_correlation < around[:-2]) & (cross_correlation <= around[2:])
    return np.pad(is_minimum, ((1, 0), (0, 0))).cumsum(axis=0)


def group(agrees: Flags, segment: Integers) -> Flags:
    """A segment is voice when more than half of its units agree with the pitch."""
    return _run_shares(agrees.T, segment.T).T > 1 / 2


def onsets(energy: Floats) -> Flags:
    """The frames in which a channel's level changes most sharply: where a note starts or ends in it."""
    level = 10 * np.log10(np.maximum(energy, _ONSET_FLOOR * energy.max() + _TINY))
    change = np.abs(np.diff(level, axis=1, prepend=level[:, :1]))
    found = np.zeros(energy.shape, bool)
    for channel, row in enumerate(change):
        found[channel, find_peaks(row, height=_ONSET_DB)[0]] = True
    return found


def regroup(sung: Flags, onset: Flags) -> Flags:
    """Between two onsets a channel holds one note, which is voice when more than a third of its units are."""
    return _run_shares(sung, onset.cumsum(axis=1)) > 1 / 3


def _run_shares(flags: Flags, runs: Integers) -> Floats:
    """For each unit, the share of true flags in its run: the units of its row with the same number in `runs`."""
    labels = (runs + (runs.max() + 1) * np.arange(len(runs))[:, np.newaxis]).ravel()
    return (np.bincount(labels, flags.ravel())[labels] / np.bincount(labels)[labels]).reshape(flags.shape)

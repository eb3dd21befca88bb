"""What the estimators share: their sample rate, their range of periods, their filters and their grid of frames."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats, Integers

RATE = 8000
HOP = 40  # 5 ms
SHORTEST, LONGEST = 8, 160
"""Periods in samples: 1000 Hz down to 50 Hz."""


def narrowband(samples: Floats, rate: int) -> Floats:
    """`samples` at the estimators' rate, and at least one of them."""
    import soxr  # not above, since the build imports the estimators' kernels with numpy alone

    signal = samples if rate == RATE else soxr.resample(samples, rate, RATE)
    return signal if len(signal) else np.zeros(1)


def frame_centres(signal: Floats) -> Integers:
    """The sample on which each frame is centred."""
    return np.arange(0, len(signal), HOP)


def as_track(periods: Floats) -> tuple[Floats, Floats]:
    """Times and F0 from one period per frame, which is 0 where the frame is unvoiced."""
    f0 = np.divide(RATE, periods, out=np.zeros(len(periods)), where=periods > 0)
    return np.arange(len(periods)) * HOP / RATE, f0


def band_pass(signal: Floats, low_hz: float, high_hz: float) -> Floats:
    """A difference of Gaussians. Its slopes are gentle, but it has no delay, and no ringing to mistake for a voice."""
    return low_pass(signal, high_hz) - low_pass(signal, low_hz)


def low_pass(signal: Floats, hz: float) -> Floats:
    """A Gaussian filter whose response has the standard deviation `hz`."""
    return smooth(signal, RATE / (2 * np.pi * hz))


def smooth(values: Floats, deviation: float) -> Floats:
    """A running mean under a Gaussian window."""
    reach = int(3 * deviation) + 1
    window = np.exp(-0.5 * (np.arange(-reach, reach + 1) / deviation) ** 2)
    return np.convolve(_extend(values, reach), window / window.sum(), "valid")


def neighbourhoods(values: Floats, reach: int) -> Floats:
    """One row per value: the value, with `reach` neighbours on each side."""
    return sliding_window_view(_extend(values, reach), 2 * reach + 1)


def _extend(values: Floats, reach: int) -> Floats:
    return np.concatenate([np.full(reach, values[0]), values, np.full(reach, values[-1])])

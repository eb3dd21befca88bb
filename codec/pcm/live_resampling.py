"""Changing the sample rate of a call, frame by frame, with a short and exact delay."""

from fractions import Fraction
from functools import cache

import numpy as np

from ..arrays import Int32s, Integers, Pcm
from ..compiling.jit import kernel
from ..format.limits import FRAMES_PER_SECOND

MOST_DELAY = Fraction(2, 1000)
"""In seconds. The filter is symmetric, so it reaches twice as far, and falls off over 1 kHz."""
_KAISER_BETA = 6.5  # about 68 dB of rejection
_CUT_OFF_MARGIN_HZ = 150  # under half the lower rate
_TAP_BITS = 20


class LiveResampler:
    def __init__(self, rate: int, new_rate: int, delay: Fraction) -> None:
        """`delay` is in seconds."""
        self._starts, self._taps = _design(rate, new_rate, delay)
        self._recent = np.zeros(self._taps.shape[1] + rate // FRAMES_PER_SECOND, np.int32)

    def resample(self, frame: Pcm) -> Pcm:
        output, kept = np.empty(len(self._taps), np.int16), self._taps.shape[1]
        self._recent[:kept], self._recent[kept:] = self._recent[len(frame) :], frame
        _filter_frame(self._starts, self._taps, self._recent, output)
        return output


@cache
def _design(rate: int, new_rate: int, delay: Fraction) -> tuple[Integers, Int32s]:
    """For each sample of a new frame, where its taps start among the recent samples, and the taps: a windowed sinc."""
    reach = float(delay * rate)
    length, new_samples = int(2 * reach) + 1, np.arange(new_rate // FRAMES_PER_SECOND)
    starts = new_samples * rate // new_rate + 1
    away = starts[:, None] + np.arange(length) - length - (new_samples * rate / new_rate - reach)[:, None]
    window = np.i0(_KAISER_BETA * np.sqrt(np.maximum(1 - (away / reach) ** 2, 0))) * (np.abs(away) <= reach)
    taps = window * np.sinc(away * (min(rate, new_rate) - 2 * _CUT_OFF_MARGIN_HZ) / rate)
    return starts, np.rint(taps / taps.sum(axis=1, keepdims=True) * (1 << _TAP_BITS)).astype(np.int32)


@kernel
def _filter_frame(starts: Integers, taps: Int32s, recent: Int32s, output: Pcm) -> None:
    for index in range(len(output)):
        samples, total = recent[starts[index] :], 1 << (_TAP_BITS - 1)
        for k in range(taps.shape[1]):
            total += int(taps[index, k]) * int(samples[k])
        output[index] = min(max(total >> _TAP_BITS, -32768), 32767)

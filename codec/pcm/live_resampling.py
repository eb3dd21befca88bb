"""Changing the sample rate of a call, frame by frame, with a short and exact delay."""

from functools import cache
from typing import Annotated

import numpy as np

from ..arrays import Int16s, Int32s, Pcm
from ..format.limits import FRAMES_PER_SECOND
from ..kernels import Record, inlined, kernel, local_array, routine
from ..kernels.maths import PI, sin

HIGHEST_RATE = 48000
DELAY_MS = 2  # at most. The filter is symmetric, so it reaches twice as far, and falls off over 1 kHz
MOST_TAPS = 2 * DELAY_MS * HIGHEST_RATE // 1000 + 1
_KAISER_BETA = 6.5  # about 68 dB of rejection
_CUT_OFF_MARGIN_HZ = 150  # under half the lower rate
_TAP_BITS = 20
_BESSEL_TERMS = 22


class Resampler(Record):
    """It starts at all zeros. Its taps lie apart, since they depend only on the rates and can be shared."""

    rate: int
    new_rate: int
    delay: int  # in samples of the sound card's rate
    reach: float  # of the filter to either side, in samples of `rate`
    length: int  # taps for each new sample
    phases: int  # new samples after which the taps repeat
    recent: Annotated[Int16s, MOST_TAPS + HIGHEST_RATE // FRAMES_PER_SECOND]


@kernel
def start_resampler(rate: int, new_rate: int, card_rate: int, late_ms: int, resampler: Resampler) -> int:
    """Return how many taps it has in all.

    `card_rate` is whichever of the two the user sees. The samples come `late_ms` late already, and the filter brings
    that up to a whole number of the card's samples.
    """
    resampler.rate = rate
    resampler.new_rate = new_rate
    resampler.delay = card_rate * (late_ms + DELAY_MS) // 1000
    resampler.reach = (1000 * resampler.delay - late_ms * card_rate) * rate / (1000 * card_rate)
    resampler.length = int(2 * resampler.reach) + 1
    resampler.phases = 1
    while resampler.phases * rate % new_rate:
        resampler.phases += 1
    return resampler.phases * resampler.length


@kernel
def design_taps(resampler: Resampler, taps: Int32s) -> None:
    """A sinc under a Kaiser window, for each phase."""
    length = resampler.length
    cut_off = (min(resampler.rate, resampler.new_rate) - 2 * _CUT_OFF_MARGIN_HZ) / resampler.rate
    values = local_array(MOST_TAPS, np.float64)
    for phase in range(resampler.phases):
        centre = phase * resampler.rate / resampler.new_rate - resampler.reach
        total = 0.0
        for k in range(length):
            away = _first_tap(resampler, phase) + k - length - centre
            angle = PI * away * cut_off
            values[k] = _kaiser(away / resampler.reach) * (sin(angle) / angle if angle else 1.0)
            total += values[k]
        for k in range(length):
            taps[phase * length + k] = round(values[k] / total * (1 << _TAP_BITS))


@kernel
def resample_frame(taps: Int32s, samples: Pcm, resampler: Resampler, output: Pcm) -> None:
    length = resampler.length
    size = resampler.rate // FRAMES_PER_SECOND
    resampler.recent[:length] = resampler.recent[size : size + length]
    resampler.recent[length : length + size] = samples[:size]
    for index in range(resampler.new_rate // FRAMES_PER_SECOND):
        weights = taps[index % resampler.phases * length :]
        recent = resampler.recent[_first_tap(resampler, index) :]
        total = 1 << (_TAP_BITS - 1)
        for k in range(length):
            total += weights[k] * recent[k]
        output[index] = min(max(total >> _TAP_BITS, -32768), 32767)


@inlined
def _first_tap(resampler: Resampler, index: int) -> int:
    """Where a new sample's taps start among the recent samples."""
    return index * resampler.rate // resampler.new_rate + 1


@routine
def _kaiser(place: float) -> float:
    """The window from -1 to 1, unscaled, by the series of the Bessel function I0."""
    if abs(place) > 1:
        return 0.0
    quarter_square = _KAISER_BETA * _KAISER_BETA * (1 - place * place) / 4
    total = 1.0
    for k in range(_BESSEL_TERMS, 0, -1):
        total = 1 + total * quarter_square / (k * k)
    return total


class LiveResampler:
    def __init__(self, rate: int, new_rate: int, card_rate: int, late_ms: int = 0) -> None:
        self._state, self._size = Resampler.new(), new_rate // FRAMES_PER_SECOND
        start_resampler(rate, new_rate, card_rate, late_ms, self._state)
        self._taps, self.delay = _shared_taps(rate, new_rate, card_rate, late_ms), self._state.delay

    def resample(self, frame: Pcm) -> Pcm:
        output = np.empty(self._size, np.int16)
        resample_frame(self._taps, frame, self._state, output)
        return output


@cache
def _shared_taps(rate: int, new_rate: int, card_rate: int, late_ms: int) -> Int32s:
    resampler = Resampler.new()
    taps = np.empty(start_resampler(rate, new_rate, card_rate, late_ms, resampler), np.int32)
    design_taps(resampler, taps)
    return taps

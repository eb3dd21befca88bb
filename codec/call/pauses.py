"""Telling a pause in what is heard, by its level alone."""

from collections import deque
from itertools import islice

import numpy as np

from ..arrays import Pcm

_UNDER_SPEECH = 10 ** (-26 / 10)
_OVER_NOISE, _CLEAR_OF_SPEECH = 10 ** (5 / 10), 10 ** (-10 / 10)
_INAUDIBLE = (32768 * 10 ** (-60 / 20)) ** 2
_FORGETTING = 10 ** (-0.005 / 10)  # of the speech's level at each frame: 1 dB in four seconds
_NOISE_FRAMES = 150


class Pauses:
    def __init__(self) -> None:
        self._speech = 0.0
        self._powers = deque([0.0], _NOISE_FRAMES)

    def hear(self, frame: Pcm) -> None:
        self._powers.append(_power(frame))
        self._speech = max(self._speech * _FORGETTING, self._powers[-1])

    def has_lasted(self, frames: int, coming: Pcm) -> bool:
        """Whether the last so many frames were a pause, which goes on through the samples to come."""
        in_noise = min(_OVER_NOISE * min(self._powers), _CLEAR_OF_SPEECH * self._speech)
        limit = max(_UNDER_SPEECH * self._speech, in_noise, _INAUDIBLE)
        return all(power <= limit for power in islice(reversed(self._powers), frames)) and _power(coming) <= limit


def _power(samples: Pcm) -> float:
    floats = samples.astype(np.float32).ravel()
    return float(floats @ floats) / len(floats)

"""The period of each frame by another estimator, where the user has asked for one."""

import numpy as np

from ...arrays import Floats, Pcm
from ...pcm.samples import FULL_SCALE
from ...pitch import causal
from ...settings import Settings
from .voicing import NO_HINT


class PitchHints:
    def __init__(self, rate: int, method: str) -> None:
        self._rate, self._method = rate, method
        self._past = np.zeros(round(causal.PAST_SECONDS * self._rate))

    def periods_of(self, frames: Pcm) -> Floats:
        """Of the rows of `frames`."""
        if self._method == Settings.pitch:
            return np.full(len(frames), NO_HINT)
        return np.array([self.period_of(frame) for frame in frames])

    def period_of(self, frame: Pcm) -> float:
        """In samples, or 0 if the estimator hears no pitch. Frames must come in order."""
        if self._method == Settings.pitch:
            return NO_HINT
        self._past = np.concatenate([self._past[len(frame) :], frame / FULL_SCALE])
        f0 = causal.latest_f0(self._past, self._rate, self._method)
        return self._rate / f0 if f0 else 0.0

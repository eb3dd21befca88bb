"""The picture of `ringlet separate`: the mix with the pitch that was followed, over the voice and the rest."""

from typing import Any

import numpy as np
import soxr

from ringlet.models.separation.melody import Melody
from ringlet.models.separation.separator import Piece

from .plotting import new_figure, spectrogram

_RATE = 6000
_WINDOW_MS = 64


class SeparationPlot:
    """Keeps the piece with the most voice. Harmonics would not show in a picture of a whole song."""

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._piece = Piece(np.zeros(0), np.zeros(0), Melody(np.zeros(0), np.zeros(0)))
        self._start = self._length = 0

    def add(self, piece: Piece) -> None:
        if not self._length or piece.voice @ piece.voice > self._piece.voice @ self._piece.voice:
            self._piece, self._start = piece, self._length
        self._length += len(piece.voice)

    def figure(self, title: str) -> Any:
        if len(self._piece.voice) < self._length:
            title += f", from {self._start / self._rate:g} s on"
        voice, rest = (soxr.resample(part, self._rate, _RATE) for part in (self._piece.voice, self._piece.rest))
        times, f0 = self._piece.melody
        figure, (mix_axes, voice_axes, rest_axes) = new_figure(3, title=title, size=(12, 10))
        top_db = spectrogram(mix_axes, voice + rest, _RATE, window_ms=_WINDOW_MS)
        spectrogram(voice_axes, voice, _RATE, window_ms=_WINDOW_MS, top_db=top_db)
        spectrogram(rest_axes, rest, _RATE, window_ms=_WINDOW_MS, top_db=top_db)
        mix_axes.plot(times[f0 > 0], f0[f0 > 0], ".", color="cyan", markersize=2, scalex=False, scaley=False)
        mix_axes.set_title("Mix, with the singer's pitch")
        voice_axes.set_title("Voice")
        rest_axes.set(title="Rest", xlabel="Seconds")
        return figure

"""The picture of `ringlet pitch`: the track over the low end of the spectrogram, and on its own."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import soxr

from ringlet.arrays import Floats

from .plotting import new_figure, spectrogram

_RATE = 2400
"""Enough for the highest F0, and little enough to keep an hour."""


class PitchPlot:
    """Gathers a recording and its track as they pass."""

    def __init__(self, rate: int) -> None:
        self._resampler = soxr.ResampleStream(rate, _RATE, 1)
        self._blocks: list[np.ndarray] = []
        self._track = [np.zeros((2, 0))]

    def watch(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        """The same samples."""
        for block in blocks:
            self._blocks.append(self._resampler.resample_chunk(block.astype(np.float32)))
            yield block
        self._blocks.append(self._resampler.resample_chunk(np.zeros(0, np.float32), last=True))

    def add(self, times: Floats, f0: Floats) -> None:
        self._track.append(np.array([times, f0]))

    def figure(self, title: str) -> Any:
        times, f0 = np.hstack(self._track)
        voiced = np.where(f0 > 0, f0, np.nan)
        figure, (above, below) = new_figure(2, title=title, heights=[3, 2])
        spectrogram(above, np.concatenate(self._blocks), _RATE, window_ms=50)
        above.plot(times, voiced, color="cyan", linewidth=1.2)
        below.plot(times, voiced, ".", markersize=2.5)
        below.set(xlabel="Seconds", ylabel="F0 in Hz", xlim=above.get_xlim())
        below.grid(alpha=0.3)
        if not f0.any():
            below.set_yticks([])
            below.text(0.5, 0.5, "no voiced frames", ha="center", transform=below.transAxes)
        return figure

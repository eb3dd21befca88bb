"""The picture of `ringlet model`: keeps the few seconds that it needs as a stream passes, and draws them."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ringlet.arrays import Floats
from ringlet.errors import InputError
from ringlet.models.harmonic import harmonic_pursuit
from ringlet.models.perceptual import perceptual_pursuit
from ringlet.models.sinusoidal import partials
from ringlet.pcm.blocks import Chunk, chunks

from .harmonics_plot import harmonics_figure
from .partials_plot import partials_figure
from .pursuit_plot import pursuit_figure

_EXCERPT_FRAMES = 500
_CONTEXT_FRAMES = 10


class ModelPlot:
    """Shows the moment `at`, in seconds, or else the loudest."""

    def __init__(self, model: str, atoms: int | None, rate: int, at: float | None) -> None:
        if at is not None and not 0 <= at < math.inf:
            raise InputError(f"the moment to plot must be 0 seconds or later, not {at:g}")
        self._model, self._atoms, self._rate, self._at = model, atoms, rate, at
        self._excerpt: Chunk | None = None
        self._moment = self._length = 0

    def watch(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        """The same samples. Excerpts start on the model's own frames, so the picture shows the frames of the output."""
        is_pursuit = self._model in perceptual_pursuit.MODELS
        hop = (perceptual_pursuit.hop_length if is_pursuit else harmonic_pursuit.frame_length)(self._rate)
        loudest = -1.0
        for chunk in chunks(blocks, _EXCERPT_FRAMES * hop, _CONTEXT_FRAMES * hop):
            own = chunk.samples[chunk.own]
            if self._at is None:
                energies = np.add.reduceat(own**2, np.arange(0, len(own), hop))
                if energies.max() > loudest:
                    loudest = energies.max()
                    self._excerpt, self._moment = chunk, chunk.own.start + int(energies.argmax()) * hop
            elif self._length <= self._at * self._rate < self._length + len(own):
                self._excerpt, self._moment = chunk, int(self._at * self._rate) - chunk.offset
            self._length += len(own)
            yield own

    def figure(self, name: str) -> Any:
        """The picture, once the stream has passed."""
        if self._excerpt is None:
            raise InputError(
                f"there is nothing to plot at {self._at or 0:g} s: {name} lasts {self._length / self._rate:g} s"
            )
        samples, start, title = self._excerpt.samples, self._excerpt.offset / self._rate, f"{name}: {self._model}"
        if self._model == "partials":
            title += f", from {start:g} s on" if start else ""
            return partials_figure(samples, partials.fit(samples, self._rate), title=title)
        draw = pursuit_figure if self._model in perceptual_pursuit.MODELS else harmonics_figure
        return draw(samples, self._rate, self._model, self._atoms, moment=self._moment, start=start, title=title)

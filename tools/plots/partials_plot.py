"""The picture of the model `partials`: its tracks, between the signal and the residual."""

from typing import Any

import numpy as np

from ringlet.arrays import Floats
from ringlet.models.sinusoidal.partials import Partials

from ..extras import import_extra
from .plotting import RANGE_DB, new_figure, spectrogram


def partials_figure(samples: Floats, partials: Partials, *, title: str = "") -> Any:
    """The spectrogram of `samples`, the tracks fitted to them, and the spectrogram of what the tracks leave."""
    figure, (signal, tracks, residual) = new_figure(3, title=title, heights=(1, 2, 1), size=(11, 10))
    top_db = spectrogram(signal, samples, partials.rate)
    spectrogram(residual, samples - partials.synthesize(), partials.rate, top_db=top_db)
    lines = tracks.add_collection(_track_lines(partials, top_db), autolim=False)
    figure.colorbar(lines, ax=[signal, tracks, residual], label="dB of full scale", aspect=50, pad=0.01)
    signal.set_title("Input")
    tracks.set(title="Tracks", ylabel="Hz", ylim=(0, partials.rate / 2), facecolor="black")
    residual.set(title="Residual", xlabel="seconds")
    return figure


def _track_lines(partials: Partials, top_db: float) -> Any:
    """One stroke for each step of each track, in the spectrograms' colours."""
    order = np.argsort(partials.tracks, kind="stable")
    steps = np.column_stack([order[:-1], order[1:]])[np.diff(partials.tracks[order]) == 0]
    points = np.column_stack([partials.times, partials.peaks["frequency"]])
    levels = 20 * np.log10(partials.peaks["amplitude"][steps].mean(axis=1))
    collections = import_extra("matplotlib.collections", extra="plot")
    return collections.LineCollection(
        points[steps], array=levels, cmap="magma", clim=(top_db - RANGE_DB, top_db), linewidths=1
    )

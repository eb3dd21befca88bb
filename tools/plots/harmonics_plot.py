"""The picture of `damped` and its baselines: four frames of speech, of the LPC residual and of its spectrum."""

from typing import Any

import numpy as np

from ringlet.arrays import Floats
from ringlet.models.harmonic import damped, harmonic_pursuit, interpolation
from ringlet.models.harmonic.harmonic_pursuit import Harmonics
from ringlet.models.perceptual.masking import FULL_SCALE_POWER, line_frequencies, power_spectrum

from .plotting import new_figure

_FRAMES = 4
_RANGE_DB = 50


def harmonics_figure(
    samples: Floats, rate: int, model: str, atoms: int | None, *, moment: int, start: float, title: str
) -> Any:
    """The frames around sample `moment` of `samples`, which begin `start` seconds into their file."""
    length = harmonic_pursuit.frame_length(rate)
    targets = list(harmonic_pursuit.targets([samples], rate))
    if model == "damped":
        modelled = list(damped.residuals(damped.fit_frames(targets, rate, atoms), rate))
    else:
        modelled = list(interpolation.residuals(model, interpolation.fit_frames(targets, rate, atoms), rate))
    speech = list(harmonic_pursuit.to_speech(modelled, rate))
    originals = np.pad(samples, (0, -len(samples) % length)).reshape(-1, length)

    count = min(_FRAMES, len(targets))
    first = min(max(moment // length - 1, 0), len(targets) - count)
    figure, axes = new_figure(3, count, title=title, size=(13, 8), sharex=False)
    rows = np.array(axes).reshape(3, count)
    for index, (above, between, below) in enumerate(rows.T, start=first):
        frame, residual = modelled[index]
        seconds = start + (index * length + np.arange(length)) / rate
        _compare(above, seconds, originals[index], speech[index])
        _compare(between, seconds, targets[index].residual, residual)
        _compare(below, line_frequencies(4 * length, rate), _levels(targets[index].residual), _levels(residual))
        above.set_title(_caption(frame), fontsize=10)
        for waveform in (above, between):
            waveform.locator_params(axis="x", nbins=3)
        between.set_xlabel("seconds")
        below.set_xlabel("Hz")
    for row, label in zip(rows, ("speech", "LPC residual", "its spectrum, dB of full scale"), strict=True):
        low, high = min(cell.get_ylim()[0] for cell in row), max(cell.get_ylim()[1] for cell in row)
        for cell in row:
            cell.set_ylim(max(low, high - _RANGE_DB), high)
            cell.tick_params(labelleft=cell is row[0])
        row[0].set_ylabel(label)
    figure.legend(axes[0].lines, ("input", "model"), loc="outside lower center", ncols=2, frameon=False)
    return figure


def _compare(axes: Any, places: Floats, target: Floats, model: Floats) -> None:
    axes.plot(places, target, color="0.55", linewidth=1.4)
    axes.plot(places, model, color="C3", linewidth=0.8)
    axes.margins(x=0)
    axes.ticklabel_format(useOffset=False)


def _levels(frame: Floats) -> Floats:
    return 10 * np.log10(power_spectrum(frame, 4 * len(frame)) / FULL_SCALE_POWER + 1e-18)


def _caption(frame: Harmonics) -> str:
    pitch = f"{frame.f0:.1f} Hz" if frame.f0 else "unvoiced"
    return f"{pitch}, g = {frame.g:.2f}, c = {frame.c:.3f}" if isinstance(frame, damped.DampedHarmonics) else pitch

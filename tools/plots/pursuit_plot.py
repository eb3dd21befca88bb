"""The picture of `bmp`, `pwmp` and `smpg`: one frame's atoms, numbered in order, over its spectrum and its masks."""

from typing import Any

import numpy as np

from ringlet.arrays import Floats
from ringlet.models.perceptual.masking import FULL_SCALE_POWER, power_spectrum
from ringlet.models.perceptual.perceptual_pursuit import DEFAULT_ATOMS, Pursuit

from .plotting import new_figure

_LOWEST_DB = -15
_MOST_MASKS = 30
_MOST_NUMBERS = 100


def pursuit_figure(
    samples: Floats, rate: int, model: str, atoms: int | None, *, moment: int, start: float, title: str
) -> Any:
    """The frame nearest to sample `moment` of `samples`, which begin `start` seconds into their file."""
    pursuit = Pursuit(model, rate)
    middle = round(moment / pursuit.hop) * pursuit.hop
    frame = np.pad(samples, (pursuit.hop, 2 * pursuit.hop))[middle : middle + 2 * pursuit.hop]
    fitted = pursuit.fit(frame, start + middle / rate, atoms or DEFAULT_ATOMS, pursuit.first_mask(frame))
    count = len(fitted.frequencies)

    figure, (axes,) = new_figure(title=f"{title}, {count} atoms at {fitted.time:.3f} s", size=(12, 6.5))
    spectrum = _decibels(power_spectrum(frame, pursuit.size))
    axes.plot(pursuit.frequencies, spectrum, color="0.55", linewidth=0.9, label="spectrum")
    if model != "bmp":
        _draw_masks(axes, pursuit, frame, count if model == "smpg" else None)
    levels = _decibels(FULL_SCALE_POWER * fitted.amplitudes**2)
    axes.plot(fitted.frequencies, levels, "+", color="C3", markersize=8, label="atoms, numbered in order")
    for number, point in enumerate(zip(fitted.frequencies[:_MOST_NUMBERS], levels, strict=False), start=1):
        axes.annotate(number, point, xytext=(0, 5), textcoords="offset points", ha="center", fontsize=8, color="C3")
    top = max(spectrum.max(), levels.max(initial=40)) + 8
    axes.set(xlabel="Hz", ylabel="dB SPL, with full scale at 96", xlim=(0, min(rate / 2, 20_000)))
    axes.set_ylim(levels.min(initial=_LOWEST_DB + 5) - 5, top)
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    return figure


def _draw_masks(axes: Any, pursuit: Pursuit, frame: Floats, steps: int | None) -> None:
    """The first mask, and for one that rises in `steps` those that follow it."""

    def draw(atoms: int, **style: object) -> None:
        mask = pursuit.first_mask(frame)
        pursuit.fit(frame, 0, atoms, mask)
        axes.plot(pursuit.frequencies, _decibels(mask), color="C0", **style)

    draw(0, linestyle="--", label="global masking threshold" if steps is None else "threshold in quiet")
    if steps:
        for atoms in range(1, min(steps, _MOST_MASKS)):
            draw(atoms, linewidth=0.5, alpha=0.4, label="masks on the way" if atoms == 1 else None)
        draw(steps, label="last mask")


def _decibels(power: Floats) -> Floats:
    return 10 * np.log10(power + 1e-12)

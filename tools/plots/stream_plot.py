"""The picture of `ringlet plot`: what a stream sounds like, and what its packets hold, on one axis of time."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ringlet.format.atoms import FAMILY, FREQUENCY, LAYER, ONSET
from ringlet.format.band import FORM, HOP, LONG, SPACING, STRUCK, TRAIN, Band, load_band
from ringlet.format.frame import Frame
from ringlet.format.header import VOICED, period_q3
from ringlet.format.limits import FRAMES_PER_SECOND, GLIDE_UNIT, MAX_LAYERS

from .plotting import RANGE_DB, new_figure, spectrogram
from .stream_contents import Excerpt, Spending, read_packets

_MARKERS = {LONG: ("_", "long"), STRUCK: (">", "struck"), TRAIN: ("o", "train")}
_LAYER_COLOURS = "#000000", "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999999"
_USE_COLOURS = {
    "header": "#444444",
    "atoms": "#d95f02",
    "refinement": "#7570b3",
    "top band": "#e6ab02",
    "redundancy": "#1b9e77",
}
"""In the order of `Spending`."""


def stream_figure(excerpt: Excerpt, name: str) -> Any:
    """Stereo has a spectrogram for each channel, and atoms and pitch for each of the two parts that they became."""
    mode, edges, readings = excerpt.mode, excerpt.edges, read_packets(excerpt)
    band, parts = load_band(mode.frame_rate), [part for reading in readings for part in reading.parts]
    heights = [3] * mode.channels + [4, 1.6] * mode.channels + [2]
    size = 12, 3 + 6 * mode.channels
    figure, panels = new_figure(len(heights), title=_title(excerpt, name), size=size, heights=heights)
    _draw_sound(panels[: mode.channels], excerpt)
    for channel in range(mode.channels):
        atoms, pitch = panels[mode.channels + 2 * channel :][:2]
        _draw_atoms(atoms, band, parts[channel :: mode.channels], excerpt)
        _draw_pitch(pitch, band, parts[channel :: mode.channels], excerpt)
        if mode.channels > 1:
            atoms.set_title(("First part", "Second part")[channel], loc="left", fontsize="medium")
    _draw_sizes(panels[-1], [reading.spending for reading in readings], excerpt)
    panels[-1].set(xlabel="Seconds", xlim=(edges[0], edges[-1]))
    return figure


def _title(excerpt: Excerpt, name: str) -> str:
    mode, start, end = excerpt.mode, excerpt.edges[0], excerpt.edges[-1]
    kind = ("full band" if mode.has_top else f"{mode.band}band") + " stereo" * (mode.channels > 1)
    packets = f" in {mode.packet_ms} ms packets" * (mode.frames > 1)
    kbps = sum(map(len, excerpt.packets)) * 8 / 1000 / (end - start)
    return f"{name}: {kind}{packets}, {kbps:.1f} kb/s from {start:g} to {end:g} s"


def _draw_sound(panels: Sequence[Any], excerpt: Excerpt) -> None:
    rate, edges = excerpt.mode.coded_rate, excerpt.edges
    labels = ["Decoded"] if len(panels) == 1 else ["Left", "Right"]
    top_db = max(spectrogram(axes, samples, rate) for axes, samples in zip(panels, excerpt.samples.T, strict=True))
    for axes, label in zip(panels, labels, strict=True):
        axes.images[0].set(extent=(edges[0], edges[-1], 0, rate / 2), clim=(top_db - RANGE_DB, top_db))
        axes.set_ylabel(f"{label}, Hz")


def _draw_atoms(axes: Any, band: Band, frames: Sequence[Frame], excerpt: Excerpt) -> None:
    counts = [frame.atoms.count for frame in frames]
    atoms = np.concatenate([frame.atoms.rows[: frame.atoms.count] for frame in frames])
    families, layers = band.families[atoms[:, FAMILY]], atoms[:, LAYER]
    offsets = np.where(families[:, FORM] == LONG, band.samples / 2, atoms[:, ONSET] * families[:, HOP])
    times = np.repeat(excerpt.edges[:-1], counts) + offsets / excerpt.mode.frame_rate
    hertz = (atoms[:, FREQUENCY] + 0.5) * families[:, SPACING] * FRAMES_PER_SECOND / 2
    for layer in reversed(range(MAX_LAYERS)):
        for form, (marker, _) in _MARKERS.items():
            these = (layers == layer) & (families[:, FORM] == form)
            axes.plot(times[these], hertz[these], marker, color=_LAYER_COLOURS[layer], markersize=max(5.5 - layer, 2))
    for layer in np.unique(layers):
        axes.plot([], [], "s", color=_LAYER_COLOURS[layer], label=f"layer {layer}")
    for marker, label in _MARKERS.values():
        axes.plot([], [], marker, color="grey", label=label)
    # Most atoms lie among the first harmonics, which a linear axis would crowd together.
    axes.set_yscale("function", functions=(lambda hertz: np.sqrt(np.abs(hertz)), np.square))
    axes.set(
        ylabel="Atoms, Hz", yticks=[125 * 2**octave for octave in range(7)], ylim=(25, excerpt.mode.frame_rate / 2)
    )
    _legend_beside(axes)


def _draw_pitch(axes: Any, band: Band, frames: Sequence[Frame], excerpt: Excerpt) -> None:
    """One stroke to a voiced frame, sloping with its glide."""
    times, hertz = np.full((2, len(frames), 3), np.nan)
    times[:, 0], times[:, 1] = excerpt.edges[:-1], excerpt.edges[1:]
    for stroke, header in zip(hertz, (frame.header for frame in frames), strict=True):
        if header.kind == VOICED:
            stroke[:2] = (
                8
                * excerpt.mode.frame_rate
                / period_q3(band, header)
                * (1 + np.array([-1, 1]) * header.glide / GLIDE_UNIT)
            )
    axes.plot(times.ravel(), hertz.ravel())
    axes.set(ylabel="Pitch, Hz", ylim=(0, 480))
    axes.grid(alpha=0.3)


def _draw_sizes(axes: Any, spendings: Sequence[Spending], excerpt: Excerpt) -> None:
    tops, edges = np.cumsum(spendings, axis=1).T, excerpt.edges[:: excerpt.mode.frames]
    for (label, colour), top, bottom in zip(_USE_COLOURS.items(), tops, [0, *tops[:-1]], strict=True):
        if np.any(top > bottom):
            axes.stairs(top, edges, baseline=bottom, fill=True, color=colour, label=label)
    axes.set(ylabel="Bytes per packet", ylim=(0, 1.05 * max(tops.max(), 1)))
    if tops.any():
        _legend_beside(axes)


def _legend_beside(axes: Any) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")

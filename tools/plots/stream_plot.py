"""The picture of `ringlet plot`: what a stream sounds like, and what its packets hold, on one axis of time."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ringlet.inspection.fields import Form, Frame
from ringlet.mode import FRAME_MS

from .plotting import RANGE_DB, new_figure, spectrogram
from .stream_contents import Excerpt, Spending, read_packets

_MARKERS: dict[Form, str] = {"long": "_", "struck": ">", "train": "o"}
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
    mode, edges, readings = excerpt.mode, excerpt.edges, list(read_packets(excerpt))
    frames = [frame for reading in readings for frame in reading.frames]
    heights = [3] * mode.channels + [4, 1.6] * mode.channels + [2]
    size = 12, 3 + 6 * mode.channels
    figure, panels = new_figure(len(heights), title=_title(excerpt, name), size=size, heights=heights)
    _draw_sound(panels[: mode.channels], excerpt)
    for channel in range(mode.channels):
        atoms, pitch = panels[mode.channels + 2 * channel :][:2]
        _draw_atoms(atoms, frames[channel :: mode.channels])
        _draw_pitch(pitch, frames[channel :: mode.channels])
        if mode.channels > 1:
            atoms.set_title(("First part", "Second part")[channel], loc="left", fontsize="medium")
    _draw_sizes(panels[-1], [reading.spending for reading in readings], excerpt)
    panels[-1].set(xlabel="Seconds", xlim=(max(edges[0], 0), edges[-1]))
    return figure


def _title(excerpt: Excerpt, name: str) -> str:
    mode, start, end = excerpt.mode, excerpt.edges[0], excerpt.edges[-1]
    kind = ("full band" if mode.has_top else f"{mode.band}band") + " stereo" * (mode.channels > 1)
    packets = f" in {mode.packet_ms} ms packets" * (mode.frames > 1)
    kbps = sum(map(len, excerpt.packets)) * 8 / 1000 / (end - start)
    return f"{name}: {kind}{packets}, {kbps:.1f} kb/s from {max(start, 0):g} to {end:g} s"


def _draw_sound(panels: Sequence[Any], excerpt: Excerpt) -> None:
    rate, edges = excerpt.mode.coded_rate, excerpt.edges
    labels = ["Decoded"] if len(panels) == 1 else ["Left", "Right"]
    top_db = max(spectrogram(axes, samples, rate) for axes, samples in zip(panels, excerpt.samples.T, strict=True))
    for axes, label in zip(panels, labels, strict=True):
        axes.images[0].set(extent=(edges[0], edges[-1], 0, rate / 2), clim=(top_db - RANGE_DB, top_db))
        axes.set_ylabel(f"{label}, Hz")


def _draw_atoms(axes: Any, frames: Sequence[Frame]) -> None:
    points = defaultdict(list)
    for frame in frames:
        for atom in frame.atoms:
            offset_ms = FRAME_MS / 2 if atom.form == "long" else atom.onset
            points[atom.layer, atom.form].append((frame.time + offset_ms / 1000, atom.frequency))
    for (layer, form), these in sorted(points.items(), key=lambda item: -item[0][0]):  # the strongest on top
        axes.plot(*np.transpose(these), _MARKERS[form], color=_LAYER_COLOURS[layer], markersize=max(5.5 - layer, 2))
    for layer in sorted({layer for layer, _ in points}):
        axes.plot([], [], "s", color=_LAYER_COLOURS[layer], label=f"layer {layer}")
    for form, marker in _MARKERS.items():
        axes.plot([], [], marker, color="grey", label=form)
    # Most atoms lie among the first harmonics, which a linear axis would crowd together.
    axes.set_yscale("function", functions=(lambda hertz: np.sqrt(np.abs(hertz)), np.square))
    axes.set(ylabel="Atoms, Hz", yticks=[125 * 2**octave for octave in range(7)], ylim=(25, frames[0].rate / 2))
    _legend_beside(axes)


def _draw_pitch(axes: Any, frames: Sequence[Frame]) -> None:
    """One stroke to a voiced frame, sloping with its glide."""
    times, hertz = np.full((2, len(frames), 3), np.nan)
    for index, frame in enumerate(frames):
        if frame.pitch:
            times[index, :2] = frame.time, frame.time + FRAME_MS / 1000
            hertz[index, :2] = frame.pitch * (1 - frame.glide / 2), frame.pitch * (1 + frame.glide / 2)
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

"""The picture of `ringlet plot`: what a stream sounds like, and what its packets hold, on one axis of time."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from ringlet.arrays import Pcm
from ringlet.bitstream.reader import Stream
from ringlet.errors import InputError
from ringlet.format.atoms import FAMILY, FREQUENCY, LAYER, ONSET
from ringlet.format.band import FORM, HOP, LONG, SPACING, STRUCK, TRAIN, Band, load_band
from ringlet.format.frame import Frame, parse
from ringlet.format.header import VOICED, has_atoms, period_q3
from ringlet.format.limits import FRAMES_PER_SECOND, GLIDE_UNIT, MAX_LAYERS
from ringlet.format.redundancy import split_packet
from ringlet.live.decoder import Decoder
from ringlet.settings import band_name

from .plotting import new_figure, spectrogram

_LEAD_IN_FRAMES = 25
"""Decoded before an excerpt and thrown away, so that the filters and the comfort noise have settled."""
_MARKERS = {LONG: ("_", "long"), STRUCK: (">", "struck"), TRAIN: ("o", "train")}
_LAYER_COLOURS = "#000000", "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999999"
_PARTS = {"header": "#444444", "atoms": "#d95f02", "refinement": "#7570b3", "redundancy": "#1b9e77"}


@dataclass(frozen=True)
class Excerpt:
    rate: int
    first: int
    """The number of its first frame in the file."""
    packets: Sequence[bytes]
    samples: Pcm

    @property
    def edges(self) -> np.ndarray:
        """The times at which the frames start, and the last one ends."""
        return (self.first + np.arange(len(self.packets) + 1)) / FRAMES_PER_SECOND


def take_excerpt(streams: Iterable[Stream], start: float, seconds: float) -> Excerpt:
    """The frames from `start` on. Of joined streams, which may differ in band, it shows the one that `start` is in."""
    first, count = round(start * FRAMES_PER_SECOND), math.ceil(seconds * FRAMES_PER_SECOND)
    passed = 0
    for stream in streams:
        passed += sum(1 for _ in islice(stream.packets, max(first - _LEAD_IN_FRAMES - passed, 0)))
        lead_in = list(islice(stream.packets, first - passed))
        passed += len(lead_in)
        if packets := list(islice(stream.packets, count)):
            decoder, all_packets = Decoder(stream.header.coded_rate), [*lead_in, *packets]
            pairs = zip(all_packets, [*all_packets[1:], None], strict=True)
            frames = [decoder.decode(packet, following=following) for packet, following in pairs]
            return Excerpt(stream.header.coded_rate, first, packets, np.concatenate(frames[len(lead_in) :]))
    raise InputError(f"there is nothing to draw from {start:g} s on: the stream ends at {passed / FRAMES_PER_SECOND} s")


def stream_figure(excerpt: Excerpt, name: str) -> Any:
    band, edges = load_band(excerpt.rate), excerpt.edges
    frames = [parse(band, split_packet(packet)[0]) for packet in excerpt.packets]
    kbps = sum(map(len, excerpt.packets)) * 8 / 1000 / (edges[-1] - edges[0])
    title = f"{name}: {band_name(excerpt.rate)}band, {kbps:.1f} kb/s from {edges[0]:g} to {edges[-1]:g} s"
    figure, (sound, atoms, pitch, sizes) = new_figure(4, title=title, size=(12, 9), heights=[3, 4, 1.6, 2])
    spectrogram(sound, excerpt.samples, excerpt.rate)
    sound.images[0].set_extent((edges[0], edges[-1], 0, excerpt.rate / 2))
    sound.set_ylabel("Decoded, Hz")
    _draw_atoms(atoms, band, frames, excerpt)
    _draw_pitch(pitch, band, frames, excerpt)
    _draw_sizes(sizes, frames, excerpt)
    sizes.set(xlabel="Seconds", xlim=(edges[0], edges[-1]))
    return figure


def _draw_atoms(axes: Any, band: Band, frames: Sequence[Frame], excerpt: Excerpt) -> None:
    counts = [frame.atoms.count for frame in frames]
    atoms = np.concatenate([frame.atoms.rows[: frame.atoms.count] for frame in frames])
    families, layers = band.families[atoms[:, FAMILY]], atoms[:, LAYER]
    offsets = np.where(families[:, FORM] == LONG, band.samples / 2, atoms[:, ONSET] * families[:, HOP])
    times = np.repeat(excerpt.edges[:-1], counts) + offsets / excerpt.rate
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
    axes.set(ylabel="Atoms, Hz", yticks=[125 * 2**octave for octave in range(7)], ylim=(25, excerpt.rate / 2))
    _legend_beside(axes)


def _draw_pitch(axes: Any, band: Band, frames: Sequence[Frame], excerpt: Excerpt) -> None:
    """One stroke to a voiced frame, sloping with its glide."""
    times, hertz = np.full((2, len(frames), 3), np.nan)
    times[:, 0], times[:, 1] = excerpt.edges[:-1], excerpt.edges[1:]
    for stroke, header in zip(hertz, (frame.header for frame in frames), strict=True):
        if header.kind == VOICED:
            stroke[:2] = (
                8 * excerpt.rate / period_q3(band, header) * (1 + np.array([-1, 1]) * header.glide / GLIDE_UNIT)
            )
    axes.plot(times.ravel(), hertz.ravel())
    axes.set(ylabel="Pitch, Hz", ylim=(0, 480))
    axes.grid(alpha=0.3)


def _draw_sizes(axes: Any, frames: Sequence[Frame], excerpt: Excerpt) -> None:
    tops = np.array(list(map(_part_ends, frames, excerpt.packets))).T
    for (label, colour), top, bottom in zip(_PARTS.items(), tops, [0, *tops[:-1]], strict=True):
        if np.any(top > bottom):
            axes.stairs(top, excerpt.edges, baseline=bottom, fill=True, color=colour, label=label)
    axes.set(ylabel="Bytes per frame", ylim=(0, 1.05 * max(tops.max(), 1)))
    if tops.any():
        _legend_beside(axes)


def _part_ends(frame: Frame, packet: bytes) -> list[float]:
    """The bytes that are spent by the end of each of `_PARTS`."""
    own = len(split_packet(packet)[0])
    if not has_atoms(frame.header):
        return [own, own, own, len(packet)]
    atom_bits = frame.atoms.layer_bits[frame.atoms.layers - 1] if frame.atoms.layers else frame.header.bits
    ends_in_a_layer = frame.atoms.count and frame.atoms.rows[frame.atoms.count - 1, LAYER] == frame.atoms.layers
    return [frame.header.bits / 8, own if ends_in_a_layer else atom_bits / 8, own, len(packet)]


def _legend_beside(axes: Any) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")

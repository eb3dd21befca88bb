"""What `ringlet plot` shows of a stream: an excerpt, the frames in its packets, and what their bytes are spent on."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from ringlet.arrays import Floats, Pcm
from ringlet.bitstream.reader import Stream
from ringlet.decoder.core import CoreDecoder
from ringlet.errors import InputError
from ringlet.format import frame as syntax
from ringlet.format.atoms import LAYER
from ringlet.format.band import load_band
from ringlet.format.header import has_atoms
from ringlet.format.limits import FRAMES_PER_SECOND
from ringlet.inspection.fields import Frame
from ringlet.inspection.packets import Arrival, PacketReader, arrivals
from ringlet.inspection.timeline import FRAME_TICKS, TICK_RATE, placed_streams
from ringlet.mode import Mode
from ringlet.playout.core import PartsDecoder

_LEAD_IN_FRAMES = 25
"""Decoded before an excerpt and thrown away, so that the filters and the comfort noise have settled."""


@dataclass(frozen=True)
class Excerpt:
    mode: Mode
    start: int
    """Where its first frame starts in the decoded audio, in ticks."""
    packets: Sequence[bytes]
    samples: Pcm
    """At the coded rate, with a column to a channel."""

    @property
    def edges(self) -> Floats:
        """The times at which the frames start, and the last one ends."""
        return (self.start + FRAME_TICKS * np.arange(len(self.packets) * self.mode.frames + 1)) / TICK_RATE


class Spending(NamedTuple):
    """A packet's bytes, by their use."""

    header: float
    atoms: float
    refinement: float
    top_band: float
    redundancy: float


class Reading(NamedTuple):
    frames: list[Frame]
    """One for each channel of each frame, frame by frame."""
    spending: Spending


def take_excerpt(streams: Iterable[Stream], start: float, seconds: float) -> Excerpt:
    """Whole packets from `start` on. Of joined streams, which may differ in mode, it shows the one that has `start`."""
    tick, count = round(start * TICK_RATE), math.ceil(seconds * FRAMES_PER_SECOND)
    for placed in placed_streams(streams):
        mode, first = placed.stream.header.mode, placed.frame_at(tick + FRAME_TICKS // 2)  # at the nearest edge
        passed, skipped = first // mode.frames, max(first - _LEAD_IN_FRAMES, 0) // mode.frames
        decoded = list(islice(placed.stream.packets, skipped, math.ceil((first + count) / mode.frames)))
        if (packets := decoded[passed - skipped :]) and tick < placed.end:
            samples = np.concatenate([*_decoded(decoded, mode)]).reshape(-1, mode.channels)
            lead_in = (passed - skipped) * mode.samples_in_packet(mode.coded_rate)
            return Excerpt(mode, placed.frame_start(passed * mode.frames), packets, samples[lead_in:])
    raise InputError(f"there is nothing to draw from {start:g} s on: the stream ends at {placed.end / TICK_RATE:g} s")


def read_packets(excerpt: Excerpt) -> Iterator[Reading]:
    mode, reader = excerpt.mode, PacketReader(excerpt.mode)
    spending = _spending_in_format_1 if mode.version == 1 else _spending_in_format_2
    times = excerpt.edges[:-1].reshape(-1, mode.frames).tolist()
    for arrival, starts in zip(arrivals(excerpt.packets, mode), times, strict=True):
        reader.read(arrival)
        frames = [frame for number, time in enumerate(starts) for frame in reader.describe(number, time)]
        yield Reading(frames, spending(arrival, reader) if arrival.packet else Spending(0, 0, 0, 0, 0))


def _decoded(packets: Iterable[bytes], mode: Mode) -> Iterator[Pcm]:
    if mode.version == 1:
        return CoreDecoder(load_band(mode.coded_rate)).decode_all(packets)
    return PartsDecoder(mode, mode.coded_rate, mode.channels, is_live=False).decode_all(packets)


def _spending_in_format_1(arrival: Arrival, reader: PacketReader) -> Spending:
    (frame,), own = reader.parts, len(arrival.data)
    header = frame.header.bits / 8 if has_atoms(frame.header) else own
    atoms = _atom_bytes(frame)
    return Spending(header, atoms, own - header - atoms, 0, len(arrival.packet) - own)


def _spending_in_format_2(arrival: Arrival, reader: PacketReader) -> Spending:
    contents = reader.contents
    atoms = min(sum(map(_atom_bytes, reader.parts)), contents.length)
    header = contents.lead.length - contents.lead.wrappers.spares
    spares = len(arrival.packet) - header - contents.length - contents.top_length
    return Spending(header, atoms, contents.length - atoms, contents.top_length, spares)


def _atom_bytes(frame: syntax.Frame) -> float:
    if not has_atoms(frame.header):
        return 0
    atoms = frame.atoms
    if atoms.count and atoms.rows[atoms.count - 1, LAYER] == atoms.layers:  # its bytes end inside a layer
        return frame.coder.length - frame.header.bits / 8
    return (atoms.layer_bits[atoms.layers - 1] - frame.header.bits) / 8 if atoms.layers else 0

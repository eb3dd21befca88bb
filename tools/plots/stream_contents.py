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
from ringlet.format.atoms import LAYER
from ringlet.format.band import load_band
from ringlet.format.frame import Frame, parse
from ringlet.format.header import LOST, has_atoms
from ringlet.format.limits import FRAMES_PER_SECOND
from ringlet.format.redundancy import split_packet
from ringlet.format2.packet import Contents, open_packet, read_part
from ringlet.mode import Mode
from ringlet.playout.core import PartsDecoder

_LEAD_IN_FRAMES = 25
"""Decoded before an excerpt and thrown away, so that the filters and the comfort noise have settled."""


@dataclass(frozen=True)
class Excerpt:
    mode: Mode
    first: int
    """The number of its first frame in the file."""
    packets: Sequence[bytes]
    samples: Pcm
    """At the coded rate, with a column to a channel."""

    @property
    def edges(self) -> Floats:
        """The times at which the frames start, and the last one ends."""
        return (self.first + np.arange(len(self.packets) * self.mode.frames + 1)) / FRAMES_PER_SECOND


class Spending(NamedTuple):
    """A packet's bytes, by their use."""

    header: float
    atoms: float
    refinement: float
    top_band: float
    redundancy: float


class Reading(NamedTuple):
    parts: list[Frame]
    """One for each channel of each frame, frame by frame."""
    spending: Spending


def take_excerpt(streams: Iterable[Stream], start: float, seconds: float) -> Excerpt:
    """Whole packets from `start` on. Of joined streams, which may differ in mode, it shows the one that has `start`."""
    first, count = round(start * FRAMES_PER_SECOND), math.ceil(seconds * FRAMES_PER_SECOND)
    passed = 0
    for stream in streams:
        mode = stream.header.mode
        skipped = islice(stream.packets, max(first - _LEAD_IN_FRAMES - passed, 0) // mode.frames)
        passed += mode.frames * sum(1 for _ in skipped)
        lead_in = list(islice(stream.packets, (first - passed) // mode.frames))
        passed += mode.frames * len(lead_in)
        if packets := list(islice(stream.packets, math.ceil((first + count - passed) / mode.frames))):
            samples = np.concatenate([*_decoded([*lead_in, *packets], mode)]).reshape(-1, mode.channels)
            return Excerpt(mode, passed, packets, samples[len(lead_in) * mode.samples_in_packet(mode.coded_rate) :])
    raise InputError(f"there is nothing to draw from {start:g} s on: the stream ends at {passed / FRAMES_PER_SECOND} s")


def read_packets(excerpt: Excerpt) -> list[Reading]:
    read = _read_format_1 if excerpt.mode.version == 1 else _read_format_2
    return [read(packet, excerpt.mode) for packet in excerpt.packets]


def _decoded(packets: Iterable[bytes], mode: Mode) -> Iterator[Pcm]:
    if mode.version == 1:
        return CoreDecoder(load_band(mode.coded_rate)).decode_all(packets)
    return PartsDecoder(mode, mode.coded_rate, mode.channels, is_live=False).decode_all(packets)


def _read_format_1(packet: bytes, mode: Mode) -> Reading:
    own = split_packet(packet)[0]
    frame = parse(load_band(mode.coded_rate), own)
    header = frame.header.bits / 8 if has_atoms(frame.header) else len(own)
    atoms = _atom_bytes(frame)
    return Reading([frame], Spending(header, atoms, len(own) - header - atoms, 0, len(packet) - len(own)))


def _read_format_2(packet: bytes, mode: Mode) -> Reading:
    contents, parts = Contents.new(), [Frame.new() for _ in range(mode.parts)]
    open_packet(packet, contents)
    table = contents.lead.table
    fits_stream = (table.rate, table.channels, table.frames) == (mode.frame_rate, mode.channels, mode.frames)
    for part, frame in enumerate(parts):
        if fits_stream:
            read_part(load_band(mode.frame_rate), contents, part, frame, True)
        else:
            frame.header.kind = LOST
    atoms = min(sum(map(_atom_bytes, parts)), contents.length)
    header = contents.lead.length - contents.lead.wrappers.spares
    spares = len(packet) - header - contents.length - contents.top_length
    return Reading(parts, Spending(header, atoms, contents.length - atoms, contents.top_length, spares))


def _atom_bytes(frame: Frame) -> float:
    if not has_atoms(frame.header):
        return 0
    atoms = frame.atoms
    if atoms.count and atoms.rows[atoms.count - 1, LAYER] == atoms.layers:  # its bytes end inside a layer
        return frame.coder.length - frame.header.bits / 8
    return (atoms.layer_bits[atoms.layers - 1] - frame.header.bits) / 8 if atoms.layers else 0

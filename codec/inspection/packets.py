"""From the packets of either format to their frames, as the decoder reads them."""

from collections.abc import Iterable, Iterator
from itertools import tee
from typing import NamedTuple

from ..decoder.core import with_following
from ..decoder.parts import PacketDecoder, take_packet
from ..format import frame as syntax
from ..format.band import load_band
from ..format.header import LOST
from ..format.redundancy import split_packet
from ..format2.layout import layout_of
from ..format2.packet import read_part
from ..format2.table import NO_ANGLE
from ..format2.top_levels import TopPart
from ..kernels import copy_record
from ..mode import Mode
from ..playout.core import repaired
from .details import read_to_refinement
from .fields import Frame
from .units import describe_frame


class Arrival(NamedTuple):
    packet: bytes
    """Empty if it was lost or not sent."""
    data: bytes
    """What the decoder reads for it: its own bytes, or else the spare that a later packet has of it."""


def arrivals(packets: Iterable[bytes], mode: Mode) -> Iterator[Arrival]:
    """It reads ahead, as far as a spare may lie."""
    if mode.version == 1:
        return (Arrival(packet, chosen_bytes(packet, following)) for packet, following in with_following(packets))
    arrived, to_repair = tee(packets)
    return map(Arrival, arrived, repaired(to_repair))


def chosen_bytes(packet: bytes, following: bytes) -> bytes:
    """An arrival's `data` in format 1."""
    return split_packet(packet)[0] if packet else split_packet(following)[1]


def angle_of(decoder: PacketDecoder, frame: int) -> int | None:
    """That of a stereo frame in the packet in hand, if it was read."""
    if decoder.layout.channels == 1 or decoder.is_lost:
        return None
    angle = int(decoder.contents.lead.table.angles[frame])
    return None if angle == NO_ANGLE else angle


class PacketReader:
    """Reads the packets of one stream, in any order. Its records hold the last that it read."""

    def __init__(self, mode: Mode) -> None:
        self._mode, self._band = mode, load_band(mode.frame_rate)
        self._decoder, self._is_spare = PacketDecoder.new(), False
        copy_record(layout_of(mode), self._decoder.layout)
        self.parts = [syntax.Frame.new() for _ in range(mode.parts)]
        """One for each channel of each frame, frame by frame."""
        self.contents = self._decoder.contents
        """Of a packet of format 2."""

    def read(self, arrival: Arrival) -> None:
        self._is_spare = not arrival.packet
        if self._mode.version == 1:
            read_to_refinement(self._band, arrival.data, self.parts[0])
            return
        take_packet(arrival.data, True, self._decoder)
        for number, part in enumerate(self.parts):
            if self._decoder.is_lost:
                part.header.kind = LOST
            else:
                read_part(self._band, self.contents, number, part, False)

    def describe(self, frame: int, time: float) -> Iterator[Frame]:
        """Each channel of the packet's frame of this number, which starts at `time`."""
        for channel in range(self._mode.channels):
            number = frame * self._mode.channels + channel
            yield describe_frame(
                self._band,
                self.parts[number],
                time=time,
                channel=channel,
                is_spare=self._is_spare,
                angle=angle_of(self._decoder, frame),
                top=self._top_of(number),
            )

    def _top_of(self, part: int) -> TopPart | None:
        return self._decoder.top.parts[part] if self._mode.has_top and not self._decoder.is_lost else None

"""From a packet to its samples: "Decoding a packet" in docs/format2.md."""

from collections.abc import Sequence
from itertools import chain

from ..arithmetic import clip
from ..band import Band, band_at
from ..decoder import decode_frame
from ..header import COMFORT_NOISE, LOST, SILENCE, VOICED, Header
from ..range_decoder import RangeDecoder
from ..synthesis import Synthesis
from .packet import Packet, longest_spare
from .stereo import rotate
from .table import Layout
from .top_band import SIZE, TopBand
from .top_levels import Grid, read_grids
from .upsampler import Upsampler

FULL_RATE = 48000
Part = tuple[Header, RangeDecoder, Grid]


class Track:
    """Decodes the first part of every frame, or the second."""

    def __init__(self, band: Band, channel: int, first_frame: int) -> None:
        self.synthesis = Synthesis(band)
        self.synthesis.frame_number = (first_frame + 32768 * channel) % 65536
        self.top_band = TopBand()

    def decode(self, part: Part, full: bool) -> tuple[list[int], list[int]]:
        """The frame of format 1, and its top band."""
        header, reader, grid = part
        number = self.synthesis.frame_number
        low = decode_frame(header, reader, self.synthesis)
        if not full or self.synthesis.last_kind == SILENCE:
            self.top_band = TopBand()
            return low, [0] * SIZE
        self.top_band.follow(grid, steady=self.synthesis.last_kind == COMFORT_NOISE)
        return low, self.top_band.make(low, header.kind == VOICED, number)


class Decoder:
    """Decodes the packets of one stream, in order. `rate` is the coded rate: 8000, 16000 or 48000."""

    def __init__(self, rate: int, channels: int, frames: int, first_frame: int = 0) -> None:
        self.full = rate == FULL_RATE
        self.layout = Layout(16000 if self.full else rate, channels, frames)
        self.band = band_at(self.layout.rate)
        self.tracks = [Track(self.band, channel, first_frame) for channel in range(channels)]
        self.upsamplers = [Upsampler() for _ in range(channels)]
        self.angle = 0

    def decode(self, data: bytes, following: Sequence[bytes] = ()) -> list[int]:
        """A packet's samples, interleaved. A lost packet is an empty one; a spare in `following` takes its place."""
        _, channels, frames = self.layout
        parts, angles = self.read(Packet(data or longest_spare(following)))
        output = []
        for frame in range(frames):
            angle = angles[frame] if frame < len(angles) else self.angle
            output += self.decode_frame(parts[frame * channels : (frame + 1) * channels], angle)
        return output

    def read(self, packet: Packet) -> tuple[list[Part], list[int]]:
        """All its parts, and the angles that it tells."""
        table, (_, channels, frames) = packet.table, self.layout
        if table.layout != self.layout:
            return [(Header(self.band, LOST), RangeDecoder(b""), Grid())] * (frames * channels), []
        readers = map(packet.body_reader, range(frames * channels))
        grids = read_grids(packet.top, table.headers, channels)
        return list(zip(table.headers, readers, grids, strict=True)), table.angles

    def decode_frame(self, parts: list[Part], angle: int) -> list[int]:
        decoded = [track.decode(part, self.full) for track, part in zip(self.tracks, parts, strict=True)]
        channels, tops = [low for low, _ in decoded], [top for _, top in decoded]
        if len(parts) == 2:
            channels = rotate(channels, self.angle, angle, self.band.samples // 10)
            tops = rotate(tops, self.angle, angle, 192) if self.full else tops
        self.angle = angle
        if self.full:
            channels = [
                [clip(a + b) for a, b in zip(upsampler.upsample(low), top, strict=True)]
                for upsampler, low, top in zip(self.upsamplers, channels, tops, strict=True)
            ]
        return list(chain.from_iterable(zip(*channels, strict=True)))

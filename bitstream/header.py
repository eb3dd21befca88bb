"""The first packet of a stream, and the arithmetic that turns its rates into lengths."""

from dataclasses import dataclass
from typing import Self, cast

import bitstring

from ringlet.errors import StreamError
from ringlet.mode import CODED_RATES, FRAME_MS, NEWEST_VERSION, PACKET_MS, Mode

from .limits import HIGHEST_RATE, LOWEST_RATE

MAGIC = b"Ringlet\0"
_FIELDS = "u8, u8, u8, ule16, ule32"  # version, band, coded channels, source channels, source rate
_LAYOUTS = {1: (_FIELDS, 9), 2: (f"{_FIELDS}, u8, ule32, ule16", 16)}  # and frames in a packet, skip, first frame
_BANDS = [*CODED_RATES]


@dataclass(frozen=True)
class Header:
    mode: Mode
    source_rate: int
    source_channels: int = 1
    skip: int = 0
    """Samples at the coded rate that are decoded before the output begins."""
    first_frame: int = 0
    """The number of the stream's first frame, modulo 65536. It seeds the noise."""

    def pack(self) -> bytes:
        mode = self.mode
        numbers = [mode.version, _BANDS.index(mode.band), mode.channels, self.source_channels, self.source_rate]
        more = [mode.frames, self.skip, self.first_frame] if mode.version > 1 else []
        return MAGIC + bitstring.pack(_LAYOUTS[mode.version][0], *numbers, *more).to_bytes()

    @classmethod
    def unpack(cls, packet: bytes) -> Self:
        """Read a packet that starts with `MAGIC`. Bytes past the known fields are left for later versions."""
        fields = packet[len(MAGIC) :]
        # The version goes first: a newer header may have any other shape.
        version = fields[0] if fields else 1
        if version > NEWEST_VERSION:
            raise StreamError(f"the stream has format version {version}, newer than {NEWEST_VERSION}: upgrade Ringlet")
        layout, size = _LAYOUTS[max(version, 1)]
        if len(fields) < size:
            raise StreamError("the stream's header is too short")
        numbers = cast(list[int], bitstring.Bits.from_bytes(fields[:size]).unpack(layout))
        _, band, channels, source_channels, source_rate, frames, skip, first_frame = [*numbers, 1, 0, 0][:8]
        if source_channels == 0:
            raise StreamError("the stream claims a source with no channels")
        mode = _checked_mode(version, band, channels, frames)
        if not LOWEST_RATE <= source_rate <= HIGHEST_RATE:
            raise StreamError(
                f"the stream claims a sample rate of {source_rate} Hz, outside {LOWEST_RATE} to {HIGHEST_RATE}"
            )
        return cls(mode, source_rate, source_channels, skip, first_frame)

    @property
    def coded_rate(self) -> int:
        return self.mode.coded_rate

    @property
    def skipped(self) -> int:
        """The skip in samples of the source, rounded up. Granules count these too."""
        return -(-self.skip * self.source_rate // self.coded_rate)

    def packets_in(self, granule: int) -> int:
        """How many packets it takes to reach a granule."""
        return -(-granule * 1000 // (self.source_rate * self.mode.packet_ms))

    def granule_of(self, packets: int) -> int:
        return packets * self.source_rate * self.mode.packet_ms // 1000

    def last_granule(self, length: int) -> int:
        """That of a stream with `length` samples of the source."""
        return length + self.skipped if length else 0

    def length_of(self, packets: int) -> int:
        """How many whole samples of the source so many packets cover."""
        return max(self.granule_of(packets) - self.skipped, 0)

    def length_at(self, rate: int, length: int) -> int:
        """How many samples at `rate` it takes to cover `length` samples of the source."""
        return -(-length * rate // self.source_rate)


def _checked_mode(version: int, band: int, channels: int, frames: int) -> Mode:
    if not version:
        raise StreamError(f"the stream claims format version {version}, which does not exist")
    if band > version:
        known = "0 (narrow) and 1 (wide)" if version == 1 else "0 (narrow), 1 (wide) and 2 (full)"
        raise StreamError(f"the stream is in band {band}, but format {version} has only {known}")
    if not 1 <= channels <= version:
        known = "one" if version == 1 else "one or two"
        raise StreamError(f"the stream codes {channels} channels, but format {version} has only {known}")
    if frames * FRAME_MS not in PACKET_MS:
        raise StreamError(f"the stream claims packets of {frames} frames, outside 1 to {len(PACKET_MS)}")
    return Mode(_BANDS[band], version, channels, frames)

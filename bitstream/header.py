"""The first packet of a stream, and the arithmetic that turns its rates into lengths."""

from dataclasses import dataclass
from typing import Self, cast

import bitstring

from ringlet.errors import StreamError

from .limits import HIGHEST_RATE, LOWEST_RATE

MAGIC = b"Ringlet\0"
VERSION = 1
_PACKETS_PER_SECOND = 50
_CODED_RATES = (8000, 16000)  # by band number
_LAYOUT = "u8, u8, u8, ule16, ule32"  # version, band, coded channels, source channels, source rate
_SIZE = len(MAGIC) + 9


@dataclass(frozen=True)
class Header:
    coded_rate: int
    source_rate: int
    source_channels: int = 1

    def pack(self) -> bytes:
        band = _CODED_RATES.index(self.coded_rate)
        return MAGIC + bitstring.pack(_LAYOUT, VERSION, band, 1, self.source_channels, self.source_rate).to_bytes()

    @classmethod
    def unpack(cls, packet: bytes) -> Self:
        """Read a packet that starts with `MAGIC`. Bytes past the known fields are left for later versions."""
        fields = packet[len(MAGIC) : _SIZE]
        # The version goes first: a newer header may have any other shape.
        if fields and fields[0] > VERSION:
            raise StreamError(f"the stream has format version {fields[0]}, newer than {VERSION}: upgrade Ringlet")
        if len(packet) < _SIZE:
            raise StreamError("the stream's header is too short")
        numbers = cast(list[int], bitstring.Bits.from_bytes(fields).unpack(_LAYOUT))
        version, band, channels, source_channels, source_rate = numbers
        if version != VERSION:
            raise StreamError(f"the stream claims format version {version}, which does not exist")
        if band >= len(_CODED_RATES):
            raise StreamError(f"the stream is in band {band}, but this Ringlet knows only 0 (narrow) and 1 (wide)")
        if channels != 1:
            raise StreamError(f"the stream codes {channels} channels, but this Ringlet decodes only one")
        if source_channels == 0:
            raise StreamError("the stream claims a source with no channels")
        if not LOWEST_RATE <= source_rate <= HIGHEST_RATE:
            raise StreamError(
                f"the stream claims a sample rate of {source_rate} Hz, outside {LOWEST_RATE} to {HIGHEST_RATE}"
            )
        return cls(_CODED_RATES[band], source_rate, source_channels)

    def packets_in(self, length: int) -> int:
        """How many packets it takes to cover `length` samples of the source."""
        return self.length_at(_PACKETS_PER_SECOND, length)

    def length_of(self, packets: int) -> int:
        """How many whole samples of the source so many packets cover."""
        return packets * self.source_rate // _PACKETS_PER_SECOND

    def length_at(self, rate: int, length: int) -> int:
        """How many samples at `rate` it takes to cover `length` samples of the source."""
        return -(-length * rate // self.source_rate)

"""From a packet to a frame: "Packets and redundancy" in docs/format.md, and the order of all the rest."""

from contextlib import suppress

from .band import band_at
from .header import Header, read_header
from .layers import Layers
from .range_decoder import Exhausted, RangeDecoder
from .refinement import Refinement
from .synthesis import Synthesis

REDUNDANCY_MARK = 255
MOST_BYTES = 254


def own_and_spare(packet: bytes) -> tuple[bytes, bytes]:
    if len(packet) >= 2 and packet[0] == REDUNDANCY_MARK:
        end = 2 + packet[1]
        return packet[2:end], packet[end:]
    return packet, b""


class Decoder:
    """Decodes the packets of one stream, in order. `rate` is the coded rate: 8000 or 16000."""

    def __init__(self, rate: int) -> None:
        self.band = band_at(rate)
        self.synthesis = Synthesis(self.band)

    def decode(self, packet: bytes, following: bytes = b"") -> list[int]:
        """A frame's 16-bit samples. A lost packet is an empty one; the spare in `following` then takes its place."""
        data = own_and_spare(packet)[0] if packet else own_and_spare(following)[1]
        reader = RangeDecoder(data[:MOST_BYTES])
        return decode_frame(read_header(self.band, reader), reader, self.synthesis)


def decode_frame(header: Header, reader: RangeDecoder, synthesis: Synthesis) -> list[int]:
    """The samples of a frame whose header has been read."""
    if not header.has_body:
        return synthesis.other_frame(header)

    layers = Layers(header)
    try:
        layers.read(reader)
    except Exhausted:
        refinement = Refinement(layers)  # no round is read, but the noise needs the spread
    else:
        refinement = Refinement(layers)
        with suppress(Exhausted):
            refinement.read(reader)
    return synthesis.speech_frame(header, layers, refinement)

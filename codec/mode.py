"""What a stream holds: its format, band, channels and length of packet."""

from dataclasses import dataclass

NEWEST_VERSION = 2
CODED_RATES = {"narrow": 8000, "wide": 16000, "full": 48000}
"""In the order of the bands' numbers."""
FRAME_MS = 20
PACKET_MS = range(FRAME_MS, 6 * FRAME_MS + 1, FRAME_MS)


@dataclass(frozen=True)
class Mode:
    band: str
    version: int = 1
    channels: int = 1
    frames: int = 1
    """In a packet."""

    @property
    def coded_rate(self) -> int:
        """That of the normative output."""
        return CODED_RATES[self.band]

    @property
    def has_top(self) -> bool:
        return self.band == "full"

    @property
    def frame_rate(self) -> int:
        """That of the frames of atoms. The full band is the wide one, with a top."""
        return CODED_RATES["wide"] if self.has_top else self.coded_rate

    @property
    def packet_ms(self) -> int:
        return FRAME_MS * self.frames

    @property
    def parts(self) -> int:
        return self.frames * self.channels

    def samples_in_packet(self, rate: int) -> int:
        return rate * self.packet_ms // 1000

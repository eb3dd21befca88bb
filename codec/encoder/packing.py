"""What the settings do to packets once they are coded: pauses, redundancy and the limits on size."""

from ..arrays import Record
from ..format.redundancy import OVERHEAD, Spares, add_fixed_spare
from ..settings import MAX_PACKET_BYTES, SMALLEST_CAP, Settings
from .allocation import frame_bytes
from .analysis import Analysis
from .dtx import Pauses


class Budget:
    """The bytes that the settings give to a frame of its own, and to its spare."""

    def __init__(self, settings: Settings) -> None:
        self.cap = min(int(settings.max_bytes), MAX_PACKET_BYTES)
        whole = min(frame_bytes(settings.kbps), self.cap)
        self.spare = min(whole * float(settings.redundancy / settings.kbps), whole - SMALLEST_CAP * 0.8)
        if settings.constant:
            self.spare = int(self.spare) if self.spare >= OVERHEAD + 1 else 0
            self.mean: float = int(whole) - self.spare
            self.least = self.most = int(self.mean)
        else:
            self.mean, self.least, self.most = whole - self.spare, 0, self.cap


class Packer:
    def __init__(self, band: Record, settings: Settings) -> None:
        self._size = int(band.samples)
        self._pauses = Pauses(band) if settings.dtx else None
        self._spares, self._previous = Spares(), b""

    def pack(self, packets: list[bytes], analysis: Analysis, budget: Budget) -> list[bytes]:
        if self._pauses:
            residuals = analysis.residual.reshape(-1, self._size)[1:]
            packets = list(map(self._pauses.thin, packets, analysis.frames, analysis.samples, residuals))
        return [self._with_spare(packet, budget) for packet in packets]

    def _with_spare(self, packet: bytes, budget: Budget) -> bytes:
        previous, self._previous = self._previous, packet
        if not budget.spare or len(packet) < budget.least:  # at a constant rate, only a pause has shorter packets
            return packet
        if budget.least:
            return add_fixed_spare(packet, previous, int(budget.spare))
        return self._spares.add(packet, previous, budget.spare, budget.mean, budget.cap)

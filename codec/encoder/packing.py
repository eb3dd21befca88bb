"""What happens to a packet once it is coded: DTX may replace it, and FEC may add to it."""

from ..compiling.records import Records
from ..format.band import Band
from .analysis import Analysis
from .budget import Budget
from .fec import Spares, add_fixed_spare


class Packer:
    """It must see every packet of its stream, in order."""

    def __init__(self, band: Band, dtx: bool) -> None:
        self._spares, self._previous, self._dtx = Spares(), b"", None
        if dtx:
            from .dtx import Dtx

            self._dtx = Dtx(band)

    def set_budget(self, budget: Budget) -> None:
        self._spare, self._mean = float(budget.spare_bytes), float(budget.mean_bytes)
        self._least, self._most = int(budget.least_bytes), int(budget.packet_bytes)

    def pack_all(self, packets: list[bytes], analyses: Records[Analysis]) -> list[bytes]:
        return list(map(self.pack, packets, analyses)) if self._dtx or self._spare else packets

    def pack(self, packet: bytes, analysis: Analysis) -> bytes:
        if self._dtx:
            packet = self._dtx.thin(packet, analysis)
        previous, self._previous = self._previous, packet
        if not self._spare or len(packet) < self._least:  # in CBR, only a pause has shorter packets
            return packet
        if self._least:
            return add_fixed_spare(packet, previous, int(self._spare))
        return self._spares.add(packet, previous, self._spare, self._mean, self._most)

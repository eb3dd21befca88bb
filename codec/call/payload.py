"""What can be told of a packet of format 2 from its first bytes."""

from itertools import compress

from ..format2.limits import LONGEST_PACKET, SPARE_MARK
from ..format2.packet import Lead, read_lead
from ..playout.core import spare_in


class PayloadReader:
    """It speaks of the payload that it last read."""

    def __init__(self) -> None:
        self.payload = b""
        self._lead, self._spare_lead = Lead.new(), Lead.new()

    def read(self, payload: bytes) -> int:
        """Return how many frames it has: 0 if it does not say."""
        self.payload = payload[:LONGEST_PACKET]
        read_lead(self.payload, self._lead)
        return self._lead.table.frames

    def lags(self) -> list[int]:
        """How many packets back its spares lie."""
        if self.payload[0] < SPARE_MARK:
            return []
        wrappers = self._lead.wrappers
        lags, shares = wrappers.lags.tolist()[: wrappers.spares], wrappers.spare_shares.tolist()
        return list(compress(lags, shares))

    def spare(self, lag: int) -> bytes:
        """It is empty if it was cut too short to use, or does not last as long as its carrier."""
        spare = spare_in(self.payload, lag)
        read_lead(spare, self._spare_lead)
        table = self._spare_lead.table
        return spare if table.length and table.frames == self._lead.table.frames else b""

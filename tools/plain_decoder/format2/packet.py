"""Taking a packet apart: "Wrappers", "Strands" and "Lost packets" in docs/format2.md."""

from collections.abc import Sequence

from ..range_decoder import RangeDecoder
from .dealing import deal
from .sealing import resume
from .table import Table

MOST_BYTES = 4096
LONGEST_LAG = 50
TOP_MARK = 190
SPARE_MARK = 206
TOP_STRIDES = [4096, 2896, 2048, 1579, 1218, 939, 724, 558, 431, 332, 256, 181, 128, 85, 51, 16]
SPARE_STRIDES = [0, 2048, 1218, 861, 664, 512, 395, 304, 235, 181, 128, 91, 57, 32, 16, 4]


class Packet:
    def __init__(self, data: bytes) -> None:
        data = data[:MOST_BYTES]
        self.lags: list[int] = []
        self.spare_strides: list[int] = []
        self.top_stride = 0
        start = self.read_wrappers(data)
        self.table = Table(data[start:])

        rest = data[start + self.table.length :] if self.table.length else b""
        body_stride = 256 if any(self.table.strides) else 0
        own, *self.spares = deal(rest, [256 if body_stride or self.top_stride else 0, *self.spare_strides], MOST_BYTES)
        bodies, top = deal(own, [body_stride, self.top_stride], MOST_BYTES)
        self.top = top[:512]
        self.bodies = deal(bodies, self.table.strides, 254)

    def read_wrappers(self, data: bytes) -> int:
        """Return where the table starts."""
        start = 0
        while start < 4 and start + 1 < len(data) and data[start] >= SPARE_MARK:
            lag = data[start] - SPARE_MARK + 1
            self.lags += [lag, (lag + 1) // 2]
            self.spare_strides += [SPARE_STRIDES[data[start + 1] >> 4], SPARE_STRIDES[data[start + 1] & 15]]
            start += 2
        if start < len(data) and TOP_MARK <= data[start] < SPARE_MARK:
            self.top_stride = TOP_STRIDES[data[start] - TOP_MARK]
            start += 1
        return start

    def body_reader(self, part: int) -> RangeDecoder:
        strides = self.table.strides
        if strides[part] and not any(strides[:part]):
            return resume(self.table.reader, self.table.length, self.bodies[part])
        return RangeDecoder(self.bodies[part])

    def spare_at(self, lag: int) -> bytes:
        spares = zip(self.lags, self.spare_strides, self.spares, strict=True)
        return next((spare for own_lag, stride, spare in spares if own_lag == lag and stride), b"")


def longest_spare(following: Sequence[bytes]) -> bytes:
    spares = [Packet(data).spare_at(lag) for lag, data in enumerate(following, 1) if data and data[0] >= SPARE_MARK]
    return max(spares, key=len, default=b"")  # of equals, the nearest

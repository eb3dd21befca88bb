"""What a packet holds, and the header and the share of each part: "The table" in docs/format2.md."""

from contextlib import suppress
from typing import NamedTuple

from ..arithmetic import clamp, exp2
from ..header import LOST, Header
from ..range_decoder import Exhausted, RangeDecoder
from .headers import read_part_header
from .priors import Priors, priors_at
from .sealing import seal

LAYOUT_WEIGHTS = [36, 4, 2, 1, 1, 2, 2, 1, 1, 1, 1, 1, 92, 8, 4, 2, 2, 4, 16, 3, 2, 1, 1, 2, 66]


class Layout(NamedTuple):
    rate: int  # of the frames
    channels: int
    frames: int


class Table:
    """As much as its bytes tell."""

    def __init__(self, data: bytes) -> None:
        self.reader = RangeDecoder(data)
        self.layout: Layout | None = None
        self.angles: list[int] = []
        self.headers: list[Header] = []
        self.strides: list[int] = []
        self.length = 0  # unless it is whole
        with suppress(Exhausted):
            self.read()
        if self.layout:
            parts = self.layout.frames * self.layout.channels
            self.headers += [Header(priors_at(self.layout.rate).band, LOST)] * (parts - len(self.headers))
            self.strides = self.strides or [0] * parts

    def read(self) -> None:
        symbol = self.reader.choice(LAYOUT_WEIGHTS)
        if symbol == 24:
            return
        rate, channels, frames = self.layout = Layout(
            8000 if symbol < 12 else 16000, symbol // 6 % 2 + 1, symbol % 6 + 1
        )
        priors = priors_at(rate)
        for frame in range(frames):
            if channels == 2:
                self.angles.append(self.read_angle())
            for channel in range(channels):
                before = self.headers[-channels] if frame else None
                self.headers.append(read_part_header(priors, self.reader, channel, before))
        strides = self.read_strides(priors)
        self.length = seal(self.reader)
        self.strides = strides

    def read_angle(self) -> int:
        way = self.reader.choice([29, 1, 2] if self.angles else [3, 2, 3])
        if way == 0:
            return self.angles[-1] if self.angles else 0
        return 40 if way == 1 else self.reader.uniform(105) - 52

    def read_strides(self, priors: Priors) -> list[int]:
        strides = []
        share = 0
        before = None
        for header in self.headers:
            if header.has_body:
                if before:
                    foretold = clamp(share + ((header.level - before.level + 1) >> 1), -24, 24)
                    share = self.reader.choice([priors.share_changes[48 + s - foretold] for s in range(-24, 25)]) - 24
                before = header
            strides.append(exp2(4096 - share * 256 // 3) if header.has_body else 0)
        return strides

"""From 16 to 48 kHz: "The full band" in docs/format2.md."""

from ..arithmetic import bounded, clip, dot, shift
from ..tables import read_rows

PHASES = read_rows("format2", "upsampler")


class Upsampler:
    def __init__(self) -> None:
        self.past = [0] * 64

    def upsample(self, low: list[int]) -> list[int]:
        x = self.past + low
        self.past = x[-64:]
        return [clip(shift(bounded(dot(taps, x[t : t + 65]), 37), 20)) for t in range(len(low)) for taps in PHASES]

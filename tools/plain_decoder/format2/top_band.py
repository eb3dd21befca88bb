"""From levels to the top band's samples: "Noise" in docs/format2.md."""

from ..arithmetic import all_bounded, bounded, clip, cos14, dot, exp2, log2, shift
from ..band import band_at
from ..noise import make_noise
from .top_levels import BANDS, SLOTS, Grid

SIZE = 960
TAIL = 136
EDGES = [102, 106, 111, 117, 124, 131, 139, 147, 156, 166, 177, 189, 201, 213, 230, 248, 267]
RISE = [cos14(8 * (159 - 2 * t)) for t in range(80)]
WINDOW = RISE + [16384] * 160 + RISE[::-1]


class TopBand:
    """Of one channel's parts."""

    def __init__(self) -> None:
        self.levels = [[0] * BANDS] * SLOTS
        self.fine = False
        self.tail = [0] * TAIL

    def follow(self, grid: Grid, steady: bool) -> None:
        if grid.base is None:
            fade = 0 if steady else 256
            self.levels = [[max(sum(band) // SLOTS - fade, 0) for band in zip(*self.levels, strict=True)]] * SLOTS
        elif grid.base == 0:
            self.levels = [[0] * BANDS] * SLOTS
        else:
            self.levels, self.fine = grid.levels, grid.fine

    def make(self, low: list[int], voiced: bool, frame_number: int) -> list[int]:
        pulses = pulses_of(low) if voiced else [256] * (SIZE + TAIL)
        sums = self.tail + [0] * SIZE
        span = 240 if self.fine else 480
        for slot, levels in enumerate(self.levels):
            highest = max(levels)
            if highest < 1024:
                continue
            first = 96 + 240 * slot // span * span
            around = pulses[first : first + span]
            excess = log2(bounded(dot(around, around), 28) // span) // 2
            gain = bounded(exp2(min(highest, 6144) + 2560 - excess), 28)
            noise = slot_noise([level - highest + 2560 for level in levels], 4 * (65536 + frame_number) + slot)
            start = 56 + 240 * slot
            for t, value in enumerate(noise):
                shaped = bounded(value * ((WINDOW[t] * pulses[start + t]) >> 10), 28) >> 12
                sums[start + t] += shift(shaped * gain, 16)
        self.tail = all_bounded(sums, 29)[SIZE:]
        return [clip(shift(total, 4)) for total in sums[:SIZE]]


def slot_noise(heights: list[int], number: int) -> list[int]:
    spectrum = [-1] * 320
    for band, height in enumerate(heights):
        spectrum[EDGES[band] : EDGES[band + 1]] = [height] * (EDGES[band + 1] - EDGES[band])
    return all_bounded(make_noise(band_at(16000), spectrum, number), 14)


def pulses_of(low: list[int]) -> list[int]:
    curves = [0, 0] + [low[t] - 2 * low[t - 1] + low[t - 2] for t in range(2, 320)]
    energies = [dot(curves[t : t + 16], curves[t : t + 16]) for t in range(0, 320, 16)]
    total = bounded(sum(energies), 43)
    floor = total // 320 + 16
    gains = [exp2(2048 + ((90 * (log2(energy + floor) - log2(total // 20 + floor))) >> 8)) for energy in energies]
    between = [(gains[j] * (48 - t) + gains[j + 1] * t) // 48 for j in range(19) for t in range(48)]
    return all_bounded([gains[0]] * 120 + between + [gains[19]] * 64, 10)

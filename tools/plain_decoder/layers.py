"""Which atoms a packet holds: "Layers of atoms" in docs/format.md."""

from typing import NamedTuple

from .arithmetic import all_bounded, bounded, clamp, cos14, dot, exp2
from .band import LONG, STRUCK, Family
from .header import Header
from .range_decoder import RangeDecoder

MOST_LAYERS = 8
MOST_ATOMS = 64
CELLS = 80  # of time, in a frame


class Atom(NamedTuple):
    layer: int
    family: Family
    f: int
    onset: int
    phase: int


def soften(x: int) -> int:
    return (min(x, 256) >> 1) + (min(x, 1024) >> 3)


def mark(marks: list[int], centre: int, reach: int) -> None:
    for i in range(max(centre - reach, 0), min(centre + reach + 1, len(marks))):
        marks[i] += 256 - (256 // (reach + 1)) * abs(i - centre)
    all_bounded(marks, 16)


class Layers:
    """A frame's atoms, and the context that they make. Both stay as they are when `read` is exhausted."""

    def __init__(self, header: Header) -> None:
        self.header = header
        self.band = header.band
        self.atoms: list[Atom] = []
        self.layer = self.in_this_layer = self.in_last_layer = 0
        self.used = [0] * 8
        self.near, self.wide, self.fresh = ([0] * self.band.samples for _ in range(3))
        self.when, self.cycle = [0] * CELLS, [0] * CELLS

    def read(self, reader: RangeDecoder) -> None:
        while self.layer < MOST_LAYERS and len(self.atoms) < MOST_ATOMS:
            if not reader.flag(self.band.layer_chances[self.layer][min(self.in_last_layer, 1)]):
                break
            for number, family in enumerate(self.band.families):
                if self.onsets(family) > 0:
                    self.read_family(reader, number, family)
            self.next_layer()

    def read_family(self, reader: RangeDecoder, number: int, family: Family) -> None:
        prior = self.band.place_prior[number]
        scores = [clamp(self.weigh(prior, number, family.half_bin(f)), -3840, -256) for f in range(family.frequencies)]
        for f, score in enumerate(scores):
            while len(self.atoms) < MOST_ATOMS and reader.flag(exp2(score + 4096)):
                onset = reader.choice(self.onset_weights(number, family))
                phase = reader.uniform(8)
                self.atoms.append(Atom(self.layer, family, f, onset, phase))
                self.note_atom(number, family, f, onset)

    def onsets(self, family: Family) -> int:
        if family.form == LONG:
            return 1
        if family.form == STRUCK:
            return self.band.samples // family.hop
        return (self.header.period + 4 * family.hop) // (8 * family.hop)  # 0 in a frame without a period

    def note_atom(self, number: int, family: Family, f: int, onset: int) -> None:
        centre = family.half_bin(f) >> 1
        self.in_this_layer += 1
        self.used[number] += 256
        mark(self.fresh, centre, 16)
        if family.form == LONG:
            mark(self.near, centre, 2)
            return
        time, cell, period = 8 * onset * family.hop, self.band.samples // 10, self.header.period
        mark(self.when, time // cell, 4)
        if period > 0:
            for echo in range(time % period, 8 * self.band.samples, period):
                mark(self.cycle, echo // cell, 4)

    def next_layer(self) -> None:
        self.layer += 1
        self.in_last_layer, self.in_this_layer = self.in_this_layer, 0
        for b in range(self.band.samples):
            self.wide[b] += self.fresh[b]
            self.fresh[b] = 0
        for marks in (self.used, self.near, self.wide, self.when, self.cycle):
            marks[:] = [(x * 179) >> 8 for x in marks]

    def weigh(self, weights: list[int], number: int, half_bin: int) -> int:
        n, period, b = self.band.samples, self.header.period, half_bin >> 1
        height = max(self.header.spectrum[b] + 256 * self.layer, -768)
        comb = cos14((half_bin * period * self.band.unit_angle) >> 3) >> 6 if period > 0 else 0
        bass_weight = 6144 // (24 + b)
        features = (
            256,
            height,
            max(height - 128, 0),
            max(height - 384, 0),
            comb,
            (comb * bass_weight) >> 8,
            soften(self.near[b]),
            soften(self.wide[b]),
            soften(self.fresh[b]),
            bass_weight,
            max(256 - 32 * half_bin, 0),
            256 * (period > 0 and half_bin < 22 * n // period),
            256 * self.layer,
            256 * (self.layer == 0),
            soften(self.used[number]),
            soften(128 * self.in_last_layer),
            256 * (period > 0),
            32 * period // n,
        )
        return bounded(dot(weights, features), 30) >> 8

    def onset_weights(self, number: int, family: Family) -> list[int]:
        scores = []
        for onset in range(self.onsets(family)):
            cell = onset * family.hop * CELLS // self.band.samples
            late = max(cell - 68, 0)
            features = (256 * (onset == 0), soften(self.when[cell]), soften(self.cycle[cell]), 3 * cell, 16 * late)
            scores.append(dot(self.band.onset_prior[number], features) >> 8)
        largest = max(scores)
        return [1 + exp2(score - largest + 2560) for score in scores]

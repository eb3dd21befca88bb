"""The weights of a band's symbols: "Tables" in docs/format2.md."""

from functools import cache

from ..band import FOLDERS, band_at
from ..tables import read_list, read_rows


class Priors:
    def __init__(self, rate: int) -> None:
        folder = f"format2/{FOLDERS[rate]}"
        self.band = band_at(rate)
        self.next_kinds = read_rows(folder, "next_kinds")
        self.level_changes = read_list(folder, "level_changes")
        self.period_changes = read_list(folder, "period_changes")
        self.share_changes = read_list(folder, "share_changes")
        self.lsf_bells = read_rows(folder, "lsf_bells")
        self.lsf_scales = read_list(folder, "lsf_scales")
        self.means = self.scaled(read_list(folder, "lsf_means"))
        self.rows = [self.scaled(row) for row in self.band.codebooks]

    def scaled(self, angles: list[int]) -> list[int]:
        return [(angles[i] * self.lsf_scales[i]) >> 8 for i in range(self.band.order)]


priors_at = cache(Priors)

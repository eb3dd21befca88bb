"""The trained weights of format 2's symbols, which are in proportion to their probabilities."""

from collections.abc import Mapping
from typing import Annotated

from ..arrays import Int32s, Integers
from ..format.band import Band, narrow_band, wide_band
from ..format.limits import CODEBOOK_SIZE, LEVELS, MAX_ORDER, MAX_STAGES, NARROW_RATE, PERIODS
from ..format.table_files import TABLES, read_table
from ..kernels import Record, built_in, fill, kernel

FOLDER = TABLES / "format2"
KINDS = 5
SHARE_REACH = 24
"""The most by which a part's share differs from the one before, and from the first, in thirds of an octave."""


class Priors(Record):
    """Of one band. The names are those of the files in tables/format2/."""

    next_kinds: Annotated[Integers, KINDS + 2, KINDS]  # by the kind before; then for each channel's first frame
    level_changes: Annotated[Integers, 2 * LEVELS - 1]
    period_changes: Annotated[Integers, PERIODS]  # by their size
    lsf_means: Annotated[Int32s, MAX_ORDER]
    lsf_scales: Annotated[Int32s, MAX_ORDER]  # Q8: how much a miss in each counts
    lsf_bells: Annotated[Integers, MAX_STAGES, 3]  # the narrow bell's steepness, the broad one's, and its height
    share_changes: Annotated[Integers, 4 * SHARE_REACH + 1]  # by how far they miss what the levels foretell
    # Derived from the above and from the band.
    scaled_rows: Annotated[Int32s, MAX_STAGES, MAX_ORDER, CODEBOOK_SIZE]  # the codebooks, times the scales


@kernel
def load_priors(rate: int) -> Priors:
    return _narrow_priors() if rate == NARROW_RATE else _wide_priors()


@built_in
def _narrow_priors() -> Priors:
    return make_priors(narrow_band(), read_priors("narrow"))


@built_in
def _wide_priors() -> Priors:
    return make_priors(wide_band(), read_priors("wide"))


def read_priors(band: str) -> dict[str, Integers]:
    return {path.stem: read_table(path) for path in (FOLDER / band).glob("*.txt")}


def make_priors(band: Band, tables: Mapping[str, Integers]) -> Priors:
    priors = Priors.new()
    fill(priors, tables)
    scaled = band.codebooks * priors.lsf_scales >> 8
    priors.scaled_rows[:] = scaled.reshape(MAX_STAGES, CODEBOOK_SIZE, MAX_ORDER).transpose(0, 2, 1)
    return priors

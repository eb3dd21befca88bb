"""How the encoder searches and shares out its bits. None of this is part of the format.

Its tables come from integers and + − × ÷ alone, so that the encoder makes the same choices on every machine.
"""

from collections.abc import Mapping
from typing import Annotated

from ...arrays import Singles
from ...format.band import Band, narrow_band, wide_band
from ...format.limits import CODE_COLUMNS, CODE_ROWS, FRAMES_PER_SECOND, NARROW_RATE
from ...kernels import Record, Records, built_in, fill, kernel
from ...settings import DEFAULT_EFFORT, MAX_EFFORT
from .analysis_tables import AnalysisTables, derive_analysis_tables
from .effort import EFFORTS, SHORT_CUTS, Effort
from .pursuit_tables import PursuitTables, derive_pursuit_tables
from .tuning import LOW_RATE_STEP, LOW_RATE_STEPS, LOWEST_KBPS, TUNING, Tuning, tuning_at


class Config(Record):
    """All that the encoder knows of a band before it has heard anything."""

    tuning: Tuning
    low_rate_tunings: Annotated[Records[Tuning], LOW_RATE_STEPS]  # take its place, from `LOWEST_KBPS` up
    efforts: Annotated[Records[Effort], MAX_EFFORT]  # from 1 up
    short_cuts: Effort  # takes the default effort's place
    short_cuts_kbps: float  # from this rate up
    analysis: AnalysisTables
    pursuit: PursuitTables
    code: Annotated[Singles, CODE_ROWS, CODE_COLUMNS]  # the band's, in floats


@kernel
def load_config(rate: int) -> Config:
    """For the committed band that is coded at `rate`."""
    return _narrow_config() if rate == NARROW_RATE else _wide_config()


@built_in
def _narrow_config() -> Config:
    return make_config(narrow_band(), {})


@built_in
def _wide_config() -> Config:
    return make_config(wide_band(), {})


def make_config(band: Band, changes: Mapping[str, float]) -> Config:
    """With these changes to the fields of every tuning and every effort."""
    config, rate = Config.new(), band.samples * FRAMES_PER_SECOND
    searches = {name: value for name, value in changes.items() if name in Effort.kinds}
    numbers = {name: changes[name] for name in changes.keys() - searches}
    fill(config.tuning, TUNING[rate] | numbers)
    for step, tuning in enumerate(config.low_rate_tunings):
        fill(tuning, tuning_at(rate, LOWEST_KBPS + step * LOW_RATE_STEP) | numbers)
    for effort, choices in zip(config.efforts, EFFORTS.values(), strict=True):
        fill(effort, choices | searches)
    config.short_cuts_kbps, savings = SHORT_CUTS[rate]
    fill(config.short_cuts, EFFORTS[DEFAULT_EFFORT] | savings | searches)
    derive_analysis_tables(band, config.tuning, config.analysis)
    derive_pursuit_tables(band, config.tuning, config.pursuit)
    config.code[:] = band.code / 4096
    return config

"""Trains one band's tables."""

from collections.abc import Sequence

from ringlet.arrays import Pcm
from ringlet.encoder.config import Config, make_config
from ringlet.format.band import Band, make_band

from .codebooks import train_codebooks
from .formulas import Tables, band_tables, refinement_tables
from .observations import observe
from .priors import first_guess, fit_priors

TRAINING_KBPS = {8000: (5.5, 8, 12, 16), 16000: (9, 12, 16, 24)}


def assemble(tables: Tables, choices: dict[str, float]) -> tuple[Band, Config]:
    """The band and the encoder's configuration for these tables and encoder choices."""
    band = make_band(refinement_tables() | tables)
    return band, make_config(band, choices)


def train_band(rate: int, design: dict[str, float], choices: dict[str, float], clips: Sequence[Pcm]) -> Tables:
    tables = band_tables(rate, design, choices["emphasis_q15"] / 2**15) | first_guess()
    tables["codebooks"] = train_codebooks(*assemble(tables, choices), clips)
    # The priors and the encoder's choices shape each other, so they take turns, on more of the speech each time.
    for share in (24, 24, 12, 3):
        tables = refit_priors(rate, tables, choices, clips[:: min(share, max(len(clips) // 8, 1))])
    return tables


def refit_priors(rate: int, tables: Tables, choices: dict[str, float], clips: Sequence[Pcm]) -> Tables:
    return tables | fit_priors(observe(*assemble(tables, choices), clips, TRAINING_KBPS[rate]))

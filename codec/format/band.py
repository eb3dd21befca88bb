"""Everything that the format fixes for one band, in one record that kernels can read."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from ..arrays import Integers, Record, record_type
from ..settings import band_name
from . import limits
from .fixed_point import COSINE_Q14, TURN
from .limits import FAMILIES, MAX_RINGS, MAX_SIZE
from .table_files import read_tables

LONG, STRUCK, TRAIN = range(3)
"""The forms of atom: a sinusoid across the frame, one that decays from an onset, and one struck every period."""
FORM, SPACING, FREQUENCIES, HOP, DECAY, LENGTH, FIRST_RING = range(7)
"""The columns of `families`."""

# The constants and tables are explained in their files.
_CONSTANTS = """samples order gamma_q15 tilt_zero_q15 tilt_pole1_q15 tilt_pole2_q15 lsf_gap harmonic_tap_q15
    ramp_step top_amplitude bit_drop round_bits round_growth round_most peak_favour_q8
    fill_voiced fill_unvoiced fill_coded_q8 fill_atoms_q8 fill_pulse_q8 postfilter_q15 postfilter_fade_q15
    conceal_fade conceal_hasten conceal_noise conceal_unvoiced conceal_overlap"""

BAND = record_type(
    *((name,) for name in _CONSTANTS.split()),
    ("families", "i8", (FAMILIES, 7)),
    ("stage_counts", "i8", 3),
    ("codebooks", "i8", (limits.MAX_STAGES * limits.CODEBOOK_SIZE, limits.MAX_ORDER)),
    ("periods", "i8", limits.PERIODS),
    ("harmonic_taps", "i8", (8, limits.HARMONIC_TAPS)),
    ("tilt_response", "i8", MAX_SIZE),
    ("noise_curve", "i8", MAX_SIZE),
    ("fill_curve", "i8", MAX_SIZE),
    ("kind_weights", "i8", 5),
    ("glide_weights", "i8", 2 * limits.STEEPEST_GLIDE + 1),
    ("ramp_weights", "i8", (2, limits.RAMPS)),
    ("layer_chances", "i8", (limits.MAX_LAYERS, 2)),
    ("trim_weights", "i8", (2, limits.TRIMS)),
    ("place_prior", "i8", (FAMILIES, limits.PLACE_FEATURES)),
    ("onset_prior", "i8", (FAMILIES, limits.ONSET_FEATURES)),
    ("remainder_model", "i8", (2, limits.PLACE_FEATURES)),
    ("code", "i8", (limits.CODE_ROWS, limits.CODE_COLUMNS)),
    ("shares", "i8", 512),
    # Derived from the above.
    ("lowness", "i8", MAX_SIZE),
    ("basis", "i2", (MAX_SIZE, MAX_SIZE // 2)),
    ("ring_cos", "i2", (MAX_RINGS, MAX_SIZE)),
    ("ring_sin", "i2", (MAX_RINGS, MAX_SIZE)),
)


@cache
def load_band(rate: int) -> Record:
    """The committed band that is coded at `rate`. It is shared, so leave it as it is."""
    return make_band(read_tables(band_name(rate)))


def make_band(tables: Mapping[str, int | Integers]) -> Record:
    """A band with these constants and tables. Any that is missing, as before training, is left at zero."""
    band = np.zeros(1, BAND)[0]
    for name, table in tables.items():
        if isinstance(table, int):
            band[name] = table
        else:
            band[name][tuple(map(slice, table.shape))] = table
    _derive(band)
    return band


def _derive(band: Record) -> None:
    steps = np.arange(band.samples)
    band.lowness[steps] = 256 * 24 // (24 + steps)
    angles = np.outer(steps, 2 * steps[: band.samples // 2] + 1) * (TURN // 4 // band.samples)
    band.basis[: band.samples, : band.samples // 2] = COSINE_Q14[angles % TURN]
    for family in band.families:
        if family[FORM] == STRUCK:
            _derive_rings(band, family)


def _derive_rings(band: Record, family: Integers) -> None:
    """One strike of each frequency, in two phases a quarter of a turn apart."""
    fading_q15 = [1 << 15]
    while len(fading_q15) < family[LENGTH]:
        fading_q15.append((fading_q15[-1] * int(family[DECAY]) + (1 << 14)) >> 15)
    half_bins = (2 * np.arange(family[FREQUENCIES]) + 1) * family[SPACING]
    angles = np.outer(half_bins * (TURN // 4 // band.samples), np.arange(family[LENGTH]))
    place = slice(family[FIRST_RING], family[FIRST_RING] + family[FREQUENCIES]), slice(family[LENGTH])
    band.ring_cos[place] = (COSINE_Q14[angles % TURN] * fading_q15 + (1 << 14)) >> 15
    band.ring_sin[place] = (COSINE_Q14[(angles - TURN // 4) % TURN] * fading_q15 + (1 << 14)) >> 15

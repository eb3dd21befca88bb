"""Everything that the format fixes for one band, in one record that kernels can read."""

from collections.abc import Mapping
from typing import Annotated

import numpy as np

from ..arrays import Int16s, Int32s, Integers
from ..kernels import Record, built_in, fill, kernel
from ..kernels.pairs import in_pairs
from ..kernels.vectors import LANES
from . import limits
from .fixed_point import COSINE_Q14, TURN
from .limits import FAMILIES, MAX_RINGS, MAX_SITES, MAX_SIZE, NARROW_RATE, PLACE_FEATURES
from .table_files import read_tables

LONG, STRUCK, TRAIN = range(3)
"""The forms of atom: a sinusoid across the frame, one that decays from an onset, and one struck every period."""
FORM, SPACING, FREQUENCIES, HOP, DECAY, LENGTH, FIRST_RING = range(7)
"""The columns of `families`."""
RING_START = LANES
"""A ring lies between vectors of zeros, so that it can be read a vector at a time from any sample."""
_RING_ROOM = MAX_SIZE + 2 * RING_START
DCT_SHAPE = MAX_SIZE // 2 // LANES, MAX_SIZE // 4, LANES, 2


class Band(Record):
    """The names are those of the files in tables/. A "log" counts 256 steps to the octave."""

    samples: int  # in a frame, and as many bins of 25 Hz
    order: int  # of the LPC
    gamma_q15: int  # of the shaping filter A(z/γ)
    tilt_zero_q15: int  # the tilt is (1 − zero/z) / (1 − pole1/z − pole2/z²)
    tilt_pole1_q15: int
    tilt_pole2_q15: int
    lsf_gap: int  # the least angle between LSFs
    harmonic_tap_q15: int  # the LTP gain
    ramp_step: int  # log: the rise over a frame for one step of ramp
    top_amplitude: int  # log: of the atoms of layer 0
    bit_drop: int  # log: how far one bit of refinement lowers the error of one bin
    round_bits: int  # bits in the first round
    round_growth: int  # bits that each round has over the last
    round_most: int  # bits in the largest round
    peak_favour_q8: int  # how much further the refinement goes on the envelope's peaks
    fill_voiced: int  # log: the noise fill over the error that is left
    fill_unvoiced: int  # log: the same in an unvoiced frame
    fill_coded_q8: int  # how much less noise a bin gets, the more of it was coded
    fill_atoms_q8: int  # and the closer it is to atoms
    fill_pulse_q8: int  # how far the noise follows the coded signal in time
    postfilter_q15: int  # the pitch postfilter's strength
    postfilter_fade_q15: int  # how much of that goes with each octave of SNR
    conceal_fade: int  # log: the fall over the first lost frame
    conceal_hasten: int  # log: how much further each later one falls
    conceal_noise: int  # log: a lost frame's noise over the level of an unvoiced frame before it
    conceal_unvoiced: int  # log: the extra fall of each repeat of an unvoiced frame
    conceal_overlap: int  # samples over which the first good frame takes over

    families: Annotated[Integers, FAMILIES, 7]  # the columns are named above
    stage_counts: Annotated[Integers, 3]  # codebook stages, by the header's detail
    codebooks: Annotated[Int32s, limits.MAX_STAGES * limits.CODEBOOK_SIZE, limits.MAX_ORDER]  # LSF angles
    periods: Annotated[Integers, limits.PERIODS]  # eighths of a sample
    harmonic_taps: Annotated[Int32s, 8, limits.LTP_TAPS]  # Q15: the LTP's low-pass, by eighth of a sample
    tilt_response: Annotated[Int32s, MAX_SIZE]  # log, by bin
    noise_curve: Annotated[Int32s, MAX_SIZE]  # log, by bin: the error that the refinement allows
    fill_curve: Annotated[Int32s, MAX_SIZE]  # log, by bin: the shape of the noise fill
    kind_weights: Annotated[Integers, 5]  # weights are in proportion to the probabilities of symbols
    glide_weights: Annotated[Integers, limits.GLIDES]
    ramp_weights: Annotated[Integers, 2, limits.RAMPS]  # unvoiced, then voiced
    trim_weights: Annotated[Integers, 2, limits.TRIMS]  # the first round, then the rest
    layer_chances: Annotated[Integers, limits.MAX_LAYERS, 2]  # Q16: of one more layer, after an empty one or not
    place_prior: Annotated[Int32s, FAMILIES, PLACE_FEATURES]  # Q8: the weights of prior.py's features
    onset_prior: Annotated[Int32s, FAMILIES, limits.ONSET_FEATURES]  # Q8
    remainder_model: Annotated[Int32s, 2, PLACE_FEATURES]  # Q8: with no layer, then with some
    code: Annotated[Int32s, limits.CODE_ROWS, limits.CODE_COLUMNS]  # Q12: the trellis's corrections
    shares: Annotated[Int32s, 512]  # Q15: a correction's size over the error's, by how far it lowers the error

    # Derived from the above.
    sites: int  # how many frequencies the prior looks at
    first_sites: Annotated[Integers, FAMILIES]  # where each family's frequencies start among them
    half_bins: Annotated[Int32s, MAX_SITES]  # each site's frequency
    bass_weights: Annotated[Int32s, MAX_SITES]  # Q8: 1 at 0 Hz and a half at 600 Hz
    warps_q8: Annotated[Int32s, limits.GLIDES, MAX_SIZE]  # by sample: the time that a long atom's phase has reached
    dct_q14: Annotated[Int16s, 2, *DCT_SHAPE]  # the first half of the DCT's even rows, then of its odd ones, `in_pairs`
    ring_cos_q14: Annotated[Int16s, MAX_RINGS, _RING_ROOM]  # one strike of each damped sinusoid, from RING_START on
    ring_sin_q14: Annotated[Int16s, MAX_RINGS, _RING_ROOM]  # the same a quarter of a turn later


@kernel
def load_band(rate: int) -> Band:
    """The committed band that is coded at `rate`, which is 8000 or 16000."""
    return narrow_band() if rate == NARROW_RATE else wide_band()


@built_in
def narrow_band() -> Band:
    return make_band(read_tables("narrow"))


@built_in
def wide_band() -> Band:
    return make_band(read_tables("wide"))


def make_band(tables: Mapping[str, int | Integers]) -> Band:
    """A band with these constants and tables. Any that is missing, as before training, is left at zero."""
    band = Band.new()
    fill(band, tables)
    fill(band, {"dct_q14": np.array([in_pairs(rows) for rows in dct_halves(band.samples)])})
    _derive_sites(band)
    _derive_warps(band)
    for family in band.families:
        if family[FORM] == STRUCK:
            _derive_rings(band, family)
    return band


def dct_halves(size: int) -> tuple[Int16s, Int16s]:
    """The first half of each even row of the basis, and of each odd one, in Q14."""
    rows = np.arange(size)
    basis = COSINE_Q14[np.outer(rows, 2 * rows[: size // 2] + 1) * (TURN // 4 // size) % TURN]
    return basis[0::2], basis[1::2]


def _derive_sites(band: Band) -> None:
    """A train has the frequencies of the struck family before it."""
    half_bins = list(range(0, 2 * band.samples, 2))
    for index, family in enumerate(band.families):
        if family[FORM] != TRAIN:
            half_bins += list(_half_bins_of(family))
        band.first_sites[index] = len(half_bins) - family[FREQUENCIES]
    sites = np.array(half_bins)
    fill(band, {"sites": len(sites), "half_bins": sites, "bass_weights": 256 * 24 // (24 + sites // 2)})


def _derive_warps(band: Band) -> None:
    times = np.arange(band.samples)
    glides = np.arange(limits.GLIDES)[:, None] - limits.STEEPEST_GLIDE
    bends_q24 = (glides << 24) // (limits.GLIDE_UNIT * band.samples)
    fill(band, {"warps_q8": (times << 8) + ((bends_q24 * times * (times - band.samples) + (1 << 15)) >> 16)})


def _derive_rings(band: Band, family: Integers) -> None:
    fading_q15 = [1 << 15]
    while len(fading_q15) < family[LENGTH]:
        fading_q15.append((fading_q15[-1] * int(family[DECAY]) + (1 << 14)) >> 15)
    angles = np.outer(_half_bins_of(family) * (TURN // 4 // band.samples), np.arange(family[LENGTH]))
    place = (
        slice(family[FIRST_RING], family[FIRST_RING] + family[FREQUENCIES]),
        slice(RING_START, RING_START + family[LENGTH]),
    )
    for rings, delay in ((band.ring_cos_q14, 0), (band.ring_sin_q14, TURN // 4)):
        rings[place] = (COSINE_Q14[(angles - delay) % TURN] * np.array(fading_q15) + (1 << 14)) >> 15


def _half_bins_of(family: Integers) -> Integers:
    return (2 * np.arange(family[FREQUENCIES]) + 1) * family[SPACING]

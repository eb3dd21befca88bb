"""What the pursuit looks up, derived from the band and the tuning."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Int32s, Integers, Singles
from ...format import limits
from ...format.band import DECAY, FORM, FREQUENCIES, LONG, SPACING, STRUCK, Band
from ...format.fixed_point import COSINE_Q20, OCTAVE, TURN, exp2, log2
from ...format.limits import MAX_RINGS, MAX_SIZE
from ...kernels import Record, fill
from ...kernels.vectors import LANES
from .tuning import Tuning

WARPED_POINTS = 164
"""Long atoms are correlated on this many points of warped time: 160 to a frame, and two more at either end."""
MASKER_BINS = 8
ATOM_SITES = limits.MAX_SITES - MAX_SIZE
RINGING_TOGETHER = 3
RING_VECTORS = MAX_RINGS // LANES + 1

_DIED_AWAY = 1e-4
_QUIET_AT_1_KHZ = 155  # 3.64 dB
_BARKS_Q8, _BARK_CORNER_HZ = 6863, 1960  # Traunmüller's scale: 26.81 f / (1960 + f)
_FALL_PER_BARK = 850  # the logarithm of 10 dB of power


class PursuitTables(Record):
    first_vectors: Annotated[Integers, limits.FAMILIES]  # of each family's rings, which start a new vector
    resonators: Annotated[Singles, RING_VECTORS, 2, LANES]  # each ring's two feedback coefficients
    strike_taps: Annotated[Singles, RING_VECTORS, 8, 4, LANES]  # by eighth of a sample: two real, two imaginary
    fading: Annotated[Floats, limits.FAMILIES, 2 * MAX_SIZE]  # by sample, a strike's amplitude
    warp_starts: Annotated[Integers, limits.GLIDES, WARPED_POINTS]  # the first sample that adds to each point
    warp_taps: Annotated[Singles, limits.GLIDES, WARPED_POINTS, LANES]  # the weights of the samples from there on
    long_waves: Annotated[Singles, limits.MAX_FREQUENCIES // LANES, WARPED_POINTS // 2, 2, LANES]  # cosines and sines
    quiet: Annotated[Int32s, MAX_SIZE]  # log, by bin: the threshold in quiet
    spreading: Annotated[Singles, MAX_SIZE // MASKER_BINS, ATOM_SITES]  # the power that a masker puts at each site


def derive_pursuit_tables(band: Band, tuning: Tuning, tables: PursuitTables) -> None:
    _set_resonators(band, tables)
    _set_warps(band, tables)
    _set_long_waves(tables)
    _set_masking(band, tuning, tables)


def _set_resonators(band: Band, tables: PursuitTables) -> None:
    """A real two-pole recursion per ring, and the taps that turn two of its outputs into a complex correlation."""
    count = 0
    for index, family in enumerate(band.families):
        if family[FORM] == LONG:
            continue
        vectors, decay = -(-family[FREQUENCIES] // LANES), family[DECAY] / (1 << 15)
        count += vectors if family[FORM] == STRUCK else 0  # a train has the rings of the family before it
        tables.first_vectors[index] = count - vectors
        fading = np.cumprod([1.0, *[decay] * (2 * MAX_SIZE - 1)])
        tables.fading[index] = fading * (fading > _DIED_AWAY)
        steps = (2 * np.arange(vectors * LANES).reshape(-1, LANES) + 1) * family[SPACING] * (TURN // 4 // band.samples)
        own = slice(count - vectors, count)
        tables.resonators[own, 0], tables.resonators[own, 1] = 2 * decay * _cos(steps), -decay * decay
        for eighths in range(8):
            ahead = steps * eighths // 8
            behind = ahead - steps
            taps = _cos(ahead), -decay * _cos(behind), _cos(ahead - TURN // 4), -decay * _cos(behind - TURN // 4)
            tables.strike_taps[own, eighths] = np.stack(taps, axis=1)


def _set_warps(band: Band, tables: PursuitTables) -> None:
    """Cubic weights that spread each sample over an even grid of warped time."""
    size, samples = band.samples, np.arange(band.samples)
    for glide in range(limits.GLIDES):
        points, x = np.divmod(band.warps_q8[glide, :size] * (160 / 256 / size) + 1, 1)
        outer = x * (x * (1.5 - 0.75 * x) - 0.75), x * x * (0.75 * x - 0.75)
        inner = 1 + x * x * (1.25 * x - 2.25), x * (0.75 + x * (1.5 - 1.25 * x))
        weights = np.zeros((WARPED_POINTS + 1, size + LANES))
        for tap, weight in enumerate((outer[0], *inner, outer[1])):
            weights[points.astype(int) + tap, samples] = weight
        starts = (weights[:WARPED_POINTS] != 0).argmax(axis=1)
        tables.warp_starts[glide] = starts
        tables.warp_taps[glide] = weights[np.arange(WARPED_POINTS)[:, None], starts[:, None] + np.arange(LANES)]


def _set_long_waves(tables: PursuitTables) -> None:
    """Cosines and sines about the middle of warped time, which halves the work."""
    angles = np.outer(2 * np.arange(WARPED_POINTS // 2) + 1, 2 * np.arange(limits.MAX_FREQUENCIES) + 1) * (TURN // 1280)
    waves = np.array([_cos(angles), _cos(angles - TURN // 4)])
    tables.long_waves[:] = waves.reshape(2, WARPED_POINTS // 2, -1, LANES).transpose(2, 1, 0, 3)


def _set_masking(band: Band, tuning: Tuning, tables: PursuitTables) -> None:
    hertz = 25 * np.arange(band.samples) + 12
    # Terhardt's threshold in quiet, 3.64 (f / kHz)**-0.8 dB, as far as it rises over its value at 200 Hz.
    threshold = np.array(
        [_QUIET_AT_1_KHZ * exp2(8 * OCTAVE + (log2(1000) - log2(int(f))) * 4 // 5) >> 8 for f in hertz]
    )
    tables.quiet[: band.samples] = np.maximum(threshold - threshold[8], 0) * tuning.quiet_q8 >> 8
    # A masker's power falls by 20 dB to the Bark below it, and by 10 dB above.
    bark_q8 = _BARKS_Q8 * hertz // (_BARK_CORNER_HZ + hertz)
    away_q8 = bark_q8 - bark_q8[MASKER_BINS // 2 :: MASKER_BINS, None]
    powers = np.array([exp2(20 * OCTAVE - fall) for fall in range(0, 20 * OCTAVE + 17, 16)]) / (1 << 20)
    falls = np.minimum(np.maximum(-2 * away_q8, away_q8) * _FALL_PER_BARK >> 12, len(powers) - 1)
    fill(tables, {"spreading": powers[falls][:, band.half_bins[band.samples : band.sites] // 2]})


def _cos(angles: Integers) -> Floats:
    return COSINE_Q20[angles % TURN] / (1 << 20)

"""How the encoder searches and shares out its bits. None of this is part of the format.

Its tables come from integers and + − × ÷ alone, so that the encoder makes the same choices on every machine.
"""

from collections.abc import Mapping
from functools import cache
from typing import Annotated

import numpy as np

from ..arrays import Floats, Int32s, Integers, Singles
from ..compiling.records import Record, fill
from ..compiling.vectors import LANES
from ..format import limits
from ..format.atoms import bend_q24
from ..format.band import DECAY, FORM, FREQUENCIES, LONG, SPACING, STRUCK, Band, load_band
from ..format.fixed_point import COSINE_Q14, COSINE_Q20, OCTAVE, TURN, exp2, log2
from ..format.header import FrameHeader
from ..format.limits import FRAMES_PER_SECOND, MAX_RINGS, MAX_SIZE
from ..settings import DEFAULT_EFFORT
from .tuning import EFFORTS, SHORT_CUTS, TUNING

LPC_WINDOW = MAX_SIZE * 5 // 4
LAG_MARGIN = 3 * limits.STEEPEST_GLIDE
LAG_POINTS = 2 * (limits.PERIODS + LAG_MARGIN)
"""The lags that are tried: the band's periods, the points halfway between, and a margin for the glide."""
WARPED_POINTS = 164
"""Long atoms are correlated on this many points of warped time: 160 to a frame, and two more at either end."""
MASKER_BINS = 8
ATOM_SITES = limits.MAX_SITES - MAX_SIZE
RINGING_TOGETHER = 3
RING_VECTORS = MAX_RINGS // LANES + 1

_GLIDES = 2 * limits.STEEPEST_GLIDE + 1
_LAG_RATIO = 1.00403  # between lag points: the band's periods span a factor of 7.8 in 2 × 255 of them
_DIED_AWAY = 1e-4
_QUIET_AT_1_KHZ = 155  # 3.64 dB
_BARKS_Q8, _BARK_CORNER_HZ = 6863, 1960  # Traunmüller's scale: 26.81 f / (1960 + f)
_FALL_PER_BARK = 850  # the logarithm of 10 dB of power


class Config(Record):
    """A "log" counts 256 steps to the octave."""

    # Envelope
    offset_pole_q15: int  # of the filter that takes out DC
    emphasis_q15: int  # the pre-emphasis before the LPC analysis
    window_fall_q8: int  # the share of the frame over which the analysis window falls
    smoothing_hz: float  # the width of the lag window's bell
    detail_favour_q8: int  # how much loudness counts beside the rate in choosing a frame's codebook stages
    middle_detail: int  # log: what that score must reach for more stages
    finest_detail: int  # log: and for all of them
    # Pitch and gain
    voicing: float  # the correlation with the last period that makes a frame voiced
    long_period_cost: float  # the share of its correlation that the longest period loses
    steepest_glide: int  # in steps of c
    glide_cost: float  # correlation, for each step
    ramp_reach: int  # log: the rise that a step of g is chosen for; it undoes less than that
    ramp_cost: float  # a share of the frame's power, for each step
    # Pursuit
    families: int  # a bit for each family that is searched
    most_long: int  # frequencies that are searched in the long family, from the lowest up
    most_rings: int  # and in each of the others
    bit_worth: float  # the energy, in units of the mask, that an atom must remove for each bit that it costs
    least_fit: float  # an atom that fits less than this share of the amplitude waits for the next layer
    faintest_layer: float  # the energy of a layer's atoms over the mask, below which the pursuit ends
    mask_peaks_q8: int  # how far the mask follows the envelope's peaks
    mask_allowance_q8: int  # and the refinement's allowance
    quiet_q8: int  # and the threshold in quiet
    masking: float  # the share of an atom's energy that it adds to the mask at its own frequency
    # Refinement
    trim_bias: int  # log: added to the trim that fits best
    trim_rounding: int  # log: how readily a later round changes the trim
    # Allocation
    loudness_q8: int  # how far the noise follows a frame's level
    pause_level: int  # log, under the mean level: where it stops following
    unvoiced_noise: int  # log: the extra noise of an unvoiced frame
    flatness_q8: int  # more noise where the envelope is flat
    bass_q8: int  # and where its low band is strong
    high_voice_hz: int  # the pitch over which a frame gets less noise
    high_voice_q8: int  # how much less for each octave
    high_voice_span: int  # log: over what range of pitch
    valley_q8: int  # for each octave, how much more the refinement weighs the error between harmonics
    quiet_fill_q8: int  # and how far it lowers the trim, and with that the noise filling
    voiced_saving: int  # log: what atoms save against a plain transform, as foreseen before the pursuit
    unvoiced_saving: int  # log: the same in an unvoiced frame
    cut_layer_height: int  # log: a cut keeps half of a layer whose amplitude is this far over the noise
    cut_layer_span: int  # log: the range over which it goes from none of the layer to all
    # VBR in a call
    memory_frames: float  # over which the mean demand is taken
    typical_frames: float  # how many frames of typical speech a call starts from
    typical_level: int  # log: the level of that
    typical_offset: int  # log: the SNR's offset under which that takes its headers alone
    typical_growth: float  # the bits that it takes on top, over the square of the octaves above that offset
    repayment_frames: float  # over which bytes that are owed are made up
    usual_debt: float  # frames' worth that is owed on average, since the next pause will repay it
    # Effort
    beam: int  # paths kept through the codebook stages
    passes: int  # shortlists to a layer
    tries: int  # atoms checked from each
    patience: int  # atoms taken before a layer starts from new correlations
    variations: int  # other headers that the whole pursuit is tried with

    # Derived from the above and from the band.
    window_q14: Annotated[Int32s, LPC_WINDOW]  # for the LPC analysis
    lag_window: Annotated[Floats, limits.MAX_ORDER + 1]  # for its autocorrelation
    codebooks: Annotated[Singles, limits.MAX_STAGES, limits.MAX_ORDER, limits.CODEBOOK_SIZE]  # the band's, rows last
    whole_lags: Annotated[Integers, LAG_POINTS]  # in samples: the nearest to each lag point
    lag_parabolas: Annotated[Singles, 3, LAG_POINTS]  # the weights of that lag and its two neighbours
    frequencies: Annotated[Integers, limits.FAMILIES]  # how many are searched
    ring_vectors: int  # a multiple of RINGING_TOGETHER; each family's rings start a new vector
    first_vectors: Annotated[Integers, limits.FAMILIES]
    resonators: Annotated[Singles, RING_VECTORS, 2, LANES]  # each ring's two feedback coefficients
    strike_taps: Annotated[Singles, RING_VECTORS, 8, 4, LANES]  # by eighth of a sample: two real, two imaginary
    fading: Annotated[Floats, limits.FAMILIES, 2 * MAX_SIZE]  # by sample, a strike's amplitude
    rings: Annotated[Singles, MAX_RINGS, 2, MAX_SIZE + 2 * LANES]  # the band's, in floats, between vectors of zeros
    warps_q8: Annotated[Int32s, _GLIDES, MAX_SIZE]  # by sample, its warped time
    warp_starts: Annotated[Integers, _GLIDES, WARPED_POINTS]  # the first sample that adds to each point
    warp_taps: Annotated[Singles, _GLIDES, WARPED_POINTS, LANES]  # the weights of the samples from there on
    long_waves: Annotated[Singles, limits.MAX_FREQUENCIES // LANES, WARPED_POINTS // 2, 2, LANES]  # cosines and sines
    quiet: Annotated[Int32s, MAX_SIZE]  # log, by bin: the threshold in quiet
    spreading: Annotated[Singles, MAX_SIZE // MASKER_BINS, ATOM_SITES]  # the power that a masker puts at each site
    code: Annotated[Singles, limits.CODE_ROWS, limits.CODE_COLUMNS]  # the band's, in floats


def load_config(rate: int, effort: int, kbps: float = 0) -> Config:
    """For a committed band. It is shared, so leave it as it is."""
    return _configs(rate, effort)[-1 if kbps >= SHORT_CUTS[rate][0] else 0]


@cache
def _configs(rate: int, effort: int) -> list[Config]:
    """Without short cuts, then any with them. They are made together, so that a call that changes rate never waits."""
    changes = [{}, SHORT_CUTS[rate][1]] if effort == DEFAULT_EFFORT else [{}]
    return [make_config(load_band(rate), TUNING[rate] | EFFORTS[effort] | each) for each in changes]


def make_config(band: Band, choices: Mapping[str, float]) -> Config:
    config = Config.new()
    fill(config, choices)
    config.codebooks[:] = band.codebooks.reshape(limits.MAX_STAGES, limits.CODEBOOK_SIZE, -1).transpose(0, 2, 1)
    config.code[:] = band.code / 4096
    _set_windows(band, config)
    _set_lags(band, config)
    _set_resonators(band, config)
    _set_warps(band, config)
    _set_long_waves(config)
    _set_masking(band, config)
    return config


def _set_windows(band: Band, config: Config) -> None:
    """A window that rises over the last 5 ms of the frame before and half of this one, and falls to the frame's end."""
    fall = band.samples * config.window_fall_q8 >> 8
    rise = band.samples * 5 // 4 - fall
    angles = np.r_[np.arange(rise)[::-1] * (TURN // 4 - 16) // rise, np.arange(fall) * (TURN // 4 - 40) // fall]
    config.window_q14[: rise + fall] = COSINE_Q14[angles]
    radians = 6.283 * config.smoothing_hz * np.arange(band.order + 1) / (FRAMES_PER_SECOND * band.samples)
    bell = 1 / (1 + radians * radians / 32)
    for _ in range(4):  # (1 + x/16)**-16 is close to exp(-x)
        bell = bell * bell
    config.lag_window[: band.order + 1] = bell


def _set_lags(band: Band, config: Config) -> None:
    lags = [band.periods[0] / 8]
    for _ in range(LAG_MARGIN):
        lags[0] /= _LAG_RATIO
    while len(lags) < LAG_POINTS:
        lags.append(lags[-1] * _LAG_RATIO)
    config.whole_lags[:] = np.rint(lags)
    off = lags - config.whole_lags
    config.lag_parabolas[:] = off * (off - 1) / 2, 1 - off * off, off * (off + 1) / 2


def _set_resonators(band: Band, config: Config) -> None:
    """A real two-pole recursion per ring, and the taps that turn two of its outputs into a complex correlation."""
    for index, family in enumerate(band.families):
        most = config.most_long if family[FORM] == LONG else config.most_rings
        config.frequencies[index] = min(family[FREQUENCIES], most)
        if family[FORM] == LONG:
            continue
        vectors, decay = -(-config.frequencies[index] // LANES), family[DECAY] / (1 << 15)
        config.ring_vectors += vectors if family[FORM] == STRUCK else 0  # a train has the rings of the family before it
        config.first_vectors[index] = config.ring_vectors - vectors
        fading = np.cumprod([1.0, *[decay] * (2 * MAX_SIZE - 1)])
        config.fading[index] = fading * (fading > _DIED_AWAY)
        steps = (2 * np.arange(vectors * LANES).reshape(-1, LANES) + 1) * family[SPACING] * (TURN // 4 // band.samples)
        own = slice(config.first_vectors[index], config.ring_vectors)
        config.resonators[own, 0], config.resonators[own, 1] = 2 * decay * _cos(steps), -decay * decay
        for eighths in range(8):
            ahead = steps * eighths // 8
            behind = ahead - steps
            taps = _cos(ahead), -decay * _cos(behind), _cos(ahead - TURN // 4), -decay * _cos(behind - TURN // 4)
            config.strike_taps[own, eighths] = np.stack(taps, axis=1)
    config.ring_vectors += -config.ring_vectors % RINGING_TOGETHER
    config.rings[:, :, LANES:-LANES] = np.stack([band.ring_cos_q14, band.ring_sin_q14], axis=1) / (1 << 14)


def _set_warps(band: Band, config: Config) -> None:
    """Cubic weights that spread each sample over an even grid of warped time."""
    size, samples, header = band.samples, np.arange(band.samples), FrameHeader.new()
    for glide in range(_GLIDES):
        header.glide = glide - limits.STEEPEST_GLIDE
        warp_q8 = (samples << 8) + ((bend_q24(band, header) * samples * (samples - size) + (1 << 15)) >> 16)
        points, x = np.divmod(warp_q8 * (160 / 256 / size) + 1, 1)
        outer = x * (x * (1.5 - 0.75 * x) - 0.75), x * x * (0.75 * x - 0.75)
        inner = 1 + x * x * (1.25 * x - 2.25), x * (0.75 + x * (1.5 - 1.25 * x))
        weights = np.zeros((WARPED_POINTS + 1, size + LANES))
        for tap, weight in enumerate((outer[0], *inner, outer[1])):
            weights[points.astype(int) + tap, samples] = weight
        starts = (weights[:WARPED_POINTS] != 0).argmax(axis=1)
        config.warps_q8[glide, :size], config.warp_starts[glide] = warp_q8, starts
        config.warp_taps[glide] = weights[np.arange(WARPED_POINTS)[:, None], starts[:, None] + np.arange(LANES)]


def _set_long_waves(config: Config) -> None:
    """Cosines and sines about the middle of warped time, which halves the work."""
    angles = np.outer(2 * np.arange(WARPED_POINTS // 2) + 1, 2 * np.arange(limits.MAX_FREQUENCIES) + 1) * (TURN // 1280)
    waves = np.array([_cos(angles), _cos(angles - TURN // 4)])
    config.long_waves[:] = waves.reshape(2, WARPED_POINTS // 2, -1, LANES).transpose(2, 1, 0, 3)


def _set_masking(band: Band, config: Config) -> None:
    hertz = 25 * np.arange(band.samples) + 12
    # Terhardt's threshold in quiet, 3.64 (f / kHz)**-0.8 dB, as far as it rises over its value at 200 Hz.
    threshold = np.array(
        [_QUIET_AT_1_KHZ * exp2(8 * OCTAVE + (log2(1000) - log2(int(f))) * 4 // 5) >> 8 for f in hertz]
    )
    config.quiet[: band.samples] = np.maximum(threshold - threshold[8], 0) * config.quiet_q8 >> 8
    # A masker's power falls by 20 dB to the Bark below it, and by 10 dB above.
    bark_q8 = _BARKS_Q8 * hertz // (_BARK_CORNER_HZ + hertz)
    away_q8 = bark_q8 - bark_q8[MASKER_BINS // 2 :: MASKER_BINS, None]
    powers = np.array([exp2(20 * OCTAVE - fall) for fall in range(0, 20 * OCTAVE + 17, 16)]) / (1 << 20)
    falls = np.minimum(np.maximum(-2 * away_q8, away_q8) * _FALL_PER_BARK >> 12, len(powers) - 1)
    fill(config, {"spreading": powers[falls][:, band.half_bins[band.samples : band.sites] // 2]})


def _cos(angles: Integers) -> Floats:
    return COSINE_Q20[angles % TURN] / (1 << 20)

"""The encoder's numbers, as tools/training/tune.py fits them."""

from ...kernels import Record


class Tuning(Record):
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
    ramp_reach: int  # log: the rise that a step of ramp is chosen for; it undoes less than that
    ramp_cost: float  # a share of the frame's power, for each step
    # Pursuit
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
    levelling_q8: int  # how much further, about the mean level: that keeps the mean SNR when a call changes rate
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


_NARROW_AND_WIDE: dict[str, tuple[float, float]] = {
    # Envelope
    "offset_pole_q15": (32735, 32750),
    "emphasis_q15": (19700, 22000),
    "window_fall_q8": (47, 77),
    "smoothing_hz": (46.1, 40.0),
    "detail_favour_q8": (30, -45),
    "middle_detail": (838, 661),
    "finest_detail": (1261, 1512),
    # Pitch and gain
    "voicing": (0.58, 0.531),
    "long_period_cost": (0.253, 0.282),
    "steepest_glide": (3, 3),
    "glide_cost": (0.004, 0.004),
    "ramp_reach": (258, 258),
    "ramp_cost": (0.0545, 0.132),
    # Pursuit
    "bit_worth": (1.13, 1.17),
    "least_fit": (0.724, 0.697),
    "faintest_layer": (4.95, 12.1),
    "mask_peaks_q8": (18, 38),
    "mask_allowance_q8": (157, 324),
    "quiet_q8": (14, 13),
    "masking": (0.00223, 0.000323),
    # Refinement
    "trim_bias": (-13, -14),
    "trim_rounding": (8, 8),
    # Allocation
    "loudness_q8": (186, 180),
    "levelling_q8": (0, 0),
    "pause_level": (-1718, -1846),
    "unvoiced_noise": (15, 30),
    "flatness_q8": (0, 95),
    "bass_q8": (-68, -84),
    "high_voice_hz": (255, 255),
    "high_voice_q8": (430, 430),
    "high_voice_span": (190, 190),
    "valley_q8": (430, 430),
    "quiet_fill_q8": (100, 100),
    "voiced_saving": (82, -13),
    "unvoiced_saving": (-23, 44),
    "cut_layer_height": (370, 370),
    "cut_layer_span": (200, 200),
    # VBR in a call
    "memory_frames": (300, 300),
    "typical_frames": (50, 50),
    "typical_level": (4360, 4180),
    "typical_offset": (-1650, -2070),
    "typical_growth": (13.5, 12.4),
    "repayment_frames": (80, 80),
    "usual_debt": (5.0, 5.0),
}

TUNING = {
    rate: {name: pair[side] for name, pair in _NARROW_AND_WIDE.items()} for side, rate in enumerate((8000, 16000))
}

LOWEST_KBPS, LOW_KBPS, USUAL_KBPS = 4, 6, 9
LOW_RATE_STEP = 0.5  # kb/s from one tuning to the next
LOW_RATE_STEPS = round((USUAL_KBPS - LOWEST_KBPS) / LOW_RATE_STEP)

LOW_RATE_TUNING: dict[int, dict[str, float]] = {
    8000: {},
    16000: {
        "voicing": 0.529,
        "long_period_cost": 0.207,
        "ramp_cost": 0.133,
        "bit_worth": 0.905,
        "mask_peaks_q8": 24,
        "mask_allowance_q8": 268,
        "trim_bias": -40,
        "levelling_q8": 19,
        "pause_level": -1782,
        "unvoiced_noise": 17,
        "flatness_q8": 127,
        "bass_q8": -127,
        "high_voice_q8": 159,
        "valley_q8": 283,
        "voiced_saving": 39,
        "unvoiced_saving": 116,
    },
}
"""What differs at `LOW_KBPS` and under, fitted for the enhanced output. Tables are derived from `TUNING` alone."""


def tuning_at(rate: int, kbps: float) -> dict[str, float]:
    """A band's numbers at a bit rate. Those for low rates fade into the usual ones by `USUAL_KBPS`."""
    usual, share = TUNING[rate], min(max((USUAL_KBPS - kbps) / (USUAL_KBPS - LOW_KBPS), 0), 1)
    faded = {name: usual[name] + share * (low - usual[name]) for name, low in LOW_RATE_TUNING[rate].items()}
    return usual | {name: round(value) if Tuning.kinds[name] is int else value for name, value in faded.items()}

"""The encoder's numbers, as tools/training/tune.py fits them. Logarithms count 256 to the octave."""

_NARROW_AND_WIDE: dict[str, tuple[float, float]] = {
    # Envelope
    "offset_pole_q15": (32735, 32750),  # of the filter that takes out a constant offset
    "emphasis_q15": (19700, 22000),
    "window_fall_q8": (47, 77),  # the share of the frame over which the analysis window falls
    "smoothing_hz": (46.1, 40.0),
    "detail_favour_q8": (30, -45),  # how much loudness counts beside the rate in choosing a frame's envelope stages
    "middle_detail": (838, 661),  # what that score must reach for more stages
    "finest_detail": (1261, 1512),
    # Pitch and gain
    "voicing": (0.58, 0.531),  # the likeness to the last period that makes a frame voiced
    "long_period_cost": (0.253, 0.282),
    "steepest_glide": (3, 3),
    "glide_cost": (0.004, 0.004),
    "ramp_reach": (258, 258),  # the rise that a ramp step is chosen for; it undoes less than that
    "ramp_cost": (0.0545, 0.132),
    # Pursuit
    "families": (127, 127),
    "bit_worth": (1.13, 1.17),  # the energy, in units of the mask, that an atom must remove for each bit that it costs
    "least_fit": (0.724, 0.697),  # an atom that fits less than this share of the amplitude waits for the next layer
    "faintest_layer": (4.95, 12.1),  # the energy of a layer's atoms over the mask, below which the pursuit ends
    "mask_peaks_q8": (18, 38),  # how far the mask follows the envelope's peaks
    "mask_allowance_q8": (157, 324),  # and the refinement's allowance
    "quiet_q8": (14, 13),  # and the threshold in quiet
    "masking": (0.00223, 0.000323),  # the share of an atom's energy that it adds to the mask at its own frequency
    # Refinement
    "trim_bias": (-13, -14),
    "trim_rounding": (8, 8),
    # Sharing bits between frames
    "loudness_q8": (186, 180),  # how far the noise follows a frame's level
    "pause_level": (-1718, -1846),  # under the mean level: where it stops following
    "unvoiced_noise": (15, 30),
    "flatness_q8": (0, 95),  # more noise where the envelope is flat
    "bass_q8": (-68, -84),  # and where its low band is strong
    "voiced_saving": (82, -13),  # what atoms save against a plain transform, foreseen before the pursuit
    "unvoiced_saving": (-23, 44),
    "cut_layer_height": (370, 370),  # a cut keeps half of a layer whose amplitude is this far over the noise
    "cut_layer_span": (200, 200),
}

TUNING = {
    rate: {name: pair[side] for name, pair in _NARROW_AND_WIDE.items()} for side, rate in enumerate((8000, 16000))
}

EFFORTS: dict[int, dict[str, float]] = {
    # beam: envelope paths kept; passes: shortlists to a layer; tries: atoms checked from each; patience: atoms taken
    # before a layer starts from new correlations; variations: other headers that the whole pursuit is tried with.
    1: {"beam": 2, "passes": 1, "tries": 16, "patience": 2, "variations": 0},
    2: {"beam": 4, "passes": 2, "tries": 24, "patience": 3, "variations": 0},
    3: {"beam": 8, "passes": 3, "tries": 40, "patience": 1, "variations": 4},
    4: {"beam": 16, "passes": 3, "tries": 40, "patience": 1, "variations": 12},
}

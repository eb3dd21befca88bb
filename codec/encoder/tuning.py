"""The encoder's numbers, as tools/training/tune.py fits them. `Config` says what each one means."""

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
    "families": (127, 127),
    "most_long": (96, 96),
    "most_rings": (96, 96),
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
    # Sharing bits between frames
    "loudness_q8": (186, 180),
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

EFFORTS: dict[int, dict[str, float]] = {
    1: {"beam": 2, "passes": 1, "tries": 16, "patience": 2, "variations": 0},
    2: {"beam": 4, "passes": 2, "tries": 24, "patience": 3, "variations": 0},
    3: {"beam": 8, "passes": 3, "tries": 40, "patience": 1, "variations": 4},
    4: {"beam": 16, "passes": 3, "tries": 40, "patience": 1, "variations": 12},
}

SHORT_CUTS: dict[int, tuple[float, dict[str, float]]] = {
    8000: (0, {"beam": 3, "tries": 16, "patience": 4}),
    16000: (20, {"beam": 3, "tries": 16, "patience": 4, "most_long": 64, "most_rings": 48}),
}
"""By band: from this many kb/s up, the default effort makes these savings, since the refinement makes up for them."""

"""The numbers of the format that are chosen, by reasoning or by `tune`, and from which its other tables follow.

Logarithms count 256 to the octave.
"""

NOTES = {
    "samples": "in a frame, and as many bins of 25 Hz",
    "order": "of the linear predictor",
    "gamma_q15": "of the shaping filter A(z/gamma)",
    "tilt_zero_q15": "the tilt is (1 - zero/z) / (1 - pole1/z - pole2/z^2)",
    "tilt_pole1_q15": "",
    "tilt_pole2_q15": "",
    "lsf_gap": "the least angle between line frequencies",
    "harmonic_tap_q15": "the share of the last period that the LTP takes",
    "ramp_step": "the logarithm by which one step of ramp rises over the frame",
    "top_amplitude": "the logarithm of the amplitude of the atoms of layer 0",
    "bit_drop": "the logarithm by which one bit of refinement lowers the error of one bin",
    "round_bits": "the bits of the first round",
    "round_growth": "how many more each round has than the last",
    "round_most": "the most that a round has",
    "peak_favour_q8": "how much further the refinement goes on the envelope's peaks",
    "fill_voiced": "the logarithm of the noise over the error that is left, in a voiced frame",
    "fill_unvoiced": "and in an unvoiced one",
    "fill_coded_q8": "how much less noise a bin gets, the more of it was coded",
    "fill_atoms_q8": "and the closer it is to atoms",
    "fill_pulse_q8": "how far the noise follows the coded signal in time",
    "postfilter_q15": "the pitch postfilter's strength",
    "postfilter_fade_q15": "how much of that goes with each octave of SNR",
    "conceal_fade": "the logarithm by which the first lost frame fades",
    "conceal_hasten": "how much faster each further one does",
    "conceal_noise": "the logarithm of a lost frame's noise over the level of an unvoiced frame before it",
    "conceal_unvoiced": "how much faster an unvoiced frame's repetition fades, per repeat",
    "conceal_overlap": "samples over which the first good frame takes over",
}
"""The constants that go into the format as they are. The rest of a design makes its curves."""

_NARROW_AND_WIDE: dict[str, tuple[float, float]] = {
    "order": (10, 16),
    "gamma_q15": (30243, 31825),
    "tilt_zero_q15": (25220, 23838),
    "lsf_gap": (24, 14),
    "harmonic_tap_q15": (16302, 17632),
    "ramp_step": (200, 203),
    "top_amplitude": (3276, 3380),
    "bit_drop": (219, 207),
    "round_bits": (51, 79),
    "round_growth": (16, 16),
    "round_most": (96, 160),
    "peak_favour_q8": (109, 140),
    "fill_voiced": (-211, -174),
    "fill_unvoiced": (-147, -174),
    "fill_coded_q8": (232, 123),
    "fill_atoms_q8": (185, 228),
    "fill_pulse_q8": (42, 74),
    "postfilter_q15": (3358, 2152),
    "postfilter_fade_q15": (4338, 2650),
    "conceal_fade": (130, 170),
    "conceal_hasten": (100, 100),
    "conceal_noise": (-600, -600),
    "conceal_unvoiced": (40, 40),
    "conceal_overlap": (4, 8),
    # The tilt's two real poles
    "tilt_poles_0": (0.656, 0.735),
    "tilt_poles_1": (0.188, 0.129),
    # The inner and outer side taps of the LTP's low-pass
    "ltp_side_q15": (5828, 4702),
    "ltp_edge_q15": (504, 3282),
    # The noise that the refinement allows at 0, 250, 500, 1000, 2000, 4000 and 8000 Hz
    "noise_0": (27, -270),
    "noise_1": (-96, -95),
    "noise_2": (-79, 29),
    "noise_3": (2, 91),
    "noise_4": (-24, 79),
    "noise_5": (34, 8),
    "noise_6": (-41, 13),
    # Noise fill fades out under this frequency, and slopes by this logarithm per kHz
    "fill_corner_hz": (552, 257),
    "fill_slope": (25, 0),
}

DESIGNS = {
    rate: {name: pair[side] for name, pair in _NARROW_AND_WIDE.items()} for side, rate in enumerate((8000, 16000))
}

STAGE_COUNTS = {8000: (2, 3, 4), 16000: (3, 5, 7)}

DECAYS = ((40, 160, 4, 20), (10, 48, 10, 8), (3, 16, 20, 4))
"""Per decay: its time constant, how long it rings (both in samples at 8 kHz), bins between frequencies, onset hop."""

"""The sizes that the format fixes. Arrays are laid out for the wide band; the narrow band uses their first part."""

MAX_SIZE = 320
"""Samples in a wideband frame, and as many bins of 25 Hz."""
MAX_ORDER = 16
MAX_STAGES = 7
CODEBOOK_SIZE = 64
LEVELS = 42
PERIODS = 256
STEEPEST_GLIDE = 3
HARMONIC_TAPS = 6
RAMPS = 8
FLAT_RAMP = 3

FAMILIES = 7
MAX_LAYERS = 8
MAX_ATOMS = 64
MAX_ONSETS = 54
MAX_FREQUENCIES = 96
PHASES = 8
MAX_RINGS = 128

PLACE_FEATURES = 18
ONSET_FEATURES = 5

MAX_ROUNDS = 32
MAX_ROUND_BITS = 192
TRIMS = 21
CODE_ROWS = 61
CODE_COLUMNS = 128

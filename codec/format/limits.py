"""The sizes that the format fixes. Arrays are laid out for the wide band; the narrow band uses their first part."""

FRAMES_PER_SECOND = 50
NARROW_RATE, WIDE_RATE = 8000, 16000
BAND_RATES = {"narrow": NARROW_RATE, "wide": WIDE_RATE}
MAX_PACKET_BYTES = 254

MAX_SIZE = 320
"""Samples in a wideband frame, and as many bins of 25 Hz."""
MAX_ORDER = 16
MAX_STAGES = 7
CODEBOOK_SIZE = 64
LEVELS = 42
PERIODS = 256
STEEPEST_GLIDE = 3
GLIDES = 2 * STEEPEST_GLIDE + 1
GLIDE_UNIT = 64
"""One step of glide changes the pitch by 1/GLIDE_UNIT between the middle of the frame and either end."""
LTP_TAPS = 6
RAMPS = 8
FLAT_RAMP = 3

FAMILIES = 7
MAX_LAYERS = 8
MAX_ATOMS = 64
MAX_ONSETS = 54
MAX_FREQUENCIES = 96
PHASES = 8
MAX_RINGS = 128
MAX_SITES = MAX_SIZE + MAX_FREQUENCIES + MAX_RINGS
"""The frequencies that the prior looks at: every bin, then those of the long atoms, then those of each ring."""

PLACE_FEATURES = 18
ONSET_FEATURES = 5

MAX_ROUNDS = 32
MAX_ROUND_BITS = 192
TRIMS = 21
CODE_ROWS = 61
CODE_COLUMNS = 128

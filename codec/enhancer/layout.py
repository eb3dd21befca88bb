"""The sizes of the network, which training and inference share."""

from ..kernels.vectors import LANES
from .analysis import FEATURES, SIGNALS
from .spectra import BANDS, SPECTRUM, WINDOW

WIDTH = 128
DILATIONS = (1, 2, 4, 8)
"""Each layer of the trunk sees its window, and those this far and twice this far before it."""
AHEAD = (0, 1, 3, 7)
"""The head sees the trunk this many windows on, or as far on as is known."""
HEAD_WIDTH = 160

BLOCK = 8
"""The shaper sees a window as blocks of this many samples."""
BLOCKS = WINDOW // BLOCK
SHAPER_WIDTH = 32
SHAPER_DILATIONS = (1, 2, 1)
"""Each of its layers sees a block, and those this far to either side."""

TOP_START = 76
"""The first bin of the top band. The codec's resampler has rolled off by 7.6 kHz."""
TOP_BANDS = 7
TOP_BAND_BINS = 12
TOP_BINS = TOP_BANDS * TOP_BAND_BINS
WHOLE_SPECTRUM = SPECTRUM + 2 * TOP_BINS
"""A spectrum, then one of the top's bins."""
TOP_REFERENCE = slice(BANDS - 5, BANDS - 1)
"""The top's levels are set against the mean power of these bands, 5.5 to 7.5 kHz."""

# Where each control starts in the head's output.
MIX = 0
SHAPED = MIX + SIGNALS * BANDS
GAIN = SHAPED + BANDS
SHAPER_SCALE = GAIN + BANDS
SHAPER_BIAS = SHAPER_SCALE + SHAPER_WIDTH
TOP = SHAPER_BIAS + SHAPER_WIDTH
CONTROLS = TOP + TOP_BANDS + 1
CONTROL_ROOM = -(-CONTROLS // LANES) * LANES

LEAST_GAIN, MOST_GAIN = -3.0, 2.0
"""Bounds on the natural logarithm of a band's gain."""
MOST_TOP = 1.5
"""The same for the top over its reference, so that an empty reference gives an empty top."""

ENDS = {
    "entry": (FEATURES, WIDTH),
    "head": (len(AHEAD) * WIDTH, HEAD_WIDTH),
    "exit": (HEAD_WIDTH, CONTROLS),
}
LAYERS = {
    **{f"{mode}.{name}": shape for mode in ("file", "live") for name, shape in ENDS.items()},
    **{f"trunk.{index}": (3 * WIDTH, WIDTH) for index in range(len(DILATIONS))},
    "shaper.0": (3 * 3 * BLOCK, SHAPER_WIDTH),
    "shaper.1": (3 * SHAPER_WIDTH, SHAPER_WIDTH),
    "shaper.2": (3 * SHAPER_WIDTH, 2 * BLOCK),
}
"""The inputs and outputs of each layer, in the order of the weights' file."""

"""Levels, and the tidying of voicing decisions."""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .frames import frame_centres, low_pass, neighbourhoods

SILENCE_DB = -90.0
"""Nothing this far below full scale is voiced."""
NEARBY = 300
"""Levels are compared over this many frames to each side, so that one loud moment does not mute a whole recording."""
_RANGE_DB = 25.0  # A frame further below the nearby peak is unvoiced.
_ENVELOPE_HZ = 40.0
_SHORT_RUN = 3  # frames


def frame_levels(power: Floats) -> Floats:
    """The envelope of a power per sample, in dB per frame."""
    return 10 * np.log10(low_pass(power, _ENVELOPE_HZ)[frame_centres(power)] + 1e-12)


def below_peak(levels: Floats) -> Floats:
    """How many dB each frame lies below the loudest one nearby."""
    return neighbourhoods(levels, NEARBY).max(axis=1) - levels


def is_loud(levels: Floats) -> NDArray[np.bool_]:
    """Whether each frame is loud enough to be voiced."""
    return (levels > SILENCE_DB) & (below_peak(levels) < _RANGE_DB)


def without_short_runs(periods: Floats) -> Floats:
    """A running median, which removes short gaps, short voiced islands and short jumps of period alike."""
    return np.sort(neighbourhoods(periods, _SHORT_RUN))[:, _SHORT_RUN]

"""The sizes that format 2 fixes."""

from ..format.limits import FRAMES_PER_SECOND

FULL_RATE = 48000
FULL_SIZE = FULL_RATE // FRAMES_PER_SECOND
MAX_CHANNELS = 2
MAX_FRAMES = 6
MAX_PARTS = MAX_FRAMES * MAX_CHANNELS
"""A part is one channel of one frame. They are numbered frame by frame."""
LONGEST_PACKET = 4096
"""Bytes past this many are ignored."""
MAX_LAG = FRAMES_PER_SECOND
MAX_SPARES = 4

TOP_MARK = 190
"""A first byte from this on says that a top band comes with the rest."""
SPARE_MARK = 206
"""And from this on, that spares do."""

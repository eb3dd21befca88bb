"""What docs/format2.md adds round the frames of format 1. Start at `decoder.py`."""

from .decoder import Decoder
from .packet import LONGEST_LAG

__all__ = ["LONGEST_LAG", "Decoder"]

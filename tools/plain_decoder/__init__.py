"""A second decoder, written from docs/container.md, format.md and format2.md, with nothing but the standard library.

It shares only the table files with the codec, so where the two agree the specification is whole. Start a port here.
"""

from .decoder import Decoder

__all__ = ["Decoder"]

"""Hints for the compiler. They change no result."""

from .marks import primitive

unrolled = range
"""For a loop of 16 turns at most, which is to be written out."""


@primitive
def rarely(condition: bool) -> bool:
    """A branch that is hardly ever taken costs less than choosing between two values."""
    return condition

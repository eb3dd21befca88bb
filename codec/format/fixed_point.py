"""Integer stand-ins for cos, exp, log and sqrt, which give the same result on every machine.

A name ending in `_q14` holds its value times 2**14. Logarithms count 256 steps to the octave, so 256 is 6.02 dB.
"""

import numpy as np

from ..kernels import bit_length, inlined, int32, rarely, routine, sqrt, table
from .table_files import TABLES, read_table

OCTAVE = 256
TURN = 5120
"""Angles count this many steps to the full circle."""
SIGNAL_BITS = 8
"""Fractional bits of the signals between the frame's gain and the output."""
SIGNAL_LIMIT = 1 << 27

_QUARTER = read_table(TABLES / "common" / "cosine.txt")
_HALF = np.concatenate([_QUARTER[:-1], -_QUARTER[:0:-1]])
COSINE_Q20 = table(np.concatenate([_HALF, -_HALF]))
COSINE_Q14 = table(((COSINE_Q20 + 32) >> 6).astype(np.int16))
_POWERS_Q15 = table(read_table(TABLES / "common" / "exp2.txt"))
_SMALL_POWERS = table(np.r_[0, (_POWERS_Q15 << np.arange(16)[:, None] >> 15).ravel()].astype(np.uint16))
_LOGARITHMS = table(read_table(TABLES / "common" / "log2.txt"))


@inlined
def clamp(value: int, low: int, high: int) -> int:
    return min(max(value, low), high)


@inlined
def clamp32(value: int, low: int, high: int) -> int:
    """`clamp` for values that fit 32 bits, which lets a vector instruction take twice as many."""
    return min(max(int32(value), int32(low)), int32(high))


@inlined
def saturate(value: int) -> int:
    return limit(value, SIGNAL_LIMIT)


@inlined
def limit(value: int, most: int) -> int:
    """`clamp` to either side of 0, for a value that hardly ever needs it."""
    if rarely(not -most <= value <= most):
        return most if value > 0 else -most
    return value


@inlined
def shift(value: int, bits: int) -> int:
    """`value / 2**bits`, rounded to the nearest integer, halves upward."""
    return (value + (1 << (bits - 1))) >> bits


@inlined
def shift32(value: int, bits: int) -> int:
    """`shift` for a value that fits 32 bits, which lets a vector instruction take twice as many."""
    return int32(value + (1 << (bits - 1))) >> bits


@inlined
def exp2(logarithm: int) -> int:
    """`2**(logarithm / 256)`, rounded down; 0 for a negative logarithm."""
    if rarely(logarithm < 0):
        return 0
    return (_POWERS_Q15[logarithm & 255] << (logarithm >> 8)) >> 15


@inlined
def small_exp2(logarithm: int) -> int:
    """`exp2` in one look-up, for a logarithm under 16 octaves."""
    return _SMALL_POWERS[max(logarithm + 1, 0)]


@inlined
def log2(value: int) -> int:
    """`256 * log2(value)`, from the nine leading bits; 0 for a value below 2."""
    value = max(value, 1)
    octaves = bit_length(value) - 1
    return OCTAVE * octaves + _LOGARITHMS[(value << (62 - octaves) >> 54) - 256]


@routine
def isqrt(value: int) -> int:
    """The square root of a value below 2**62, rounded down."""
    root = int(sqrt(float(value)))
    while root * root > value:
        root -= 1
    while (root + 1) * (root + 1) <= value:
        root += 1
    return root

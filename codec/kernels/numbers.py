"""Operations on numbers that C has and Python lacks."""

import math
import struct
from typing import TypeVar

import numpy as np

from .marks import primitive

Real = TypeVar("Real", float, np.float32)


def int32(value: int) -> int:
    """The low 32 bits, signed. Saying that a value fits lets a vector instruction take twice as many."""
    return (value + (1 << 31)) % (1 << 32) - (1 << 31)


def uint32(value: int) -> int:
    """The low 32 bits."""
    return value % (1 << 32)


def sqrt(value: Real) -> Real:
    return np.sqrt(value) if isinstance(value, np.float32) else math.sqrt(value)


@primitive
def bit_length(value: int) -> int:
    """Of a value above 0."""
    return int(value).bit_length()


@primitive
def bits_of_float(value: float) -> int:
    return int(struct.unpack("<q", struct.pack("<d", value))[0])


@primitive
def float_of_bits(bits: int) -> float:
    return float(struct.unpack("<d", struct.pack("<q", bits))[0])

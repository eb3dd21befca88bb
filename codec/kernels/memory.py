"""Scratch space. In C it lies on the stack, so its size is a constant, and it lasts until its block ends."""

import numpy as np
from numpy.typing import NDArray

from .records import Kind
from .widening import Element, widening

_JUNK = 0x7F


def local_array(shape: int | tuple[int, ...], element: type[Element]) -> NDArray[Element]:
    """C leaves it unset. Here it starts as junk, so that code which reads it first gives itself away."""
    array = np.empty(shape, element)
    array.view(np.uint8).fill(_JUNK)
    return widening(array)


def local_zeros(shape: int | tuple[int, ...], element: type[Element]) -> NDArray[Element]:
    return widening(np.zeros(shape, element))


def local_record(kind: type[Kind]) -> Kind:
    """All zeros."""
    return kind.new()

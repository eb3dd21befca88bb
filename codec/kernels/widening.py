"""Arrays as kernels see them in Python. numpy would multiply two 16-bit elements in 16 bits, where our C uses 64."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Element = TypeVar("Element", bound=np.generic)


class Widening(np.ndarray):
    """An element comes out as Python's own `int` or `float`, unless it is a `float32`."""

    def __getitem__(self, index: object) -> object:  # type: ignore[override]
        found = super().__getitem__(index)  # type: ignore[call-overload]
        return found if isinstance(found, (np.ndarray, np.float32)) else found.item()

    def __array_wrap__(self, array: np.ndarray, context: object = None, is_scalar: bool = False) -> np.ndarray:  # type: ignore[override]
        """What numpy computes from one is an ordinary array."""
        return array.view(np.ndarray)[()] if is_scalar else array.view(np.ndarray)


def widening(array: NDArray[Element]) -> NDArray[Element]:
    return array.view(Widening)


def table(array: NDArray[Element]) -> NDArray[Element]:
    """A module's constant array, for kernels to read. The build writes its values into the C."""
    frozen = widening(np.array(array, order="C"))
    frozen.flags.writeable = False
    return frozen

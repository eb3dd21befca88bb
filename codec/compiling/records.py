"""Records: the structs that Python and kernels share.

A record is declared once, as a class with typed fields. Type checkers read the class, and numba reads the numpy dtype
that is derived from it. What `new` returns is an element of that dtype, which a kernel receives as a pointer.
"""

from collections.abc import Iterator, Mapping
from inspect import get_annotations
from typing import ClassVar, Protocol, Self, TypeVar, cast, get_args, overload

import numpy as np

_CACHE_LINE = 64  # long arrays start on one, so that no vector load straddles two

Element = TypeVar("Element")


class Records(Protocol[Element]):
    """An array of records."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Element]: ...
    @overload
    def __getitem__(self, index: int, /) -> Element: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Records[Element]": ...
    def __setitem__(self, index: int, value: Element, /) -> None: ...


class Record:
    """A field is an `int` or a `float` (64 bits), another record, or `Annotated[array type, *shape]`."""

    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        fields = {name: _dtype_of(annotation) for name, annotation in get_annotations(cls).items()}
        offsets, end = [], 0
        for name, field in fields.items():
            if hasattr(np.void, name):
                raise TypeError(f"{cls.__name__}.{name} would be hidden by numpy's attribute of that name")
            offsets.append(_aligned(end, field.itemsize))
            end = offsets[-1] + field.itemsize
        layout = {"names": [*fields], "formats": [*fields.values()], "offsets": offsets, "itemsize": _aligned(end, end)}
        cls.dtype = np.dtype((np.record, np.dtype(layout, align=True)))  # type: ignore[call-overload]

    @classmethod
    def new(cls) -> Self:
        """One record, all zeros."""
        return cls.new_array(1)[0]

    @classmethod
    def new_array(cls, count: int) -> Records[Self]:
        """`count` records, all zeros."""
        memory = np.zeros(count * cls.dtype.itemsize + _CACHE_LINE, np.uint8)
        return cast(Records[Self], np.ndarray(count, cls.dtype, memory, -memory.ctypes.data % _CACHE_LINE))


def fill(record: Record, values: Mapping[str, float | np.ndarray]) -> None:
    """Set fields by name. An array that is smaller than its field goes at the start of it."""
    for name, value in values.items():
        if isinstance(value, np.ndarray):
            getattr(record, name)[tuple(map(slice, value.shape))] = value
        else:
            cast(np.void, record)[name] = value


def _dtype_of(annotation: object) -> np.dtype[np.generic]:
    if annotation is int or annotation is float:
        return np.dtype(np.int64 if annotation is int else np.float64)
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return annotation.dtype
    array, *shape = get_args(annotation)
    element = get_args(array)[-1]  # of an NDArray, which numpy spells as an alias or in full
    element = (get_args(element) or [element])[0]
    return np.dtype((element.dtype if issubclass(element, Record) else element, tuple(shape)))


def _aligned(offset: int, size: int) -> int:
    return offset + -offset % (_CACHE_LINE if size >= _CACHE_LINE else 8)

"""Records: the structs that Python and kernels share.

A record is declared once, as a class with typed fields. It is plain bytes with no pointers, so a copy or a pickle of
one goes on exactly as the original does.
"""

import struct
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from inspect import get_annotations
from typing import Annotated, ClassVar, Generic, Literal, Self, TypeVar, get_args, get_origin, overload

import numpy as np
from numpy.typing import DTypeLike

from ..arrays import Bytes, Octets
from .widening import widening

_CACHE_LINE = 64  # long fields start on one, so that no vector load straddles two
_SCALARS = {int: "q", float: "d", bool: "?", np.float32: "f"}

Kind = TypeVar("Kind", bound="Record")


@dataclass(frozen=True)
class ArrayOf:
    """The type of an array. A dimension is None if it is known only when the code runs."""

    element: type
    shape: tuple[int | None, ...] = (None,)


def kind_of(annotation: object) -> type | ArrayOf:
    """What an annotation stands for. An array has one dimension, unless it is `Annotated` with its shape."""
    if annotation in (bytes, Bytes):
        return ArrayOf(np.uint8)
    if isinstance(annotation, type) and not get_args(annotation):
        return annotation
    array, *shape = get_args(annotation) if get_origin(annotation) is Annotated else (annotation, None)
    element = array
    while get_args(element):  # numpy spells an NDArray as an alias or in full
        element = get_args(element)[-1]
    if element is array or not isinstance(element, type) or not issubclass(element, (np.number, np.bool_, Record)):
        raise TypeError(f"{annotation} is not a type that kernels know")
    if not all(size is None or (isinstance(size, int) and size > 0) for size in shape):
        raise TypeError(f"each size in a shape is None or an int above 0, not {shape}")
    return ArrayOf(element, tuple(shape))


class Record:
    """A field is an `int`, a `float`, a `bool`, a `float32`, another record, or `Annotated[array type, *shape]`."""

    dtype: ClassVar[np.dtype[np.void]]
    kinds: ClassVar[dict[str, type | ArrayOf]]

    def __init_subclass__(cls) -> None:
        if (parent := cls.__mro__[1]) is not Record:
            raise TypeError(f"{cls.__name__} cannot extend {parent.__name__}: give it one as a field")
        cls.kinds = {name: _field_kind(cls, name, annotation) for name, annotation in get_annotations(cls).items()}
        formats, offsets, end = [_dtype_of(kind) for kind in cls.kinds.values()], [], 0
        for (name, kind), dtype in zip(cls.kinds.items(), formats, strict=True):
            offsets.append(_aligned(end, dtype.itemsize, dtype.alignment))
            end = offsets[-1] + dtype.itemsize
            setattr(cls, name, _field(name, kind, offsets[-1], end))
        layout = {"names": [*cls.kinds], "formats": formats, "offsets": offsets, "itemsize": _aligned(end, end, 8)}
        cls.dtype = np.dtype(layout, align=True)  # type: ignore[call-overload]

    def __init__(self, memory: Octets) -> None:
        self._memory, self._as_parameter_ = memory, memory.ctypes.data
        self._views: dict[str, object] = {}

    @classmethod
    def new(cls) -> Self:
        """One record, all zeros."""
        return cls(_zeros(cls.dtype.itemsize))

    @classmethod
    def new_array(cls, count: int) -> "Records[Self]":
        """`count` records, all zeros."""
        return Records(cls, _zeros(count * cls.dtype.itemsize).reshape(count, cls.dtype.itemsize))

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        record = cls.new()
        record._memory[:] = np.frombuffer(data, np.uint8)
        return record

    def __bytes__(self) -> bytes:
        return self._memory.tobytes()

    def __reduce__(self) -> tuple[Callable[[bytes], Self], tuple[bytes]]:
        return self.from_bytes, (bytes(self),)


class Records(Generic[Kind]):
    """An array of records. `np.asarray` of it has their fields by name."""

    def __init__(self, kind: type[Kind], memory: Octets) -> None:
        """`memory` has a row for each record."""
        self.kind, self._memory = kind, memory

    def __len__(self) -> int:
        return len(self._memory)

    def __iter__(self) -> Iterator[Kind]:
        return map(self.kind, self._memory)

    @overload
    def __getitem__(self, index: int) -> Kind: ...
    @overload
    def __getitem__(self, index: slice) -> "Records[Kind]": ...
    def __getitem__(self, index: int | slice) -> "Kind | Records[Kind]":
        memory = self._memory[index]
        return Records(self.kind, memory) if isinstance(index, slice) else self.kind(memory)

    def __setitem__(self, index: slice, given: "Records[Kind] | Literal[0]") -> None:
        self._memory[index] = given._memory if isinstance(given, Records) else given

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self._memory.view(self.kind.dtype)[:, 0], dtype, copy=copy)


def copy_record(source: Kind, target: Kind) -> None:
    target._memory[:] = source._memory


def fill(record: Record, values: Mapping[str, float | np.ndarray]) -> None:
    """Set fields by name. An array that is smaller than its field goes at the start of it."""
    for name, value in values.items():
        if isinstance(value, np.ndarray):
            getattr(record, name)[tuple(map(slice, value.shape))] = value
        else:
            record._memory.view(record.dtype)[name] = value


def _field_kind(record: type[Record], name: str, annotation: object) -> type | ArrayOf:
    if name.startswith("_") or name in (*dir(Record), *get_annotations(Record)):
        raise TypeError(f"{record.__name__}.{name} would hide a part of every record: choose another name")
    with suppress(TypeError):
        kind = kind_of(annotation)
        if None not in kind.shape if isinstance(kind, ArrayOf) else kind in _SCALARS or issubclass(kind, Record):
            return kind
    raise TypeError(f"{record.__name__}.{name} is not a number, a record, or an array of a fixed shape")


def _field(name: str, kind: type | ArrayOf, start: int, end: int) -> property:
    if kind in _SCALARS:
        layout = struct.Struct(_SCALARS[kind])
        return property(
            lambda record: kind(*layout.unpack_from(record._memory, start)),
            lambda record, value: layout.pack_into(record._memory, start, value),
        )

    def view(record: Record) -> object:
        if name not in record._views:
            record._views[name] = _view(kind, record._memory[start:end])
        return record._views[name]

    return property(view)


def _view(kind: type | ArrayOf, memory: Octets) -> object:
    if not isinstance(kind, ArrayOf):
        return kind(memory)
    if issubclass(kind.element, Record):
        return Records(kind.element, memory.reshape(-1, kind.element.dtype.itemsize))
    return widening(memory.view(kind.element).reshape(_dtype_of(kind).shape))


def _dtype_of(kind: type | ArrayOf) -> np.dtype:
    if isinstance(kind, ArrayOf):
        return np.dtype((_dtype_of(kind.element), kind.shape))
    return kind.dtype if issubclass(kind, Record) else np.dtype(np.int64 if kind is int else kind)


def _aligned(offset: int, size: int, least: int) -> int:
    return offset + -offset % (_CACHE_LINE if size >= _CACHE_LINE else least)


def _zeros(size: int) -> Octets:
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    return memory[-memory.ctypes.data % _CACHE_LINE :][:size]


def clear_record(record: Record) -> None:
    record._memory[:] = 0

"""Calling a kernel from Python: its arguments are checked against its annotations, then handed to the C."""

import ctypes
import operator
from collections.abc import Callable, Sequence
from functools import partial
from inspect import get_annotations
from typing import TypeVar, cast

import numpy as np

from . import library
from .records import ArrayOf, Record, Records, kind_of
from .widening import widening

Result = TypeVar("Result")
Words = Sequence[object]

_C_TYPES = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool, np.float32: ctypes.c_float}


def bind(function: Callable[..., Result]) -> Callable[..., Result]:
    annotations = get_annotations(function)
    result = annotations.pop("return")
    kinds = [kind_of(annotation) for annotation in annotations.values()]
    converters = [_converter(kind) for kind in kinds]
    if library.runs_as_python():
        return partial(_call_as_python, function, kinds, converters)

    compiled = library.find(function.__name__.lstrip("_"))
    compiled.argtypes = [c_type for kind in kinds for c_type in _c_types(kind)]
    compiled.restype = result and _c_types(result)[0]
    if result and issubclass(result, Record):
        compiled.errcheck = lambda address, *_: _constant_at(address, result)  # type: ignore[assignment]

    def call(*arguments: object) -> Result:
        words: list[object] = []
        for convert, argument in zip(converters, arguments, strict=True):
            words += convert(argument)
        return cast(Result, compiled(*words))

    return call


def _call_as_python(
    function: Callable[..., Result],
    kinds: list[type | ArrayOf],
    converters: list[Callable[[object], Words]],
    *arguments: object,
) -> Result:
    plain = []
    for kind, convert, argument in zip(kinds, converters, arguments, strict=True):
        first, *_ = convert(argument)
        given = np.frombuffer(argument, np.uint8) if isinstance(argument, bytes) else argument
        plain.append(first if kind in _C_TYPES else widening(given) if isinstance(given, np.ndarray) else given)
    return function(*plain)


def _c_types(kind: type | ArrayOf) -> list[type]:
    """An array is its address, then each dimension that its annotation leaves open."""
    if isinstance(kind, ArrayOf):
        return [ctypes.c_void_p, *[ctypes.c_int64] * kind.shape.count(None)]
    return [_C_TYPES.get(kind, ctypes.c_void_p)]


def _converter(kind: type | ArrayOf) -> Callable[[object], Words]:
    """Closures, and the usual cases first, since a call pays for these at every frame."""
    if isinstance(kind, ArrayOf):
        return _array_converter(kind)
    if issubclass(kind, Record):

        def record_words(record: object) -> Words:
            if not isinstance(record, kind):
                raise TypeError(f"a kernel needs a {kind.__name__}, not a {type(record).__name__}")
            return (record._as_parameter_,)

        return record_words
    convert: Callable[..., object] = operator.index if kind is int else kind
    return lambda value: (convert(value),)


def _array_converter(kind: ArrayOf) -> Callable[[object], Words]:
    dtype = np.dtype(kind.element) if kind.shape == (None,) and not issubclass(kind.element, Record) else None

    def words(given: object) -> Words:
        if type(given) is bytes and kind.element is np.uint8:
            return given, len(given)
        if type(given) is np.ndarray and given.dtype is dtype and given.ndim == 1:
            try:
                return ctypes.addressof(ctypes.c_char.from_buffer(given)), len(given)  # type: ignore[arg-type]
            except (TypeError, ValueError):  # it is read-only, empty or not contiguous
                pass
        return _array_words(kind, given)

    return words


def _array_words(kind: ArrayOf, given: object) -> Words:
    if isinstance(given, bytes) and kind.element is np.uint8:
        return given, len(given)
    array = np.asarray(given)
    element = given.kind if isinstance(given, Records) else array.dtype
    if array.ndim == len(kind.shape) and array.flags.c_contiguous and element == kind.element:
        words = [array.ctypes.data]
        for wanted, size in zip(kind.shape, array.shape, strict=True):
            if wanted is None:
                words.append(size)
            elif wanted != size:
                break
        else:
            return words
    wanted_text = f"{kind.element.__name__} in the shape {kind.shape}"
    raise TypeError(f"a kernel needs a contiguous array of {wanted_text}, not of {element} in the shape {array.shape}")


def _constant_at(address: int, kind: type[Record]) -> Record:
    """A kernel that returns a record returns one that is built in."""
    memory = np.frombuffer(memoryview((ctypes.c_uint8 * kind.dtype.itemsize).from_address(address)), np.uint8)
    memory.flags.writeable = False
    return kind(memory)

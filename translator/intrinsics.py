"""The functions that the translator knows by heart, since each takes more than one type."""

import ast
from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from ringlet import kernels
from ringlet.kernels import vectors
from ringlet.kernels.vectors import LANES, Vector

from .arithmetic import as_int32, as_uint32, binary, call, converted, unified
from .memory import array_kind, pointer, size_along, sliced
from .source import Unsupported
from .values import Binding, Kind, Value, described, is_record, literal, made_of


def _of_kind(value: Value, *kinds: Kind) -> Value:
    if value.kind not in kinds:
        raise Unsupported(f"this takes {' or '.join(map(described, kinds))}, not {described(value.kind)}")
    return value


def _by_kind(name: str, kinds: tuple[type, ...], *arguments: Value) -> Value:
    kind = _of_kind(arguments[0], *kinds).kind
    assert isinstance(kind, type)
    return call(f"{name}_{kind.__name__}", list(arguments), kind)


def _extreme(name: str, first: Value, second: Value, *others: Value) -> Value:
    def of_two(*pair: Value) -> Value:
        one, other = unified(*pair)
        if one.is_narrow and other.is_narrow:
            return replace(call(f"{name}_int32", [one, other], one.kind), is_narrow=True)
        return _by_kind(name, (int, float, np.float32), one, other)

    return reduce(of_two, others, of_two(first, second))


def _copy_record(source: Value, target: Value) -> Value:
    if not is_record(source.kind) or source.kind is not target.kind:
        raise Unsupported(f"{described(source.kind)} cannot be copied to {described(target.kind)}")
    target.note_write()
    to, of = (f"*{each.within(Binding.UNARY)}".removeprefix("*&") for each in (target, source))
    return made_of([source, target], Value(f"{to} = {of}", type(None), writes=True))


def _clear_record(record: Value) -> Value:
    if not is_record(record.kind):
        raise Unsupported(f"{described(record.kind)} is not a record")
    record.note_write()
    code = f"clear_elements({record.code}, 1, sizeof *{record.within(Binding.UNARY)})"
    return made_of([record], Value(code, type(None), writes=True))


def _lanes_at(array: Value, start: Value, count: int, place: str | None, *elements: type) -> Value:
    if array_kind(array).element not in elements or len(array.shape) != 1:
        raise Unsupported(f"a vector cannot lie in {described(array.kind)}")
    return pointer(sliced(array, start, binary(ast.Add(), start, literal(count)), place))


def _load(place: str | None, array: Value, start: Value) -> Value:
    lanes = _lanes_at(array, start, LANES, place, np.float32, np.int16, np.int32)
    return replace(call(f"rl_load_{array_kind(array).element.__name__}", [lanes], Vector), reads=True)


def _store(name: str, place: str | None, array: Value, start: Value, *given: Value) -> Value:
    lanes = _lanes_at(array, start, len(given) * LANES, place, np.float32)
    array.note_write()
    return replace(call(name, [lanes, *(_of_kind(each, Vector) for each in given)], type(None)), writes=True)


def intrinsics(place: str | None) -> dict[object, Callable[..., Value]]:
    """By the Python function, what translates a call of it from its arguments. `place` is for a check of bounds."""
    return {
        **{kind: partial(converted, kind=kind) for kind in (int, float, bool, np.float32)},
        len: partial(size_along, axis=0),
        min: partial(_extreme, "min"),
        max: partial(_extreme, "max"),
        abs: lambda value: _by_kind("abs", (int, float, np.float32), value),
        round: lambda value: call("round_float", [converted(_of_kind(value, float, np.float32), float)], int),
        kernels.sqrt: lambda value: _by_kind(
            "sqrt", (float, np.float32), converted(value, float) if value.kind is int else value
        ),
        kernels.int32: as_int32,
        kernels.uint32: as_uint32,
        kernels.clear_record: _clear_record,
        kernels.copy_record: _copy_record,
        vectors.broadcast: lambda value: call("rl_broadcast", [converted(value, np.float32)], Vector),
        vectors.load: partial(_load, place),
        vectors.store: lambda array, start, vector: _store("rl_store", place, array, start, vector),
        vectors.store_alternating: lambda array, start, even, odd: _store(
            "rl_store_alternating", place, array, start, even, odd
        ),
    }

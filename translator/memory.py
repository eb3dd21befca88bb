"""Arrays and records. In C an array of any shape is a pointer to its first element, with its rows end to end."""

import ast
from dataclasses import replace

import numpy as np

from ringlet.kernels.records import ArrayOf, Record

from .arithmetic import binary, call, chosen, converted
from .source import Unsupported
from .values import Binding, Kind, Value, described, is_record, literal, loaded_kind, made_of

ZERO, ONE = literal(0), literal(1)


def array_kind(value: Value) -> ArrayOf:
    if not isinstance(value.kind, ArrayOf):
        raise Unsupported(f"{described(value.kind)} is not an array")
    return value.kind


def array_at(code: str, element: type, shape: tuple[Value, ...]) -> Value:
    sizes = tuple(None if size.constant is None else int(size.constant) for size in shape)
    return Value(code, ArrayOf(element, sizes), shape=shape)


def pointer(value: Value) -> Value:
    """The address of a record, or of an array's first element."""
    if value.start is None:
        return value
    code = f"{value.within(Binding.SUM)} + {value.start.within(Binding.PRODUCT)}"
    return replace(value, code=code, binding=Binding.SUM, start=None)


def size_along(array: Value, axis: int) -> Value:
    if axis >= len(array_kind(array).shape):
        raise Unsupported(f"{described(array.kind)} has no axis {axis}")
    if array.writes:
        raise Unsupported("C knows an array's size without finding the array, so finding it cannot write")
    return array.shape[axis]


def size_of(array: Value) -> Value:
    count = ONE
    for size in array.shape:
        count = _times(count, size)
    return count


def field_of(record: Value, name: str, c_name: str) -> Value:
    kinds = record.kind.kinds if isinstance(record.kind, type) and issubclass(record.kind, Record) else {}
    if name not in kinds:
        raise Unsupported(f"{described(record.kind)} has no field {name}")
    is_address = record.code.startswith("&") and record.binding is Binding.UNARY
    place = f"{record.code[1:]}.{c_name}" if is_address else f"{record.within(Binding.ATOM)}->{c_name}"
    return _stored_at(place, kinds[name], record)


def indexed(array: Value, index: Value, place: str | None) -> Value:
    """An element, or a row. With a `place` in the source, the index is checked when the code runs."""
    element = array_kind(array).element
    row = _moved(array, array.shape[1:], bounded(array, index, ONE, place))
    if row.shape:
        return row
    return _stored_at(f"{row.within(Binding.ATOM)}[{(row.start or ZERO).code}]", element, row)


def sliced(array: Value, low: Value | None, high: Value | None, place: str | None) -> Value:
    array_kind(array)
    length = _integer(high or array.shape[0])
    if low is not None:
        length = binary(ast.Sub(), length, _integer(low))
    if length.writes:
        raise Unsupported("the ends of a slice are used twice, so they cannot write")
    return _moved(array, (length, *array.shape[1:]), bounded(array, low or ZERO, length, place), length)


def bounded(array: Value, start: Value, count: Value, place: str | None) -> Value:
    start = _integer(start)
    if place is None:
        return start
    return made_of([start], Value(f'checked({start.code}, {count.code}, {array.shape[0].code}, "{place}")', int))


def chosen_array(condition: Value, first: Value, second: Value) -> Value:
    if condition.writes:
        raise Unsupported("a choice between arrays is made twice, so its condition cannot write")
    element = array_kind(first).element
    if (element, len(first.shape)) != (array_kind(second).element, len(second.shape)):
        raise Unsupported(f"{described(first.kind)} and {described(second.kind)} do not go together")
    pairs = zip(first.shape, second.shape, strict=True)
    shape = tuple(one if one.code == other.code else chosen(condition, one, other) for one, other in pairs)
    kind = array_at("", element, shape).kind
    return replace(chosen(condition, *(replace(pointer(each), kind=kind) for each in (first, second))), shape=shape)


def stored(value: Value, element: type, c_type: str) -> Value:
    """A number on its way into an array, where it takes the elements' type."""
    kind = loaded_kind(element)
    if kind in (int, bool) and value.kind not in (kind, bool):
        raise Unsupported(f"an array of {element.__name__} cannot take {described(value.kind)}")
    value = converted(value, kind)
    fits = kind is not int or element is np.int64 or (element is np.int32 and value.is_narrow) or value.constant == 0
    return value if fits else replace(value, code=f"({c_type}){value.within(Binding.UNARY)}", binding=Binding.UNARY)


def filled(target: Value, source: Value, place: str | None) -> Value:
    """`target[...] = source`, for a slice or a row. The source is an array like it, which may overlap it, or 0."""
    size = Value(f"sizeof *{target.within(Binding.UNARY)}", int)
    if source.constant == 0:
        return call("clear_elements", [pointer(target), size_of(target), size], type(None))
    if not isinstance(source.kind, ArrayOf) or not _are_alike(array_kind(target), source.kind):
        raise Unsupported(f"{described(target.kind)} takes an array like it or 0, not {described(source.kind)}")
    if place:
        source = sliced(source, None, target.shape[0], place)
    return call("move_elements", [pointer(target), pointer(source), size_of(target), size], type(None))


def _are_alike(one: ArrayOf, other: ArrayOf) -> bool:
    lengths = {one.shape[0], other.shape[0]} - {None}
    return (one.element, one.shape[1:]) == (other.element, other.shape[1:]) and len(lengths) <= 1


def _moved(array: Value, shape: tuple[Value, ...], index: Value, *others: Value) -> Value:
    step = _times(index, size_of(replace(array, shape=array.shape[1:])))
    start = array.start if step.constant == 0 and step.code == "0" else step
    if array.start is not None and start is step:
        start = binary(ast.Add(), array.start, step)
    kind = array_at("", array_kind(array).element, shape).kind
    return made_of([array, index, *others], replace(array, kind=kind, shape=shape, start=start))


def _stored_at(place: str, kind: Kind, parent: Value) -> Value:
    if isinstance(kind, ArrayOf):
        found = array_at(place, kind.element, tuple(literal(size or 0) for size in kind.shape))
    elif is_record(kind):
        found = Value(f"&{place}", kind, Binding.UNARY)
    else:
        is_narrow = loaded_kind(kind) in (int, bool) and kind not in (int, np.int64)
        found = Value(place, loaded_kind(kind), is_narrow=is_narrow, reads=True)
    return made_of([parent], replace(found, owners=parent.owners))


def _times(first: Value, second: Value) -> Value:
    if second.code == "1" or first.code == "0":
        return first
    return second if first.code == "1" else binary(ast.Mult(), first, second)


def _integer(index: Value) -> Value:
    if index.kind is not int:
        raise Unsupported(f"an index is an int, not {described(index.kind)}")
    if index.constant is not None and index.constant < 0:
        raise Unsupported("an index counts from the start, so it cannot be negative")
    return index

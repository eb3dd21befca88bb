"""What C has and numba lacks. Each is an ordinary function too, for when nothing is compiled."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import lower_builtin, type_callable
from numba.np.arrayobj import populate_array
from numpy.typing import NDArray

from .records import Record

Element = TypeVar("Element", bound=np.generic)
Kind = TypeVar("Kind", bound=Record)
Typer = Callable[..., types.Type | None]


def local_array(length: int, element: type[Element]) -> NDArray[Element]:
    """An array on the stack, which lasts until its routine returns. `length` must be a number or a named constant."""
    return np.empty(length, element)


def local_zeros(length: int, element: type[Element]) -> NDArray[Element]:
    """A `local_array` of zeros."""
    return np.zeros(length, element)


def copy_record(source: Kind, target: Kind) -> None:
    """Assigning a record does the same, but takes LLVM minutes to compile."""
    for name in source.dtype.names or ():
        setattr(target, name, getattr(source, name))


def bit_length(value: int) -> int:
    """Of a value above 0."""
    return int(value).bit_length()


@type_callable(local_array)
@type_callable(local_zeros)
def _type_local_array(_: object) -> Typer:
    def typer(length: types.Type, element: types.NumberClass) -> types.Type | None:
        return types.Array(element.dtype, 1, "C") if isinstance(length, types.IntegerLiteral) else None

    return typer


@lower_builtin(local_array, types.IntegerLiteral, types.NumberClass)
def _lower_local_array(context: BaseContext, builder: ir.IRBuilder, signature: Signature, _: object) -> ir.Value:
    length, element = signature.args[0].literal_value, context.get_data_type(signature.return_type.dtype)
    size = context.get_abi_sizeof(element)
    with builder.goto_entry_block():
        memory = builder.alloca(ir.ArrayType(element, length))
    memory.align = 32
    array = context.make_array(signature.return_type)(context, builder)
    data = builder.bitcast(memory, element.as_pointer())
    populate_array(array, data, [cgutils.intp_t(length)], [cgutils.intp_t(size)], size, meminfo=None)
    return array._getvalue()


@lower_builtin(local_zeros, types.IntegerLiteral, types.NumberClass)
def _lower_local_zeros(context: BaseContext, builder: ir.IRBuilder, signature: Signature, _: object) -> ir.Value:
    value = _lower_local_array(context, builder, signature, _)
    array = context.make_array(signature.return_type)(context, builder, value)
    cgutils.memset(builder, array.data, builder.mul(array.nitems, array.itemsize), 0)
    return value


@type_callable(copy_record)
def _type_copy_record(_: object) -> Typer:
    return lambda source, target: types.none if source == target else None


@lower_builtin(copy_record, types.Record, types.Record)
def _lower_copy_record(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, records: Sequence[ir.Value]
) -> ir.Value:
    cgutils.raw_memmove(builder, records[1], records[0], cgutils.intp_t(signature.args[0].size), 1)
    return context.get_dummy_value()


@type_callable(bit_length)
def _type_bit_length(_: object) -> Typer:
    return lambda value: types.int64 if value == types.int64 else None


@lower_builtin(bit_length, types.int64)
def _lower_bit_length(_: BaseContext, builder: ir.IRBuilder, __: Signature, values: Sequence[ir.Value]) -> ir.Value:
    return builder.sub(values[0].type(64), builder.ctlz(values[0], cgutils.true_bit))

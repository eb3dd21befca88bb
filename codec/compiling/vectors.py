"""Sixteen 32-bit floats that are added and multiplied together, for the few loops that must stay in registers.

Each lane is ordinary IEEE arithmetic, so the result is the same on every CPU, however wide its own vectors are.
Without compiling, a vector is a small numpy array.
"""

import operator
from collections.abc import Sequence

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing import Signature
from numba.extending import lower_builtin, models, register_model, type_callable

from ..arrays import Singles
from .intrinsics import Typer

LANES = 16
Vector = Singles


def load(array: Singles, start: int) -> Vector:
    return array[start : start + LANES].copy()


def store(array: Singles, start: int, vector: Vector) -> None:
    array[start : start + LANES] = vector


def broadcast(value: float | np.float32) -> Vector:
    return np.full(LANES, value, np.float32)


def total(vector: Vector) -> np.float32:
    """The sum of the lanes: the upper half is added to the lower, until one is left."""
    while len(vector) > 1:
        vector = vector[: len(vector) // 2] + vector[len(vector) // 2 :]
    return vector[0]


class _VectorType(types.Type):
    pass


_VECTOR, _IR_VECTOR = _VectorType("vector"), ir.VectorType(ir.FloatType(), LANES)


@register_model(_VectorType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, numba_type: types.Type) -> None:
        super().__init__(manager, numba_type, _IR_VECTOR)


def _is_row(array: types.Type) -> bool:
    return isinstance(array, types.Array) and (array.dtype, array.ndim, array.layout) == (types.float32, 1, "C")


def _address(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]) -> ir.Value:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    start = context.cast(builder, values[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        for index in (start, builder.add(start, start.type(LANES - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    return builder.bitcast(builder.gep(array.data, [start], inbounds=True), _IR_VECTOR.as_pointer())


def _shuffled(builder: ir.IRBuilder, vector: ir.Value, lanes: Sequence[int]) -> ir.Value:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), list(lanes)))


@type_callable(load)
def _type_load(_: object) -> Typer:
    return lambda array, start: _VECTOR if _is_row(array) else None


@lower_builtin(load, types.Array, types.Integer)
def _lower_load(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]) -> ir.Value:
    return builder.load(_address(context, builder, signature, values), align=4)


@type_callable(store)
def _type_store(_: object) -> Typer:
    return lambda array, start, vector: types.none if _is_row(array) else None


@lower_builtin(store, types.Array, types.Integer, _VECTOR)
def _lower_store(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]) -> ir.Value:
    builder.store(values[2], _address(context, builder, signature, values), align=4)
    return context.get_dummy_value()


@type_callable(broadcast)
def _type_broadcast(_: object) -> Typer:
    return lambda value: _VECTOR


@lower_builtin(broadcast, types.Number)
def _lower_broadcast(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value]
) -> ir.Value:
    value = context.cast(builder, values[0], signature.args[0], types.float32)
    return _shuffled(builder, builder.insert_element(_IR_VECTOR(None), value, cgutils.int32_t(0)), [0] * LANES)


@type_callable(total)
def _type_total(_: object) -> Typer:
    return lambda vector: types.float32


@lower_builtin(total, _VECTOR)
def _lower_total(_: BaseContext, builder: ir.IRBuilder, __: Signature, values: list[ir.Value]) -> ir.Value:
    (vector,) = values
    while (half := vector.type.count // 2) > 0:
        vector = builder.fadd(
            _shuffled(builder, vector, range(half)), _shuffled(builder, vector, range(half, 2 * half))
        )
    return builder.extract_element(vector, cgutils.int32_t(0))


def _define(operation: object, instruction: str) -> None:
    type_callable(operation)(lambda _: lambda left, right: _VECTOR if left == right == _VECTOR else None)
    lower_builtin(operation, _VECTOR, _VECTOR)(lambda _, builder, __, values: getattr(builder, instruction)(*values))


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")

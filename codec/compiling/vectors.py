"""Sixteen 32-bit floats that are added and multiplied together, for the few loops that must stay in registers.

Each lane is ordinary IEEE arithmetic, so the result is the same on every CPU, however wide its own vectors are.
Without compiling, a vector is a small numpy array.
"""

import operator
from collections.abc import Callable, Sequence

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from ..arrays import Singles
from .intrinsics import bit_length
from .jit import inlined

LANES = 16
_ALL_LANES = (1 << LANES) - 1
Vector = Singles


def load(array: Singles, start: int) -> Vector:
    return array[start : start + LANES].copy()


def store(array: Singles, start: int, vector: Vector) -> None:
    array[start : start + LANES] = vector


def broadcast(value: float | np.float32) -> Vector:
    return np.full(LANES, value, np.float32)


def store_alternating(array: Singles, start: int, even: Vector, odd: Vector) -> None:
    array[start : start + 2 * LANES] = np.stack([even, odd], axis=1).ravel()


def minimum(first: Vector, second: Vector) -> Vector:
    return np.where(first < second, first, second)


def maximum(first: Vector, second: Vector) -> Vector:
    return np.where(first > second, first, second)


def square_root(vector: Vector) -> Vector:
    return np.sqrt(vector)


def lanes_above(first: Vector, second: Vector) -> int:
    """A bit for each lane, set where `first` is the greater."""
    return int((first > second) @ (1 << np.arange(LANES)))


def highest(vector: Vector) -> np.float32:
    return vector.max()


def total(vector: Vector) -> np.float32:
    """The sum of the lanes: the upper half is added to the lower, until one is left."""
    while len(vector) > 1:
        vector = vector[: len(vector) // 2] + vector[len(vector) // 2 :]
    return vector[0]


@inlined
def first_lane(lanes: int) -> int:
    """Of those that `lanes_above` has set."""
    return bit_length(lanes & -lanes) - 1


@inlined
def highest_lane(vector: Vector) -> int:
    """Where the highest value is: the last such lane, if there are several."""
    return bit_length(lanes_above(broadcast(highest(vector)), vector) ^ _ALL_LANES) - 1


Values = Sequence[ir.Value]
Lowering = Callable[[BaseContext, ir.IRBuilder, Signature, Values], ir.Value]


class _VectorType(types.Type):
    pass


_VECTOR, _IR_VECTOR = _VectorType("vector"), ir.VectorType(ir.FloatType(), LANES)


@register_model(_VectorType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, numba_type: types.Type) -> None:
        super().__init__(manager, numba_type, _IR_VECTOR)


def _address(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values, lanes: int) -> ir.Value:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    start = context.cast(builder, values[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        for index in (start, builder.add(start, start.type(lanes - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    vector = ir.VectorType(ir.FloatType(), lanes)
    return builder.bitcast(builder.gep(array.data, [start], inbounds=True), vector.as_pointer())


def _picked(builder: ir.IRBuilder, first: ir.Value, second: ir.Value, lanes: Sequence[int]) -> ir.Value:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), list(lanes)))


def _compiled_as(function: object, result: types.Type, *arguments: object) -> Callable[[Lowering], None]:
    """Tell numba the types of `function`, and its code. An array must be one contiguous row of 32-bit floats."""

    def fits(given: types.Type, wanted: object) -> bool:
        if wanted is types.Array:
            return isinstance(given, wanted) and (given.dtype, given.ndim, given.layout) == (types.float32, 1, "C")
        return isinstance(given, wanted) if isinstance(wanted, type) else given == wanted

    class Template(AbstractTemplate):
        key = function

        def generic(self, given: Sequence[types.Type], _: object) -> Signature | None:
            return result(*given) if len(given) == len(arguments) and all(map(fits, given, arguments)) else None

    infer_global(function)(Template)
    return lower_builtin(function, *arguments)


@_compiled_as(load, _VECTOR, types.Array, types.Integer)
def _load(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
    return builder.load(_address(context, builder, signature, values, LANES), align=4)


@_compiled_as(store, types.none, types.Array, types.Integer, _VECTOR)
def _store(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
    builder.store(values[2], _address(context, builder, signature, values, LANES), align=4)
    return context.get_dummy_value()


@_compiled_as(store_alternating, types.none, types.Array, types.Integer, _VECTOR, _VECTOR)
def _store_alternating(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
    both = _picked(builder, values[2], values[3], [lane // 2 + lane % 2 * LANES for lane in range(2 * LANES)])
    builder.store(both, _address(context, builder, signature, values, 2 * LANES), align=4)
    return context.get_dummy_value()


@_compiled_as(broadcast, _VECTOR, types.Number)
def _broadcast(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values) -> ir.Value:
    value = context.cast(builder, values[0], signature.args[0], types.float32)
    vector = builder.insert_element(_IR_VECTOR(None), value, cgutils.int32_t(0))
    return _picked(builder, vector, vector, [0] * LANES)


@_compiled_as(minimum, _VECTOR, _VECTOR, _VECTOR)
def _minimum(_: BaseContext, builder: ir.IRBuilder, __: Signature, values: Values) -> ir.Value:
    return builder.select(builder.fcmp_ordered("<", *values), *values)


@_compiled_as(maximum, _VECTOR, _VECTOR, _VECTOR)
def _maximum(_: BaseContext, builder: ir.IRBuilder, __: Signature, values: Values) -> ir.Value:
    return builder.select(builder.fcmp_ordered(">", *values), *values)


@_compiled_as(square_root, _VECTOR, _VECTOR)
def _square_root(_: BaseContext, builder: ir.IRBuilder, __: Signature, values: Values) -> ir.Value:
    signature = ir.FunctionType(_IR_VECTOR, [_IR_VECTOR])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, f"llvm.sqrt.v{LANES}f32"), values)


@_compiled_as(lanes_above, types.int64, _VECTOR, _VECTOR)
def _lanes_above(_: BaseContext, builder: ir.IRBuilder, __: Signature, values: Values) -> ir.Value:
    return builder.zext(builder.bitcast(builder.fcmp_ordered(">", *values), ir.IntType(LANES)), ir.IntType(64))


def _folded(builder: ir.IRBuilder, vector: ir.Value, combine: Callable[[ir.Value, ir.Value], ir.Value]) -> ir.Value:
    while half := vector.type.count // 2:
        vector = combine(*(_picked(builder, vector, vector, range(first, first + half)) for first in (0, half)))
    return builder.extract_element(vector, cgutils.int32_t(0))


@_compiled_as(highest, types.float32, _VECTOR)
def _highest(_: BaseContext, builder: ir.IRBuilder, __: Signature, values: Values) -> ir.Value:
    return _folded(builder, values[0], lambda *pair: builder.select(builder.fcmp_ordered(">", *pair), *pair))


@_compiled_as(total, types.float32, _VECTOR)
def _total(_: BaseContext, builder: ir.IRBuilder, __: Signature, values: Values) -> ir.Value:
    return _folded(builder, values[0], builder.fadd)


def _arithmetic(instruction: str) -> Lowering:
    return lambda _, builder, __, values: getattr(builder, instruction)(*values)


_compiled_as(operator.add, _VECTOR, _VECTOR, _VECTOR)(_arithmetic("fadd"))
_compiled_as(operator.sub, _VECTOR, _VECTOR, _VECTOR)(_arithmetic("fsub"))
_compiled_as(operator.mul, _VECTOR, _VECTOR, _VECTOR)(_arithmetic("fmul"))
_compiled_as(operator.truediv, _VECTOR, _VECTOR, _VECTOR)(_arithmetic("fdiv"))

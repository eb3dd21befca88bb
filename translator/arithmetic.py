"""The rules for numbers. They are Python's and numpy's own, so that a kernel gives the same result either way.

Integers are computed in 64 bits. Anything with a `float32` is a `float32`, and else anything with a `float` a `float`.
"""

import ast
import operator
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ringlet.kernels.vectors import Vector

from .source import Unsupported
from .values import C_TYPES, NUMBERS, Binding, Kind, Value, described, literal, made_of

_OPERATORS: dict[type[ast.AST], tuple[str, Binding, Callable[..., float]]] = {
    ast.Add: ("+", Binding.SUM, operator.add),
    ast.Sub: ("-", Binding.SUM, operator.sub),
    ast.Mult: ("*", Binding.PRODUCT, operator.mul),
    ast.Div: ("/", Binding.PRODUCT, operator.truediv),
    ast.FloorDiv: ("//", Binding.PRODUCT, operator.floordiv),
    ast.Mod: ("%", Binding.PRODUCT, operator.mod),
    ast.LShift: ("<<", Binding.BITS, operator.lshift),
    ast.RShift: (">>", Binding.BITS, operator.rshift),
    ast.BitAnd: ("&", Binding.BITS, operator.and_),
    ast.BitOr: ("|", Binding.BITS, operator.or_),
    ast.BitXor: ("^", Binding.BITS, operator.xor),
}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_VECTOR_FUNCTIONS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}


def call(name: str, arguments: list[Value], kind: Kind) -> Value:
    return made_of(arguments, Value(f"{name}({', '.join(each.code for each in arguments)})", kind))


def cast(value: Value, c_type: str, kind: Kind, is_narrow: bool = False) -> Value:
    return made_of([value], Value(f"({c_type}){value.within(Binding.UNARY)}", kind, Binding.UNARY, None, is_narrow))


def converted(value: Value, kind: Kind) -> Value:
    """What `int()`, `float()`, `np.float32()` or `bool()` makes of a number."""
    if value.kind not in NUMBERS:
        raise Unsupported(f"{described(value.kind)} is not a number")
    if value.kind is kind or (value.kind, kind) == (bool, int):
        return replace(value, kind=kind)
    if kind is bool:
        return compared(ast.NotEq(), value, literal(0))
    if value.constant is not None and value.code.lstrip("-")[0].isdigit() and kind is not int:
        return literal(float(value.constant), kind)
    return cast(value, C_TYPES[kind], kind)


def assigned(value: Value, kind: Kind, what: str) -> Value:
    """A variable keeps one type. It takes a narrower one only where Python would go on to compute the same."""
    if value.kind == kind:
        return value
    if (value.kind, kind) in ((bool, int), (bool, float), (int, float)):
        return converted(value, kind)
    raise Unsupported(f"{what} is {described(kind)}, and cannot take {described(value.kind)}")


def unified(first: Value, second: Value) -> tuple[Value, Value]:
    """Two values of which either may be the result."""
    kind = first.kind if first.kind == second.kind else _common_kind(first, second)
    return assigned(first, kind, "one choice"), assigned(second, kind, "one choice")


def binary(node: ast.operator, left: Value, right: Value) -> Value:
    if type(node) not in _OPERATORS:
        raise Unsupported(f"the operator {type(node).__name__} is not in the subset")
    symbol, binding, compute = _OPERATORS[type(node)]
    if left.kind is right.kind is Vector and symbol in _VECTOR_FUNCTIONS:
        return call(_VECTOR_FUNCTIONS[symbol], [left, right], Vector)
    kind = _common_kind(left, right)
    kind = float if kind is int and symbol == "/" else kind
    if kind is not int and symbol not in _VECTOR_FUNCTIONS:
        raise Unsupported(f"{symbol} takes integers")
    if kind is not int:
        return _infix(converted(left, kind), symbol, converted(right, kind), binding)
    if symbol in ("//", "%") and right.constant == 0:
        raise Unsupported("this is a division by zero")
    if symbol in ("<<", ">>") and not 0 <= (right.constant or 0) < 64:
        raise Unsupported("a shift is by 0 to 63 bits")
    left, right = (cast(each, "int", int, True) if each.kind is bool else each for each in (left, right))
    if left.constant is not None and right.constant is not None:
        known = literal(compute(left.constant, right.constant))
        is_as_in_c = known.is_narrow and (binding is Binding.SUM or min(left.constant, right.constant) >= 0)
        if is_as_in_c and (binding is not Binding.BITS or symbol in "&|^" or right.constant < 31):
            plain = _infix(left, symbol[0] if symbol == "//" else symbol, right, binding)
            return replace(plain, constant=known.constant, is_narrow=left.is_narrow and right.is_narrow)
        return replace(_integer_operation(left, symbol, right, binding), constant=known.constant)
    low_bits = _infix(_low_bits(left), symbol, _low_bits(right), binding) if symbol in ("+", "-", "*") else None
    return replace(_integer_operation(left, symbol, right, binding), low_bits=low_bits)


def as_int32(value: Value) -> Value:
    value = assigned(value, int, "the argument")
    return value if value.is_narrow else cast(value.low_bits or value, "int32_t", int, is_narrow=True)


def as_uint32(value: Value) -> Value:
    return cast(_low_bits(assigned(value, int, "the argument")), "int64_t", int)


def unary(node: ast.unaryop, operand: Value) -> Value:
    if isinstance(node, ast.Not):
        return made_of([operand], Value(f"!{truth(operand).within(Binding.ATOM)}", bool, Binding.BITS, None, True))
    if not isinstance(node, ast.USub) or operand.kind not in (int, float, np.float32):
        raise Unsupported(f"the operator {type(node).__name__} cannot take {described(operand.kind)}")
    if operand.constant is not None:
        return replace(
            operand, code=f"-{operand.within(Binding.ATOM)}", binding=Binding.UNARY, constant=-operand.constant
        )
    return made_of([operand], Value(f"-{_widened(operand).within(Binding.ATOM)}", operand.kind, Binding.UNARY))


def compared(node: ast.cmpop, left: Value, right: Value) -> Value:
    if type(node) not in _COMPARISONS:
        raise Unsupported(f"the comparison {type(node).__name__} is not in the subset")
    kind = _common_kind(left, right)
    first, second = (converted(each, kind).within(Binding.SUM) for each in (left, right))
    code = f"{first} {_COMPARISONS[type(node)]} {second}"
    return made_of([left, right], Value(code, bool, Binding.COMPARISON, None, True))


def truth(value: Value) -> Value:
    """As a condition. A plain integer stays as it is, since C reads it as Python does."""
    is_plain = value.kind is int and value.binding is Binding.ATOM and value.constant is None
    return value if is_plain else converted(value, bool)


def logical(symbol: str, operands: list[Value]) -> Value:
    code = f" {symbol} ".join(truth(each).within(Binding.COMPARISON) for each in operands)
    return made_of(operands, Value(code, bool, Binding.LOGIC, None, True), in_order=True)


def chosen(condition: Value, first: Value, second: Value) -> Value:
    first, second = unified(first, second)
    test, loosest = truth(condition).within(Binding.LOGIC), Binding.LOGIC
    code, is_narrow = (
        f"{test} ? {first.within(loosest)} : {second.within(loosest)}",
        first.is_narrow and second.is_narrow,
    )
    choice = Value(code, first.kind, Binding.CHOICE, None, is_narrow, owners=first.owners + second.owners)
    return made_of([condition, first, second], choice, in_order=True)


def _common_kind(first: Value, second: Value) -> Kind:
    if first.kind not in NUMBERS or second.kind not in NUMBERS:
        raise Unsupported(f"{described(first.kind)} and {described(second.kind)} do not go together")
    return max(int, first.kind, second.kind, key=NUMBERS.index)


def _integer_operation(left: Value, symbol: str, right: Value, binding: Binding) -> Value:
    known = int(right.constant or 0)
    if symbol in ("//", "%") and known > 0 and known.bit_count() == 1:
        symbol, right = (">>", literal(known.bit_length() - 1)) if symbol == "//" else ("&", literal(known - 1))
        return _integer_operation(left, symbol, right, Binding.BITS)
    if symbol in ("//", "%"):
        return call("floor_divide" if symbol == "//" else "floor_modulo", [left, right], int)
    if symbol == "<<" and not (left.constant and left.constant > 0):
        return call("shift_left", [left, right], int)
    if symbol in "&|^" or (symbol == ">>" and 0 < known < 32):
        is_narrow = left.is_narrow and (symbol == ">>" or right.is_narrow)
        return replace(_infix(left, symbol, right, binding), is_narrow=is_narrow)
    return _infix(_widened(left) if right.is_narrow or binding is Binding.BITS else left, symbol, right, binding)


def _low_bits(value: Value) -> Value:
    is_plain = value.is_narrow and value.constant is not None and value.constant >= 0
    return value.low_bits or (
        replace(value, code=f"{value.code}u") if is_plain and value.code.isdigit() else cast(value, "uint32_t", int)
    )


def _widened(value: Value) -> Value:
    return cast(value, "int64_t", int) if value.is_narrow else value


def _infix(left: Value, symbol: str, right: Value, binding: Binding) -> Value:
    """Around a shift or a bitwise operator, compilers ask for more brackets than C needs."""
    loosest = (Binding.UNARY, Binding.UNARY) if binding is Binding.BITS else (binding, Binding(binding - 1))
    code = f"{left.within(loosest[0])} {symbol} {right.within(loosest[1])}"
    return made_of([left, right], Value(code, left.kind, binding))

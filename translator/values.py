"""A translated expression: its C, its type, and what it does to memory."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from ringlet.kernels.records import ArrayOf, Record
from ringlet.kernels.vectors import Vector

from .source import Unsupported

Kind = type | ArrayOf

C_TYPES: dict[Kind, str] = {
    bool: "bool",
    int: "int64_t",
    float: "double",
    Vector: "Vector",
    np.bool_: "bool",
    np.uint8: "uint8_t",
    np.int16: "int16_t",
    np.uint16: "uint16_t",
    np.int32: "int32_t",
    np.int64: "int64_t",
    np.float32: "float",
    np.float64: "double",
}
NUMBERS = (bool, int, float, np.float32)


class Binding(IntEnum):
    """How tightly an expression holds together in C, tightest first."""

    ATOM, UNARY, PRODUCT, SUM, BITS, COMPARISON, LOGIC, CHOICE = range(8)


@dataclass(eq=False)
class Variable:
    """A parameter, a local or a table. A pointer that nothing writes through is declared `const`."""

    name: str
    kind: Kind
    is_table: bool = False
    is_written: bool = False
    is_fleeting: bool = False
    """Scratch space that ends before its function does, or a pointer into that."""
    is_narrow: bool = False
    """An `int` that is only ever given 32 bits, and so is declared with those."""
    sources: list["Variable"] = field(default_factory=list)
    """The variables whose memory it may point into."""

    def note_write(self) -> None:
        if self.is_table:
            raise Unsupported(f"{self.name} is a constant, and cannot be written to")
        if not self.is_written:
            self.is_written = True
            for source in self.sources:
                source.note_write()


@dataclass(frozen=True)
class Value:
    code: str
    """For a record or an array, a pointer."""
    kind: Kind
    binding: Binding = Binding.ATOM
    constant: int | float | None = None
    is_narrow: bool = False
    """An integer that C would compute with in 32 bits."""
    low_bits: "Value | None" = None
    """The same sum or product in 32 unsigned bits, for where no more are kept. Compilers often miss that."""
    reads: bool = False
    writes: bool = False
    owners: tuple[Variable, ...] = ()
    """The variables through which its memory is reached."""
    shape: tuple["Value", ...] = ()
    start: "Value | None" = None
    """How many elements past `code` an array begins."""

    def within(self, loosest: Binding) -> str:
        return self.code if self.binding <= loosest else f"({self.code})"

    def note_write(self) -> None:
        for owner in self.owners:
            owner.note_write()


def made_of(operands: Iterable[Value], value: Value, in_order: bool = False) -> Value:
    """`value`, with the effects of its operands. Unless C takes them `in_order`, a write must stand alone."""
    active = [each for each in operands if each.reads or each.writes]
    writes = any(each.writes for each in active)
    if writes and len(active) > 1 and not in_order:
        raise Unsupported("C may take these in any order, so give the call that writes a statement of its own")
    return replace(value, reads=value.reads or bool(active), writes=value.writes or writes)


def literal(number: float, kind: Kind | None = None) -> Value:
    kind = kind or type(number)
    if kind is int and not -(1 << 63) < number < 1 << 63:
        raise Unsupported(f"{number} does not fit 64 bits")
    if kind is np.float32:
        with np.errstate(over="ignore"):
            number = float(np.float32(number))
    code, is_narrow = number_text(number, kind), kind is bool or (kind is int and abs(number) < 1 << 31)
    return Value(code, kind, Binding.UNARY if code.startswith("-") else Binding.ATOM, number, is_narrow)


def number_text(number: float, kind: Kind) -> str:
    if kind in (bool, np.bool_):
        return "true" if number else "false"
    if kind not in (float, np.float64, np.float32):
        return str(number) if abs(number) < 1 << 31 else f"INT64_C({number})"
    if np.isnan(number):
        raise Unsupported("a constant cannot be NaN")
    if np.isinf(number):
        return f"{'-' * (number < 0)}({C_TYPES[kind]})INFINITE"
    return f"{np.float32(number)!s}f" if kind is np.float32 else repr(float(number))


def is_record(kind: Kind) -> bool:
    return isinstance(kind, type) and issubclass(kind, Record)


def is_pointer(kind: Kind) -> bool:
    return isinstance(kind, ArrayOf) or is_record(kind)


def loaded_kind(element: type) -> type:
    """What an element is once it is read: every integer an `int`, and a `float64` a `float`."""
    if issubclass(element, np.integer):
        return int
    return {np.float64: float, np.bool_: bool}.get(element, element)


def described(kind: Kind) -> str:
    if isinstance(kind, ArrayOf):
        return f"an array of {kind.element.__name__} in the shape {kind.shape}"
    return "nothing" if kind is type(None) else f"{'an' if kind.__name__[0] in 'aeiouAEIOU' else 'a'} {kind.__name__}"

"""From Python's expressions to values."""

import ast
import builtins
import inspect
from collections.abc import Callable
from itertools import pairwise

from ringlet.kernels.marks import MARKS, Mark
from ringlet.kernels.records import ArrayOf

from . import arithmetic, memory
from .declarations import Declarations
from .intrinsics import intrinsics
from .names import field_name
from .signatures import Signature
from .source import Source, Unsupported
from .values import Kind, Value, described, literal


class Expressions:
    """Those of one function. `names` holds the locals that have a value at the statement in hand."""

    def __init__(
        self,
        source: Source,
        local_names: set[str],
        declarations: Declarations,
        signature_of: Callable[[Callable[..., object]], Signature],
        is_checked: bool,
    ) -> None:
        self.names: dict[str, Value] = {}
        self._source, self._local_names, self._declarations = source, local_names, declarations
        self._signature_of, self._is_checked = signature_of, is_checked

    def value(self, node: ast.expr) -> Value:
        with self._source.blaming(node):
            return self._value(node)

    def condition(self, node: ast.expr) -> Value:
        """Here `and` and `or` take any numbers, since only their truth is used."""
        match node:
            case ast.BoolOp(operator, operands):
                symbol = "&&" if isinstance(operator, ast.And) else "||"
                return arithmetic.logical(symbol, [self.condition(each) for each in operands])
            case ast.UnaryOp(ast.Not() as negation, operand):
                return arithmetic.unary(negation, self.condition(operand))
        return arithmetic.truth(self.value(node))

    def global_object(self, node: ast.expr) -> object:
        """What a name outside the function stands for, or an attribute of one. None for anything else."""
        match node:
            case ast.Name(name) if name not in self._local_names:
                if not hasattr(self._source.module, name) and not hasattr(builtins, name):
                    raise Unsupported(f"{name} is not defined")
                return getattr(self._source.module, name, getattr(builtins, name, None))
            case ast.Attribute(parent, name) if inspect.ismodule(module := self.global_object(parent)):
                if not hasattr(module, name):
                    raise Unsupported(f"{ast.unparse(node)} is not defined")
                return getattr(module, name)
        return None

    def place(self, node: ast.expr) -> str | None:
        """What the checked build names if an index here is bad."""
        return self._source.place(node) if self._is_checked else None

    def results_of(self, node: ast.Call) -> list[Kind]:
        function = self.global_object(node.func)
        return self._signature_of(function).results if callable(function) and function in MARKS else []

    def call(self, node: ast.Call, outputs: list[Value]) -> Value:
        function, known = self.global_object(node.func), intrinsics(self.place(node))
        if not callable(function) or (function not in known and function not in MARKS):
            raise Unsupported(f"{ast.unparse(node.func)} is not a kernel, a routine or a function of the subset")
        if node.keywords:
            raise Unsupported("arguments go by position")
        arguments = [self.value(each) for each in node.args]
        if MARKS.get(function) is Mark.BUILT_IN:
            return self._declarations.built_in(function)
        if function in MARKS:
            return self._signature_of(function).called(arguments, outputs)
        try:
            inspect.signature(known[function]).bind(*arguments, *outputs)
        except TypeError:
            raise Unsupported(f"{ast.unparse(node.func)} cannot be called like this in a kernel") from None
        return known[function](*arguments)

    def _value(self, node: ast.expr) -> Value:
        if (found := self.global_object(node)) is not None:
            return self._declarations.constant(ast.unparse(node).rpartition(".")[2], found, self._source)
        match node:
            case ast.Constant(bool(number) | int(number) | float(number)):
                return literal(number)
            case ast.Name(name):
                if name not in self.names:
                    raise Unsupported(f"{name} has no value here")
                return self.names[name]
            case ast.Attribute(parent, name):
                return memory.field_of(self.value(parent), name, field_name(name))
            case ast.Subscript(ast.Attribute(array, "shape"), ast.Constant(int(axis))):
                return memory.size_along(self.value(array), axis)
            case ast.Subscript(array, indices):
                return self._subscript(self.value(array), indices.elts if isinstance(indices, ast.Tuple) else [indices])
            case ast.BinOp(left, operator, right):
                return arithmetic.binary(operator, self.value(left), self.value(right))
            case ast.UnaryOp(ast.Not()):
                return self.condition(node)
            case ast.UnaryOp(sign, operand):
                return arithmetic.unary(sign, self.value(operand))
            case ast.Compare(left, operators, others):
                return self._comparison(operators, [self.value(each) for each in (left, *others)])
            case ast.BoolOp(_, operands):
                if kinds := {self.value(each).kind for each in operands} - {bool}:
                    raise Unsupported(f"outside a condition, `and` and `or` take bools, not {described(kinds.pop())}")
                return self.condition(node)
            case ast.IfExp(test, first, second):
                condition, choices = self.condition(test), (self.value(first), self.value(second))
                choose = memory.chosen_array if isinstance(choices[0].kind, ArrayOf) else arithmetic.chosen
                return choose(condition, *choices)
            case ast.Call():
                return self.call(node, [])
        raise Unsupported(f"`{ast.unparse(node)}` is not in the subset")

    def _subscript(self, array: Value, indices: list[ast.expr]) -> Value:
        for index in indices:
            if not isinstance(index, ast.Slice):
                array = memory.indexed(array, self.value(index), self.place(index))
            elif index is indices[-1] and not index.step:
                low, high = (self.value(each) if each else None for each in (index.lower, index.upper))
                array = memory.sliced(array, low, high, self.place(index))
            else:
                raise Unsupported("a slice comes last, and has no step")
        return array

    def _comparison(self, operators: list[ast.cmpop], operands: list[Value]) -> Value:
        if any(each.writes for each in operands[1:-1]):
            raise Unsupported("the middle of a chain of comparisons is used twice, so it cannot write")
        links = [arithmetic.compared(each, *pair) for each, pair in zip(operators, pairwise(operands), strict=True)]
        return arithmetic.logical("&&", links) if len(links) > 1 else links[0]

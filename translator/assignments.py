"""Assignments, and the variables that they declare."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, replace

from ringlet import kernels
from ringlet.kernels.records import ArrayOf
from ringlet.kernels.vectors import Vector

from . import arithmetic, memory
from .declarations import Declarations
from .expressions import Expressions
from .names import dimension_name, local_name
from .scopes import declaring_statements, names_in, narrow_names
from .signatures import declared
from .source import Unsupported
from .values import NUMBERS, Binding, Kind, Value, Variable, described, is_pointer, is_record, literal, made_of


@dataclass
class Line:
    text: str
    declares: Variable | None = None
    """Its declaration goes in front of the text, once it is known whether it is `const`."""
    dimension: str = ""
    """The line only sets this dimension of an array, and is left out if nothing uses that."""
    depth: int = 0
    comment: str = ""

    def code(self, c_type: Callable[[Kind], str]) -> str:
        return (declared(self.declares, c_type) if self.declares else "") + self.text


def value_of(variable: Variable) -> Value:
    value = Value(variable.name, variable.kind, is_narrow=variable.is_narrow or variable.kind is bool)
    if not is_pointer(variable.kind):
        return value
    sizes = enumerate(variable.kind.shape) if isinstance(variable.kind, ArrayOf) else ()
    shape = tuple(
        Value(dimension_name(variable.name, axis), int) if size is None else literal(size) for axis, size in sizes
    )
    return replace(value, owners=(variable,), shape=shape)


class Assignments:
    """Those of one function."""

    def __init__(self, tree: ast.FunctionDef, expressions: Expressions, declarations: Declarations) -> None:
        self._expressions, self._c_type = expressions, declarations.c_type
        self._temporaries = 0
        self.hoisted: list[Line] = []
        """The declarations at the top of the function."""
        self._declaring = {name: declaring_statements(name, tree.body) for name in names_in(tree, ast.Store)}
        self._outlasting = {each.arg for each in tree.args.args}
        self._locals = {*self._outlasting, *self._declaring}
        self._top = tree.body
        self._narrow = narrow_names(tree, lambda node: expressions.global_object(node) is kernels.int32)

    def declares(self, statement: ast.stmt, name: str) -> bool:
        return name not in self._outlasting and statement in (self._declaring[name] or ())

    def assign(self, statement: ast.stmt, targets: list[ast.expr], source: ast.expr) -> list[Line]:
        match targets, source:
            case [ast.Tuple(parts)], ast.Tuple(sources) if len(parts) == len(sources):
                return self._in_parallel(statement, parts, sources)
            case [ast.Tuple(parts)], ast.Call():
                return self._unpacked(statement, parts, source)
            case [ast.Name(name)], ast.Call(function) if _makes_scratch(self._expressions.global_object(function)):
                return [self._scratch(statement, name, source)]
        value, lines = self._expressions.value(source), list[Line]()
        if len(targets) > 1 and value.constant is None:
            value = self._held(value, lines)
        return lines + [line for target in targets for line in self.put(statement, target, value)]

    def update(self, statement: ast.AugAssign) -> list[Line]:
        old = self._expressions.value(statement.target)
        if old.writes:
            raise Unsupported("the target of an update is used twice, so it cannot write")
        operand = self._expressions.value(statement.value)
        (line,) = self.put(statement, statement.target, arithmetic.binary(statement.op, old, operand))
        for symbol in ("+", "-", "*", "/", ">>", "&", "|", "^"):
            for right in {operand.within(loosest) for loosest in Binding}:
                if line.text == f"{old.code} = {old.code} {symbol} {right};":
                    return [Line(f"{old.code} {symbol}= {operand.code};")]
        return [line]

    def put(self, statement: ast.stmt, target: ast.expr, value: Value) -> list[Line]:
        if isinstance(target, ast.Name):
            return self._bind(statement, target.id, value)
        if not isinstance(target, (ast.Attribute, ast.Subscript)):
            raise Unsupported(f"`{ast.unparse(target)}` cannot be assigned to")
        place = self._expressions.value(target)
        place.note_write()
        if isinstance(target, ast.Subscript) and isinstance(place.kind, ArrayOf):
            return [Line(f"{memory.filled(place, value, self._expressions.place(target)).code};")]
        if is_pointer(place.kind) or not place.owners:
            raise Unsupported(f"`{ast.unparse(target)}` cannot be assigned to: assign to a slice, or use copy_record")
        if isinstance(target, ast.Attribute):
            made_of([self._expressions.value(target.value), value], value)
            return [Line(f"{place.code} = {arithmetic.assigned(value, place.kind, target.attr).code};")]
        indices = target.slice.elts if isinstance(target.slice, ast.Tuple) else [target.slice]
        array, *rest = (self._expressions.value(each) for each in (target.value, *indices))
        for part in (array, *rest):
            made_of([part, value], value)
        element = memory.array_kind(array).element
        return [Line(f"{place.code} = {memory.stored(value, element, self._c_type(element)).code};")]

    def variable(self, statement: ast.stmt, name: str, kind: Kind) -> tuple[Value, Variable | None]:
        """The variable that the statement assigns to, and itself again if the statement is also to declare it."""
        names = self._expressions.names
        if not self.declares(statement, name) and name in names:
            return names[name], None
        if not is_pointer(kind) and kind not in (*NUMBERS, Vector):
            raise Unsupported(f"{name} cannot hold {described(kind)}")
        variable = Variable(local_name(name, self._locals), kind, is_narrow=kind is int and name in self._narrow)
        names[name] = value_of(variable)
        if self.declares(statement, name):
            self._declaring[name] = [each for each in self._declaring[name] or () if each is not statement]  # just once
            return names[name], variable
        if name not in self._outlasting:
            self._outlasting.add(name)
            self.hoisted.append(Line(" = rl_broadcast(0);" if kind is Vector else " = 0;", variable))
            self.hoisted += [Line(f"int64_t {size.code} = 0;", None, size.code) for size in _open_sizes(names[name])]
        return names[name], None

    def _bind(self, statement: ast.stmt, name: str, value: Value) -> list[Line]:
        target, new = self.variable(statement, name, value.kind)
        if is_pointer(target.kind) and not new and (not target.owners or name not in self._outlasting):
            raise Unsupported(f"{name} already names {described(target.kind)}: choose another name")
        value = arithmetic.assigned(value, target.kind, name)
        for owner in target.owners:
            if owner in value.owners or (_open_sizes(target) and name in names_in(statement, ast.Load)):
                raise Unsupported(f"{name} cannot become a part of itself, or use its own size: choose another name")
            owner.is_fleeting = any(each.is_fleeting for each in value.owners)
            if owner.is_fleeting and not new:
                raise Unsupported(f"{name} would outlive this scratch space: make that at the top of the function")
            owner.sources += value.owners
            if owner.is_written:
                value.note_write()
        sizes = [pair for pair in zip(target.shape, value.shape, strict=True) if pair[0].constant is None]
        return [
            *(Line(f"{'int64_t ' * bool(new)}{size.code} = {given.code};", None, size.code) for size, given in sizes),
            Line(f"{'' if new else target.code} = {memory.pointer(value).code};", new),
        ]

    def _in_parallel(self, statement: ast.stmt, targets: list[ast.expr], sources: list[ast.expr]) -> list[Line]:
        """Python works out every value before it assigns any. C needs a temporary only where that could matter."""
        values, lines = [self._expressions.value(each) for each in sources], list[Line]()
        is_tangled = any(
            target.id in names_in(source) if isinstance(target, ast.Name) else value.reads or value.writes
            for index, target in enumerate(targets)
            for source, value in zip(sources[index + 1 :], values[index + 1 :], strict=True)
        )
        if is_tangled:
            values = [value if value.constant is not None else self._held(value, lines) for value in values]
        return lines + [line for pair in zip(targets, values, strict=True) for line in self.put(statement, *pair)]

    def _held(self, value: Value, lines: list[Line]) -> Value:
        if is_pointer(value.kind):
            raise Unsupported("give this array or record a statement of its own")
        self._temporaries += 1
        variable = Variable(f"held{self._temporaries}", value.kind)
        lines.append(Line(f" = {value.code};", variable))
        return value_of(variable)

    def _unpacked(self, statement: ast.stmt, targets: list[ast.expr], source: ast.Call) -> list[Line]:
        kinds, lines, outputs = self._expressions.results_of(source), [], []
        if len(kinds) != len(targets) or not all(isinstance(each, ast.Name) for each in targets):
            raise Unsupported(f"{ast.unparse(source.func)} has {len(kinds)} results, to unpack into as many names")
        for name, kind in zip(map(ast.unparse, targets), kinds, strict=True):
            target, new = self.variable(statement, name, kind)
            if target.kind is not kind:
                raise Unsupported(f"{name} is {described(target.kind)}, and cannot take {described(kind)}")
            lines += [Line(";", new)] if new else []
            outputs.append(Value(f"&{target.code}", kind, Binding.UNARY))
        return [*lines, Line(f"{self._expressions.call(source, outputs).code};")]

    def _scratch(self, statement: ast.stmt, name: str, source: ast.Call) -> Line:
        function, c_name = self._expressions.global_object(source.func), local_name(name, self._locals)
        kind = self._expressions.global_object(source.args[-1]) if source.args else None
        if not self.declares(statement, name):
            raise Unsupported(f"scratch space is made once, in a block that holds all uses of {name}")
        if not isinstance(kind, type) or is_record(kind) != (function is kernels.local_record):
            raise Unsupported("the last argument is the type of the elements, or of the record")
        owners = (Variable(name, kind, is_fleeting=statement not in self._top),)
        if function is kernels.local_record:
            self._expressions.names[name] = Value(f"&{c_name}", kind, Binding.UNARY, owners=owners)
            return Line(f"ALIGNED {self._c_type(kind)} {c_name} = {{0}};")
        sizes = source.args[0].elts if isinstance(source.args[0], ast.Tuple) else [source.args[0]]
        shape = tuple(map(self._expressions.value, sizes))
        if any(size.kind is not int or (size.constant or 0) <= 0 or not size.is_narrow for size in shape):
            raise Unsupported("the size of scratch space is a constant above 0")
        array = memory.array_at(c_name, kind, shape)
        self._expressions.names[name] = replace(array, owners=owners)
        start = " = {0}" if function is kernels.local_zeros else ""
        return Line(f"ALIGNED {self._c_type(kind)} {c_name}[{memory.size_of(array).code}]{start};")


def _makes_scratch(function: object) -> bool:
    return callable(function) and function in (kernels.local_array, kernels.local_zeros, kernels.local_record)


def _open_sizes(array: Value) -> list[Value]:
    return [size for size in array.shape if size.constant is None]

"""How a function is declared and called in C.

An array goes with those of its dimensions that are open and used, and several results go out through pointers.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ringlet.kernels.records import ArrayOf

from .arithmetic import assigned, call
from .memory import pointer
from .names import dimension_name
from .source import Unsupported
from .values import Kind, Value, Variable, described, is_pointer, is_record


def declared(variable: Variable, c_type: Callable[[Kind], str]) -> str:
    if not is_pointer(variable.kind):
        return f"{'int32_t' if variable.is_narrow else c_type(variable.kind)} {variable.name}"
    return f"{'' if variable.is_written else 'const '}{c_type(variable.kind)} *{variable.name}"


@dataclass
class Signature:
    name: str
    parameters: list[Variable]
    results: list[Kind]
    dimensions: set[str] = field(default_factory=set)
    """The names of the dimensions that are passed."""

    def assume_primitive(self) -> None:
        """With no body to go by: it gets every open dimension, and if it has no result, it writes its last argument."""
        for parameter in self.parameters:
            sizes = enumerate(parameter.kind.shape) if isinstance(parameter.kind, ArrayOf) else ()
            self.dimensions |= {dimension_name(parameter.name, axis) for axis, size in sizes if size is None}
        self.parameters[-1].is_written = not self.results

    def prototype(self, c_type: Callable[[Kind], str]) -> str:
        words = []
        for parameter in self.parameters:
            words.append(declared(parameter, c_type))
            words += [f"int64_t {name}" for name in self._passed(parameter).values()]
        if len(self.results) == 1:
            head = declared(Variable(self.name, self.results[0]), c_type)
        else:
            head = f"void {self.name}"
            words += [f"{c_type(kind)} *result{index}" for index, kind in enumerate(self.results)]
        return f"{head}({', '.join(words) or 'void'})"

    def called(self, arguments: list[Value], outputs: list[Value]) -> Value:
        if len(arguments) != len(self.parameters):
            raise Unsupported(f"{self.name} takes {len(self.parameters)} arguments, not {len(arguments)}")
        if len(outputs) != (len(self.results) if len(self.results) > 1 else 0):
            raise Unsupported(f"{self.name} has {len(self.results)} results: several are unpacked into as many names")
        words = []
        for parameter, argument in zip(self.parameters, arguments, strict=True):
            words.append(pointer(_fitted(argument, parameter)))
            words += [argument.shape[axis] for axis in self._passed(parameter)]
            if parameter.is_written:
                argument.note_write()
        kind = self.results[0] if len(self.results) == 1 else type(None)
        made = call(self.name, words + outputs, kind)
        return replace(
            made,
            reads=made.reads or any(is_pointer(each.kind) for each in self.parameters),
            writes=made.writes or any(each.is_written for each in self.parameters),
            owners=(Variable(f"the result of {self.name}", kind, is_table=True),) if is_record(kind) else (),
        )

    def _passed(self, parameter: Variable) -> dict[int, str]:
        axes = range(len(parameter.kind.shape)) if isinstance(parameter.kind, ArrayOf) else ()
        names = {axis: dimension_name(parameter.name, axis) for axis in axes}
        return {axis: name for axis, name in names.items() if name in self.dimensions}


def _fitted(argument: Value, parameter: Variable) -> Value:
    wanted, given = parameter.kind, argument.kind
    if not isinstance(wanted, ArrayOf) or not isinstance(given, ArrayOf):
        return assigned(argument, wanted, parameter.name)
    sizes_fit = all(size in (None, other) for size, other in zip(wanted.shape, given.shape, strict=False))
    if (wanted.element, len(wanted.shape)) != (given.element, len(given.shape)) or not sizes_fit:
        raise Unsupported(f"{parameter.name} is {described(wanted)}, and cannot take {described(given)}")
    return argument

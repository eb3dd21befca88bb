"""What functions share: the C names of things, and the structs, constants and tables behind them."""

import ast
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ringlet.kernels.records import ArrayOf, Record
from ringlet.kernels.widening import Widening

from .memory import array_at
from .names import field_name, is_taken
from .source import Source, Unsupported, beside, commented, source_of
from .values import C_TYPES, Binding, Kind, Value, Variable, literal, number_text


class Declarations:
    def __init__(self) -> None:
        self.constants: list[str] = []
        self.structs: list[str] = []
        self.short_tables: list[str] = []
        """Tuples. They stand beside the functions, where the compiler can see their values."""
        self.tables: dict[str, str] = {}
        """The values of each, by its declaration."""
        self._names: dict[object, str] = {}
        self._values: dict[object, Value] = {}

    def name_for(self, thing: object, wanted: str, source: Source, prefix: str = "") -> str:
        """C has one namespace, so a name that another module has used takes its own module's in front."""
        if thing not in self._names:
            stem, name = source.stem.upper() if wanted.isupper() else source.stem, wanted.lstrip("_")
            choices = [prefix + name, f"{prefix}{stem}_{name}", *(f"{prefix}{stem}_{name}_{n}" for n in range(2, 10))]
            self._names[thing] = next(
                each for each in choices if not is_taken(each) and each not in self._names.values()
            )
        return self._names[thing]

    def c_type(self, kind: Kind) -> str:
        """Of an array, that of its elements."""
        if isinstance(kind, ArrayOf):
            return self.c_type(kind.element)
        if issubclass(kind, Record):
            return self._names.get(kind) or self._struct(kind)
        if kind not in C_TYPES:
            raise Unsupported(f"{kind.__name__} is not a type that kernels know")
        return C_TYPES[kind]

    def constant(self, name: str, found: object, source: Source) -> Value:
        key = (name.lstrip("_"), id(found) if isinstance(found, np.ndarray) else repr(found))
        if key in self._values:
            return self._values[key]
        note = commented(source.note_on(name))
        if isinstance(found, (int, float, np.float32)) and not isinstance(found, np.float64):
            value = literal(found)  # type: ignore[arg-type]
            if name.isupper():
                c_name = self.name_for(key, name, source)
                is_enum = value.kind is int and value.is_narrow
                define = f"enum {{ {c_name} = {value.code} }};" if is_enum else f"#define {c_name} ({value.code})"
                self.constants += [*note, define]
                value = replace(value, code=c_name, binding=Binding.ATOM)
        elif isinstance(found, tuple) and {type(each) for each in found} in ({int}, {float}):
            array, c_name = np.array(found), self.name_for(key, name.upper(), source)
            declaration = f"static const {self.c_type(array.dtype.type)} {c_name}[{array.size}]"
            self.short_tables += [*note, f"{declaration} = {self._initialiser(array, '')};"]
            value = _table(c_name, name, array)
        elif isinstance(found, Widening) and not found.flags.writeable:
            c_name = self.name_for(key, name, source, "RL_")
            declaration = f"const {self.c_type(found.dtype.type)} {c_name}[{found.size}]"
            one_line = " ".join(source.note_on(name).split())
            self.tables[beside(f"{declaration};", one_line)] = self._initialiser(found, "")
            value = _table(c_name, name, found)
        else:
            raise Unsupported(
                f"{name} is not an int, a float, a float32, a tuple of one of the first two, or a `table`"
            )
        self._values[key] = value
        return value

    def built_in(self, function: Callable[..., object]) -> Value:
        if function not in self._values:
            record = function()
            c_name = self.name_for(function, function.__name__, source_of(function.__module__), "rl_")
            self.tables[f"const {self.c_type(type(record))} {c_name};"] = self._initialiser(record, "")
            owner = Variable(function.__name__, type(record), is_table=True)
            self._values[function] = Value(f"&{c_name}", type(record), Binding.UNARY, owners=(owner,))
        return self._values[function]

    def _struct(self, record: type[Record]) -> str:
        source = source_of(record.__module__)
        tree = source.definition(record)
        body = [f"    {line}" for line in self._fields(record, tree, source)]
        name = self.name_for(record, record.__name__, source, "rl_")
        self.structs += [*commented(ast.get_docstring(tree) or ""), "typedef struct {", *body, f"}} {name};", ""]
        return name

    def _fields(self, record: type[Record], tree: ast.ClassDef | ast.FunctionDef, source: Source) -> Iterator[str]:
        """With the gaps spelt out, so that Python and C agree on where each lies."""
        end = 0
        for statement in tree.body:
            if isinstance(statement, ast.AnnAssign):
                name = ast.unparse(statement.target)
                kind, (dtype, offset) = record.kinds[name], record.dtype.fields[name][:2]  # type: ignore[index]
                if offset > end:
                    yield f"char gap_before_{name}[{offset - end}];"
                if source.lines[statement.lineno - 2].lstrip().startswith("#"):
                    yield from commented(source.comments.get(statement.lineno - 1, ""))
                sizes = f"[{' * '.join(map(str, kind.shape))}]" if isinstance(kind, ArrayOf) else ""
                with source.blaming(statement):
                    field = f"{self.c_type(kind)} {field_name(name)}{sizes};"
                yield beside(field, source.comments.get(statement.end_lineno or 0, ""))
                end = offset + dtype.itemsize
        if record.dtype.itemsize > end:
            yield f"char gap_at_end[{record.dtype.itemsize - end}];"

    def _initialiser(self, value: object, indent: str) -> str:
        inner = indent + "    "
        if isinstance(value, Record):
            lines = [
                f"{inner}.{field_name(name)} = {self._initialiser(getattr(value, name), inner)},"
                for name in value.kinds
            ]
        elif isinstance(value, np.ndarray):
            texts = _element_texts(np.asarray(value).ravel())
            lines = [inner + ", ".join(texts[start : start + 16]) + "," for start in range(0, len(texts), 16)]
        elif isinstance(value, (int, float, np.float32)):
            return literal(value).code  # type: ignore[arg-type]
        else:
            lines = [f"{inner}{self._initialiser(each, inner)}," for each in value]  # type: ignore[attr-defined]
        return "\n".join(["{", *lines, f"{indent}}}"])


def _element_texts(array: np.ndarray) -> list[str]:
    """Up to the last that is not 0, since C fills in the rest. They are told apart by their bits, as −0.0 needs."""
    bits = array.view(f"u{array.itemsize}")
    distinct, places = np.unique(bits[: np.flatnonzero(bits).max(initial=0) + 1], return_inverse=True)
    texts = [number_text(number, array.dtype.type) for number in distinct.view(array.dtype).tolist()]
    return [texts[place] for place in places.tolist()]


def _table(c_name: str, name: str, array: np.ndarray) -> Value:
    value = array_at(c_name, array.dtype.type, tuple(map(literal, array.shape)))
    return replace(value, owners=(Variable(name, value.kind, is_table=True),))

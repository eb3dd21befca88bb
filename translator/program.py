"""From kernels to three files of C: a header, the functions, and the tables."""

import inspect
import re
from collections.abc import Callable, Iterable
from importlib import import_module

from ringlet.kernels.marks import MARKS, Mark

from .checkout import ROOT, module_name
from .declarations import Declarations
from .functions import read_signature, translate_function
from .names import HAND_WRITTEN
from .signatures import Signature
from .source import Unsupported, source_of

Function = Callable[..., object]

_NOTICE = "// Made by translator/ from Ringlet's Python kernels. Change those, and not this file."


def find_kernels(*folders: str) -> list[Function]:
    """All that lie in these folders of the checkout."""
    paths = sorted(path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    modules = [import_module(module_name(path)) for path in paths if re.search(rb"^@kernel\s", path.read_bytes(), re.M)]
    names = [module.__name__ for module in modules]
    kernels = [function for function, mark in MARKS.items() if mark is Mark.KERNEL and function.__module__ in names]
    return sorted(kernels, key=c_name)


def c_name(kernel: Function) -> str:
    return f"rl_{kernel.__name__.lstrip('_')}"


def translate(kernels: Iterable[Function], is_checked: bool = False) -> dict[str, str]:
    """The text of each file, by its name. Checked C tests every index, and needs a C library to report a bad one."""
    program = _Program(is_checked)
    kernels = list(kernels)
    for kernel in kernels:  # first, so that no routine takes a kernel's name
        program.name_of(kernel)
    for kernel in kernels:
        program.signature_of(kernel)
    return {"kernels.h": program.header(), "kernels.c": program.functions(), "tables.c": program.tables()}


class _Program:
    def __init__(self, is_checked: bool) -> None:
        self._is_checked, self._declarations = is_checked, Declarations()
        self._signatures: dict[Function, Signature | None] = {}
        self._definitions: list[str] = []
        self._kernels: list[Signature] = []

    def name_of(self, function: Function) -> str:
        if MARKS[function] is Mark.PRIMITIVE:
            return c_name(function)
        source = source_of(function.__module__)
        name = self._declarations.name_for(function, function.__name__, source, "rl_")
        if MARKS[function] is Mark.KERNEL and name != c_name(function):
            with source.blaming(source.definition(function)):
                raise Unsupported(f"C knows this function as {c_name(function)}, so no other may have its name")
        return name

    def signature_of(self, function: Function) -> Signature:
        """A function is translated when it is first called, so each comes after all that it calls."""
        if function not in self._signatures:
            self._signatures[function] = None
            self._signatures[function] = self._translate(function)
        signature = self._signatures[function]
        if signature is None:
            raise Unsupported(f"{function.__name__} calls itself, so its stack would have no bound")
        return signature

    def _translate(self, function: Function) -> Signature:
        source, mark, plain = source_of(function.__module__), MARKS[function], inspect.unwrap(function)
        with source.blaming(source.definition(function)):
            signature = read_signature(plain, self.name_of(function))
            if mark is Mark.PRIMITIVE:
                signature.assume_primitive()
            else:
                definition = translate_function(
                    plain, mark, signature, self._declarations, self.signature_of, self._is_checked
                )
                self._definitions.append(definition)
        if mark is Mark.KERNEL:
            self._kernels.append(signature)
        return signature

    def header(self) -> str:
        declarations = self._declarations
        prototypes = [each.prototype(declarations.c_type) for each in self._kernels]
        return _lines(
            "#ifndef RINGLET_KERNELS_H\n#define RINGLET_KERNELS_H",
            (HAND_WRITTEN / "linkage.h").read_text("utf-8").strip(),
            "\n".join(declarations.constants),
            "\n".join(declarations.structs).strip(),
            "\n".join(f"RL_TABLE {each}" for each in declarations.tables),
            "\n".join(f"RL_KERNEL {each};" for each in prototypes),
            "\n".join(
                [
                    "#ifdef RL_WITH_AVX2",
                    *(f"RL_KERNEL {each.replace('(', '_avx2(', 1)};" for each in prototypes),
                    "#endif",
                ]
            ),
            "#endif",
        )

    def functions(self) -> str:
        supports = ["prelude.h", "vectors.h", "pairs.h", *["checks.h"] * self._is_checked]
        return _lines(
            '#include "kernels.h"',
            "\n".join(
                ["#ifdef RL_AS_AVX2", *(f"#define {each.name} {each.name}_avx2" for each in self._kernels), "#endif"]
            ),
            *((HAND_WRITTEN / name).read_text("utf-8").strip() for name in supports),
            "\n".join(self._declarations.short_tables),
            *self._definitions,
        )

    def tables(self) -> str:
        tables = self._declarations.tables.items()
        return _lines(
            '#include "kernels.h"', *(f"RL_VALUES {each.partition(';')[0]} = {values};" for each, values in tables)
        )


def _lines(*paragraphs: str) -> str:
    return "\n\n".join([_NOTICE, *filter(None, paragraphs)]) + "\n"

"""One Python function as one C function."""

import ast
import inspect
import re
from collections.abc import Callable
from typing import get_args, get_origin

from ringlet.kernels.marks import Mark
from ringlet.kernels.records import ArrayOf, kind_of
from ringlet.kernels.vectors import Vector

from .assignments import Assignments, Line, value_of
from .declarations import Declarations
from .expressions import Expressions
from .names import local_name
from .scopes import names_in
from .signatures import Signature
from .source import Unsupported, beside, commented, source_of
from .statements import Statements
from .values import Variable, is_record

_STORAGE = {Mark.KERNEL: "", Mark.ROUTINE: "static ", Mark.INLINED: "INLINED "}


def read_signature(function: Callable[..., object], c_name: str) -> Signature:
    annotations, parameters = inspect.get_annotations(function), inspect.signature(function).parameters.values()
    if any(each.kind != each.POSITIONAL_OR_KEYWORD or each.default is not each.empty for each in parameters):
        raise Unsupported("parameters are plain, with no defaults or stars")
    if len(annotations) != len(parameters) + 1:
        raise Unsupported("every parameter needs a type, and so does the result")
    result = annotations.pop("return")
    try:
        results = [kind_of(each) for each in (get_args(result) if get_origin(result) is tuple else [result]) if each]
        kinds = {name: kind_of(annotation) for name, annotation in annotations.items()}
    except TypeError as error:
        raise Unsupported(str(error)) from None
    if any(isinstance(each, ArrayOf) for each in results):
        raise Unsupported("an array cannot be returned: take it as a parameter, and fill it")
    if len(results) > 1 and any(map(is_record, results)):
        raise Unsupported("a record cannot be one of several results")
    neighbours = function.__code__.co_varnames
    return Signature(c_name, [Variable(local_name(name, neighbours), kind) for name, kind in kinds.items()], results)


def translate_function(
    function: Callable[..., object],
    mark: Mark,
    signature: Signature,
    declarations: Declarations,
    signature_of: Callable[[Callable[..., object]], Signature],
    is_checked: bool,
) -> str:
    """Its definition. This also completes `signature`, with what the body turns out to write and use."""
    source = source_of(function.__module__)
    tree = source.definition(function)
    assert isinstance(tree, ast.FunctionDef)
    _check_definition(tree, mark, signature)
    given = dict(zip((each.arg for each in tree.args.args), map(value_of, signature.parameters), strict=True))
    expressions = Expressions(source, {*given, *names_in(tree, ast.Store)}, declarations, signature_of, is_checked)
    expressions.names |= given
    assignments = Assignments(tree, expressions, declarations)
    body = Statements(source, tree, signature.results, expressions, assignments).block(tree.body)
    for line in assignments.hoisted:
        line.depth = 1
    lines, used = _without_unused_dimensions(assignments.hoisted + body)

    open_sizes = [size.code for value in given.values() for size in value.shape if size.constant is None]
    signature.dimensions = {name for name in open_sizes if name in used or mark is Mark.KERNEL}
    passed = [each.name for each in signature.parameters] + [
        name for name in open_sizes if name in signature.dimensions
    ]
    return "\n".join(
        [
            *commented(ast.get_docstring(tree) or ""),
            beside(f"{_STORAGE[mark]}{signature.prototype(declarations.c_type)} {{", source.place(tree)),
            *(f"    (void){name};" for name in passed if name not in used),
            *(beside("    " * each.depth + each.code(declarations.c_type), each.comment).rstrip() for each in lines),
            "}",
        ]
    )


def _check_definition(tree: ast.FunctionDef, mark: Mark, signature: Signature) -> None:
    if len(tree.decorator_list) > 1:
        raise Unsupported("a function has one decorator, since C would leave out what another does")
    if mark is Mark.KERNEL and len(signature.results) > 1:
        raise Unsupported("a kernel has one result at most")
    if mark is Mark.KERNEL and Vector in (*signature.results, *(each.kind for each in signature.parameters)):
        raise Unsupported("Python cannot pass a vector to a kernel, or take one from it")
    if signature.results and not _always_returns(tree.body):
        raise Unsupported("this function can end without its result")


def _without_unused_dimensions(lines: list[Line]) -> tuple[list[Line], set[str]]:
    """Also gives the names that the remaining lines use."""
    words = [
        set(re.findall(r"(?<![.\w])(?<!->)\w+", line.text.partition("//")[0])) - {line.dimension} for line in lines
    ]
    used: set[str] = set()
    while True:
        kept = [not line.dimension or line.dimension in used for line in lines]
        found = {word for each, is_kept in zip(words, kept, strict=True) if is_kept for word in each}
        if found == used:
            return [line for line, is_kept in zip(lines, kept, strict=True) if is_kept], used
        used = found


def _always_returns(block: list[ast.stmt]) -> bool:
    match block:
        case [*_, ast.If(_, body, others)]:
            return _always_returns(body) and _always_returns(others)
    return bool(block) and isinstance(block[-1], ast.Return)

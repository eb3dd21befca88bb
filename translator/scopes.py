"""Where each local is declared: at its first assignment if that reaches all of its uses, or else at the top."""

import ast
from collections.abc import Callable


def declaring_statements(name: str, block: list[ast.stmt]) -> list[ast.stmt] | None:
    """Those that declare the name, each for the rest of its own block. None if its value outlives such a block."""
    found: list[ast.stmt] = []
    for statement in block:
        if name not in names_in(statement):
            continue
        if isinstance(statement, ast.Assign) and name not in names_in(statement, ast.Load):
            return [*found, statement]
        if not isinstance(statement, (ast.If, ast.While, ast.For)):
            return None
        if name in names_in(statement.iter if isinstance(statement, ast.For) else statement.test):
            return None
        if isinstance(statement, ast.For) and name in names_in(statement.target):
            found.append(statement)
            continue
        for inner in (statement.body, statement.orelse):
            if (within := declaring_statements(name, inner)) is None:
                return None
            found += within
    return found


def narrow_names(tree: ast.FunctionDef, is_int32: Callable[[ast.expr], bool]) -> set[str]:
    """The locals that are given `int32(…)` somewhere, and elsewhere nothing but 0."""
    narrowing: set[ast.AST] = set()
    zeroing: set[ast.AST] = set()
    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets, ast.Call(function)) if is_int32(function):
                narrowing.update(targets)
            case ast.Assign(targets, ast.Constant(0)):
                zeroing.update(targets)
    stores = [each for each in ast.walk(tree) if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)]
    others = {each.id for each in stores if each not in narrowing | zeroing}
    return {each.id for each in stores if each in narrowing} - others


def names_in(node: ast.AST, context: type[ast.expr_context] = ast.expr_context) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, context)}

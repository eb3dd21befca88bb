"""Where each local variable is declared: at its first assignment if that reaches all of its uses, or else at the top."""

import ast


def declaring_statements(name: str, block: list[ast.stmt]) -> list[ast.stmt] | None:
    """Those that declare the name, each for the rest of its own block. None if its value must outlive any such block."""
    found: list[ast.stmt] = []
    for statement in block:
        if name not in names_in(statement):
            continue
        if isinstance(statement, (ast.Assign, ast.AnnAssign)) and name not in names_in(statement, ast.Load):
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


def names_in(node: ast.AST, context: type[ast.expr_context] = ast.expr_context) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, context)}

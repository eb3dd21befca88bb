"""A module's syntax tree and comments, and the errors that point into it."""

import ast
import inspect
import io
import re
import sys
import tokenize
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from .checkout import ROOT

_FOR_TOOLS = re.compile(r"#\s*(type: ignore\S*|noqa\b[^#]*)\s*")


class Unsupported(Exception):
    """Python that is outside the subset. It becomes a `TranslationError` once its place is known."""


class TranslationError(Exception):
    """One line that names the file, the line and the cause."""


class Source:
    def __init__(self, module_name: str) -> None:
        self.module = sys.modules[module_name]
        self.stem = module_name.rpartition(".")[2]
        path = Path(inspect.getfile(self.module)).resolve()
        self.path = (path.relative_to(ROOT) if path.is_relative_to(ROOT) else path).as_posix()
        text = path.read_text("utf-8")
        self.lines = text.splitlines()
        self.tree = ast.parse(text)
        tokens = tokenize.generate_tokens(io.StringIO(text).readline)
        comments = {each.start[0]: _FOR_TOOLS.sub("", each.string) for each in tokens if each.type == tokenize.COMMENT}
        self.comments = {line: comment.lstrip("# ") for line, comment in comments.items() if comment}

    def definition(self, thing: Callable[..., object]) -> ast.FunctionDef | ast.ClassDef:
        """Of a function or a record."""
        for each in reversed(self.tree.body):
            if isinstance(each, (ast.FunctionDef, ast.ClassDef)) and each.name == thing.__qualname__:
                return each
        line = inspect.getsourcelines(thing)[1]
        raise TranslationError(f"{self.path}:{line}: {thing.__name__} must be defined at the top of its module")

    def note_on(self, name: str) -> str:
        """What the module that defines a constant says of it: the string after it, or else the comment beside it."""
        for statement, following in zip(self.tree.body, [*self.tree.body[1:], None], strict=True):
            if isinstance(statement, ast.ImportFrom) and any(each.name == name for each in statement.names):
                home = resolve_name("." * statement.level + (statement.module or ""), self.module.__package__)
                return source_of(home).note_on(name) if home.startswith("ringlet.") else ""
            if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == name:
                return string_in(following) or self.comments.get(statement.lineno, "")
        return ""

    def place(self, node: ast.stmt | ast.expr) -> str:
        return f"{self.path}:{node.lineno}"

    @contextmanager
    def blaming(self, node: ast.stmt | ast.expr) -> Iterator[None]:
        try:
            yield
        except Unsupported as error:
            raise TranslationError(f"{self.place(node)}: {error}") from None


@cache
def source_of(module_name: str) -> Source:
    return Source(module_name)


def string_in(statement: ast.stmt | None) -> str:
    """The text of a docstring, or nothing for any other statement."""
    match statement:
        case ast.Expr(ast.Constant(str(text))):
            return inspect.cleandoc(text)
    return ""


def commented(text: str) -> list[str]:
    return [_comment(line) for line in text.splitlines()]


def beside(code: str, comment: str) -> str:
    return f"{code}  {_comment(comment)}" if comment else code


def _comment(line: str) -> str:
    """After a last backslash, or the trigraph for one, C would take the next line as part of the comment."""
    return f"// {line}".replace("??", "? ?").rstrip("\\ \t")

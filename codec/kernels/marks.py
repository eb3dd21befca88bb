"""The decorators that say which functions become C."""

from collections.abc import Callable
from enum import Enum, auto
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from .calling import bind
from .records import Kind

Given = ParamSpec("Given")
Result = TypeVar("Result")


class Mark(Enum):
    KERNEL = auto()
    ROUTINE = auto()
    INLINED = auto()
    PRIMITIVE = auto()
    BUILT_IN = auto()


MARKS: dict[Callable[..., object], Mark] = {}


def kernel(function: Callable[Given, Result]) -> Callable[Given, Result]:
    """A function that Python and C programs call. It takes positional arguments, and runs without the GIL."""
    bound: Callable[..., Result] | None = None

    @wraps(function)
    def call(*arguments: Given.args, **names: Given.kwargs) -> Result:
        nonlocal bound
        bound = bound or bind(function)
        return bound(*arguments, **names)

    return _marked(call, Mark.KERNEL)


def routine(function: Callable[Given, Result]) -> Callable[Given, Result]:
    """A function that kernels call. For anyone else it stays plain Python."""
    return _marked(function, Mark.ROUTINE)


def inlined(function: Callable[Given, Result]) -> Callable[Given, Result]:
    """A routine that is small and hot enough to be copied into each of its callers."""
    return _marked(function, Mark.INLINED)


def primitive(function: Callable[Given, Result]) -> Callable[Given, Result]:
    """A function whose C is written by hand, under the same name, in translator/c/."""
    return _marked(function, Mark.PRIMITIVE)


def built_in(function: Callable[[], Kind]) -> Callable[[], Kind]:
    """Any Python that makes a record of tables. The build runs it, and kernels get the result as a constant."""
    return _marked(cache(function), Mark.BUILT_IN)


def _marked(function: Callable[Given, Result], mark: Mark) -> Callable[Given, Result]:
    MARKS[function] = mark
    return function

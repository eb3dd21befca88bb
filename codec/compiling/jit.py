"""The decorators for numba code: compiled once, cached where the user can write, run without the GIL."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted, register_jitable

from .cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` with strict IEEE arithmetic, so that it gives the same bits on every CPU."""
    return _compile(function, fastmath=False)


def fast_kernel(function: Function) -> Function:
    """Compile `function` with fastmath. Never for code that decides a bit of a stream."""
    return _compile(function, fastmath=True)


def routine(function: Function) -> Function:
    """Mark a function for kernels to call. It is compiled into them, and stays plain Python for anyone else."""
    return cast(Function, register_jitable(error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """A routine that is small and hot enough to be copied into each of its callers."""
    return cast(Function, register_jitable(error_model="numpy", forceinline=True, _nrt=False)(function))


def _compile(function: Function, fastmath: bool) -> Function:
    options: dict[str, Any] = {"nogil": True, "fastmath": fastmath, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options)(function)
    if is_jitted(dispatcher):  # it is not under NUMBA_DISABLE_JIT
        dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


class _CompileNotice(event.Listener):
    """Explains the pause when the first kernel of a process is compiled."""

    given = False

    def on_start(self, compiling: Any) -> None:
        dispatcher = compiling.data["dispatcher"]
        if self.given or not (dispatcher.py_func.__module__ or "").startswith("ringlet."):
            return
        self.given = True
        how_often = "once" if dispatcher.stats.cache_path else "on every run until NUMBA_CACHE_DIR is writable"
        print(f"ringlet: compiling for this machine, which happens {how_often}", file=sys.stderr)

    def on_end(self, compiling: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())

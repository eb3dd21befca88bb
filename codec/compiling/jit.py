"""The decorators for numba code: compiled once, cached where the user can write, run without the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted, register_jitable

from . import unboxing
from .cache import KernelCache
from .notice import Notice
from .routines import RoutineCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` with strict IEEE arithmetic, so that it gives the same bits on every CPU."""
    return _compile(function, fastmath=False)


def fast_kernel(function: Function) -> Function:
    """Compile `function` with fastmath. Never for code that decides a bit of a stream."""
    return _compile(function, fastmath=True)


def routine(function: Function) -> Function:
    """Mark a function for kernels to call. It is compiled into them, and stays plain Python for anyone else.

    As in C, it allocates nothing and takes no negative index. Its scratch space comes from `local_zeros`.
    """
    return _register(function, fastmath=False, _nrt=False)


def inlined(function: Function) -> Function:
    """A routine that is small and hot enough to be copied into each of its callers."""
    return _register(function, fastmath=False, _nrt=False, forceinline=True)


def fast_routine(function: Function) -> Function:
    """A routine with fastmath, which may allocate. For what decides no bit of a stream, or is exact in any order."""
    return _register(function, fastmath=True)


def _register(function: Function, **options: bool) -> Function:
    options = {"forceinline": False, "no_cfunc_wrapper": True} | options
    return cast(Function, register_jitable(error_model="numpy", pipeline_class=RoutineCompiler, **options)(function))


def _compile(function: Function, fastmath: bool) -> Function:
    options: dict[str, Any] = {"nogil": True, "fastmath": fastmath, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options)(function)
    if is_jitted(dispatcher):  # it is not under NUMBA_DISABLE_JIT
        dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


unboxing.install()
event.register("numba:compile", Notice())

"""The estimators by name. Each is a module of this package with an `estimate` function, imported on first use."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from ..errors import InputError

if TYPE_CHECKING:
    from ..arrays import Floats

DEFAULT_METHOD = "viterbi"
METHODS = (DEFAULT_METHOD, "autocorrelation", "yin", "wavelet", "ndft")


def check_method(name: str) -> None:
    """Refuse a name that is not in `METHODS`."""
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown pitch method {name!r}: choose from {', '.join(METHODS)}")


def estimator(name: str) -> Callable[[Floats, int], tuple[Floats, Floats]]:
    """The function that gives times and F0 from mono samples and their rate."""
    check_method(name)
    return import_module(f"{__package__}.{name}").estimate

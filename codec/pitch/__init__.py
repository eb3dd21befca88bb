"""Pitch estimators behind one function."""

from typing import TYPE_CHECKING

from ..lazy import lazy_exports
from .methods import METHODS

if TYPE_CHECKING:
    from .tracking import track

__all__ = ["METHODS", "track"]

__getattr__ = lazy_exports(__name__, {"track": "tracking"})

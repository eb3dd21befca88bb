"""What the reader of each audio format hands back."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

from ringlet.arrays import Floats
from ringlet.errors import InputError, RingletWarning


@dataclass(frozen=True)
class Source:
    rate: int
    channels: int
    frames: int | None
    tags: dict[str, str]
    blocks: Iterator[Floats]
    """One column to a channel, with full scale at ±1."""


class Unreadable(InputError):
    """Audio in a form that another program must convert first."""


def warn_truncated() -> None:
    warnings.warn("the input is truncated or damaged: reading as far as it goes", RingletWarning, stacklevel=2)

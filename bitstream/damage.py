"""What becomes of the damage that a reader reports."""

import warnings
from itertools import count

from ringlet.errors import RingletWarning, StreamError

from .reader import Report

_MOST_WARNINGS = 10


def damage_policy(strict: bool) -> Report:
    """For one reading of a file: an error if `strict`, and otherwise a warning for each of the first few reports."""
    reports = count()

    def report(damage: str) -> None:
        if strict:
            raise StreamError(damage)
        earlier = next(reports)
        if earlier <= _MOST_WARNINGS:
            message = damage if earlier < _MOST_WARNINGS else "the stream has more damage, which is not listed"
            warnings.warn(message, RingletWarning, stacklevel=2)

    return report


def ignore_damage(damage: str) -> None:
    """For a reading whose damage another reading reports."""

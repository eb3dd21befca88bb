"""What the reader of each audio format hands back."""

import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ringlet.arrays import Floats
from ringlet.bitstream.tag_rules import listed
from ringlet.errors import InputError, RingletWarning

from .tags import Metadata


class Block(NamedTuple):
    """Some samples. Their rate and channels may change from block to block, as where two files were joined."""

    samples: Floats
    """One column to a channel, with full scale at ±1."""
    rate: int
    speakers: tuple[str, ...] = ()
    """FFmpeg's name for each channel's loudspeaker, such as FL or LFE. Empty if the file does not say."""


@dataclass(frozen=True)
class Source:
    """A recording as it begins."""

    rate: int
    channels: int
    frames: int | None
    metadata: Metadata
    blocks: Iterator[Block]
    tracks: int = 1
    """How many sound tracks its file has."""


class Unreadable(InputError):
    """Audio that this reader cannot decode, though another may."""


class NoSound(InputError):
    """A video or a picture with no sound track, or another file that only has the name of audio."""


class OnlyHeader(InputError):
    """A header that promises samples, with none after it."""

    def __init__(self, message: str = "it ends before its samples begin") -> None:
        super().__init__(message)


def check_choice(what: str, number: int, count: int) -> None:
    """That there is a channel or a track of this number, counted from 1."""
    if not 1 <= number <= count:
        choices = "1" if count == 1 else f"1 to {count}"
        raise InputError(f"there is no {what} {number}: --{what} must be {choices}")


def warn(message: str) -> None:
    warnings.warn(message, RingletWarning, stacklevel=2)


def warn_left_out(reason: str, names: Collection[str]) -> None:
    """One warning for all of them, if there are any."""
    if names:
        warn(f"{listed(dict.fromkeys(names))} cannot be kept: {reason}")


def warn_unread(seconds: float, first_at: float | None = None) -> None:
    place = "" if first_at is None else f", first at {first_at:.2f} s"
    amount = f"{seconds:.2f}" if seconds >= 0.01 else f"{seconds:.4f}"
    warn(f"the input is truncated or damaged: about {amount} s of audio could not be read{place}")

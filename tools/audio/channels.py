"""From a recording's channels to one."""

from collections.abc import Iterable, Iterator, Sequence
from math import sqrt

import numpy as np

from ringlet.arrays import Floats
from ringlet.pcm.samples import mix_down

from .source import warn

_ROLES = {"FC": "centre", "LFE": "bass", "LFE2": "bass"} | dict.fromkeys(("FL", "FR", "FLC", "FRC"), "front")
# ITU-R BS.775's mix to mono.
_GAINS = {"centre": 1.0, "front": sqrt(0.5), "surround": 0.5, "bass": 0.0}


def to_mono(blocks: Iterable[Floats], channels: int, speakers: Sequence[str]) -> Iterator[Floats]:
    """Surround is mixed by its layout. Stereo, and channels that name no loudspeakers, are averaged."""
    if channels == 1:
        return (np.ascontiguousarray(block[:, 0]) for block in blocks)
    gains = _surround_gains(speakers)
    if not gains.any() or (channels == 2 and gains.all()):
        return mix_down(blocks)
    warn(f"mixing {channels} channels down to mono" + ("" if gains.all() else ", without the LFE"))
    # Not a matrix product, whose rounding would depend on the CPU.
    return ((block * gains).sum(axis=1) / gains.sum() for block in blocks)


def _surround_gains(speakers: Sequence[str]) -> Floats:
    """More than two loudspeakers in one role share the gain of two, so that the dialogue is as loud as in 5.1."""
    roles = [_ROLES.get(speaker, "surround") for speaker in speakers]
    return np.array([_GAINS[role] * min(1, 2 / roles.count(role)) for role in roles])

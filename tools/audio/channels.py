"""From a recording's channels to one, or to two."""

from collections.abc import Iterable, Iterator, Sequence
from math import sqrt

import numpy as np

from ringlet.arrays import Floats
from ringlet.pcm.samples import mix_down

from .source import warn

_ROLES = {"FC": "centre", "LFE": "bass", "LFE2": "bass"} | dict.fromkeys(("FL", "FR", "FLC", "FRC"), "front")
# ITU-R BS.775's mix to mono.
_GAINS = {"centre": 1.0, "front": sqrt(0.5), "surround": 0.5, "bass": 0.0}


def to_mono(blocks: Iterable[Floats], channels: int, speakers: Sequence[str], option: str = "") -> Iterator[Floats]:
    """Surround is mixed by its layout. Stereo, and channels that name no loudspeakers, are averaged.

    The warning names the `option` that gives stereo, where that would keep the sides apart.
    """
    if channels == 1:
        return (np.ascontiguousarray(block[:, 0]) for block in blocks)
    gains = _surround_gains(speakers)
    is_stereo = _is_stereo(channels, gains)
    advice = f": {option} keeps left and right apart" if option and (is_stereo or _has_sides(speakers)) else ""
    if is_stereo or not gains.any():
        return mix_down(blocks, advice)
    warn(f"mixing {channels} channels down to mono{_without_bass(gains)}{advice}")
    return (_weighted_sum(block, gains) / gains.sum() for block in blocks)


def to_stereo(blocks: Iterable[Floats], channels: int, speakers: Sequence[str]) -> Iterator[Floats]:
    """Stereo stays as it is, and surround is mixed by its layout. What has no left and right is doubled from mono."""
    gains = _surround_gains(speakers)
    if _is_stereo(channels, gains):
        return iter(blocks)
    if not _has_sides(speakers):
        return (np.stack([block, block], axis=1) for block in to_mono(blocks, channels, speakers))
    warn(f"mixing {channels} channels down to stereo{_without_bass(gains)}")
    left = gains * [_left_share(speaker) for speaker in speakers]
    sides = left, gains - left
    scale = max(side.sum() for side in sides)
    return (np.stack([_weighted_sum(block, side) / scale for side in sides], axis=1) for block in blocks)


def _surround_gains(speakers: Sequence[str]) -> Floats:
    """More than two loudspeakers in one role share the gain of two, so that the dialogue is as loud as in 5.1."""
    roles = [_ROLES.get(speaker, "surround") for speaker in speakers]
    return np.array([_GAINS[role] * min(1, 2 / roles.count(role)) for role in roles])


def _left_share(speaker: str) -> float:
    """FFmpeg's names end in their side, but for FLC and FRC, which lie beside the centre."""
    return {"L": 1.0, "R": 0.0}.get(speaker.removesuffix("C")[-1:], 0.5)


def _is_stereo(channels: int, gains: Floats) -> bool:
    return channels == 2 and bool(gains.all())


def _has_sides(speakers: Sequence[str]) -> bool:
    return {0.0, 1.0} <= set(map(_left_share, speakers))


def _without_bass(gains: Floats) -> str:
    return "" if gains.all() else ", without the LFE"


def _weighted_sum(block: Floats, gains: Floats) -> Floats:
    """Not a matrix product, whose rounding would depend on the CPU."""
    return (block * gains).sum(axis=1)

"""Changing the sample rate block by block, with no shift in time and no dither."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from ..arrays import Floats, Pcm
from .samples import FULL_SCALE, regroup, to_pcm

_BLOCKS_PER_SECOND = 4


def resample_to_pcm(blocks: Iterable[Floats | Pcm], rate: int, new_rate: int) -> Iterator[Pcm]:
    """Blocks as 16 bits at `new_rate`, clipped at full scale. At an unchanged rate nothing is filtered."""
    if rate == new_rate:
        return map(to_pcm, blocks)
    floats = (np.clip(block / (FULL_SCALE if block.dtype == np.int16 else 1), -1, 1) for block in blocks)
    return map(to_pcm, resample(floats, rate, new_rate))


def resample(blocks: Iterable[Floats], rate: int, new_rate: int) -> Iterator[Floats]:
    """Turn n samples into ceil(n · new_rate / rate), which do not depend on where the blocks fall."""
    import soxr

    blocks = regroup(blocks, rate // _BLOCKS_PER_SECOND)
    first = next(blocks, np.zeros(0))
    resampler = soxr.ResampleStream(rate, new_rate, math.prod(first.shape[1:]), dtype="float64", quality="HQ")
    taken = given = 0
    for block in chain([first], blocks):
        resampled = resampler.resample_chunk(np.ascontiguousarray(block))
        taken, given = taken + len(block), given + len(resampled)
        yield resampled
    # soxr rounds its length to the nearest sample, so it is fed enough silence to pass ours.
    tail = resampler.resample_chunk(np.zeros((rate // new_rate + 1, *first.shape[1:])), last=True)
    yield tail[: -(-taken * new_rate // rate) - given]

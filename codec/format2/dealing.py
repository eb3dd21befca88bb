"""Dealing out a packet's bytes between strands, so that any prefix of it holds a prefix of each, in proportion.

A strand has a stride: the smaller, the more bytes it gets. One with a stride of 0 gets none.
"""

import numpy as np

from ..arrays import Bytes, Integers, Octets
from ..kernels import local_array, routine
from .limits import MAX_PARTS

NOBODY = 255
_NEVER = 1 << 60


@routine
def deal(strides: Integers, most: int, owners: Octets) -> None:
    """Set the strand that each byte belongs to. None gets more than `most`, and what is left over is NOBODY's."""
    turns = local_array(MAX_PARTS, np.int64)
    for strand in range(len(strides)):
        turns[strand] = strides[strand] if strides[strand] else _NEVER
    for position in range(len(owners)):
        owner = 0
        for strand in range(1, len(strides)):
            owner = strand if turns[strand] < turns[owner] else owner
        if turns[owner] == _NEVER:
            owners[position] = NOBODY
            continue
        owners[position] = owner
        turns[owner] += 2 * strides[owner]
        if turns[owner] > 2 * most * strides[owner]:
            turns[owner] = _NEVER


@routine
def count_owned(owners: Octets, strand: int) -> int:
    count = 0
    for position in range(len(owners)):
        count += owners[position] == strand
    return count


@routine
def gather(owners: Octets, dealt: Bytes, strand: int, own: Octets) -> int:
    """Copy out one strand's bytes, and return their number. They may take the place of `dealt`."""
    count = 0
    for position in range(len(owners)):
        if owners[position] == strand:
            own[count] = dealt[position]
            count += 1
    return count


@routine
def scatter(owners: Octets, own: Octets, strand: int, dealt: Octets) -> None:
    """Put one strand's bytes in their places, with zeros if it has too few."""
    count = 0
    for position in range(len(owners)):
        if owners[position] == strand:
            dealt[position] = own[count] if count < len(own) else 0
            count += 1

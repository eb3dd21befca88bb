"""The bytes in front of a table, which say that a top band or spares are dealt in among what follows it.

A spare is a prefix of an earlier packet without its own spares. It is as long in time as the packet that carries it.
"""

from typing import Annotated

import numpy as np

from ..arrays import Bytes, Integers, Octets
from ..kernels import Record, inlined, routine, table
from .limits import MAX_SPARES, SPARE_MARK, TOP_MARK

OWN_STRIDE = 256
TOP_STRIDES = table(np.array([4096, 2896, 2048, 1579, 1218, 939, 724, 558, 431, 332, 256, 181, 128, 85, 51, 16]))
SPARE_STRIDES = table(np.array([0, 2048, 1218, 861, 664, 512, 395, 304, 235, 181, 128, 91, 57, 32, 16, 4]))
"""The first stands for no spare."""


class Wrappers(Record):
    """All zeros stands for none."""

    spares: int  # 0, 2 or 4
    lags: Annotated[Integers, MAX_SPARES]  # in packets. The second of a pair is half the first, rounded up
    spare_shares: Annotated[Integers, MAX_SPARES]  # indices into SPARE_STRIDES
    has_top: bool
    top_share: int  # an index into TOP_STRIDES


@routine
def read_wrappers(packet: Bytes, wrappers: Wrappers) -> None:
    position = 0
    while position < MAX_SPARES and position + 1 < len(packet) and packet[position] >= SPARE_MARK:
        wrappers.lags[position] = packet[position] - SPARE_MARK + 1
        wrappers.lags[position + 1] = nearer_lag(wrappers.lags[position])
        wrappers.spare_shares[position] = packet[position + 1] >> 4
        wrappers.spare_shares[position + 1] = packet[position + 1] & 15
        position += 2
    wrappers.spares = position
    wrappers.has_top = position < len(packet) and TOP_MARK <= packet[position] < SPARE_MARK
    wrappers.top_share = packet[position] - TOP_MARK if wrappers.has_top else 0


@routine
def write_wrappers(wrappers: Wrappers, packet: Octets) -> None:
    for position in range(0, wrappers.spares, 2):
        packet[position] = SPARE_MARK + wrappers.lags[position] - 1
        packet[position + 1] = wrappers.spare_shares[position] << 4 | wrappers.spare_shares[position + 1]
    if wrappers.has_top:
        packet[wrappers.spares] = TOP_MARK + wrappers.top_share


@inlined
def nearer_lag(lag: int) -> int:
    return (lag + 1) // 2


@inlined
def table_start(wrappers: Wrappers) -> int:
    """A spare takes one byte, and so does a top band."""
    return wrappers.spares + wrappers.has_top


@routine
def set_spare_strides(wrappers: Wrappers, has_bodies: bool, strides: Integers) -> None:
    """Of the packet's own bytes, and then of each spare."""
    strides[0] = OWN_STRIDE if has_bodies or wrappers.has_top else 0
    for spare in range(wrappers.spares):
        strides[1 + spare] = SPARE_STRIDES[wrappers.spare_shares[spare]]


@routine
def set_top_strides(wrappers: Wrappers, has_bodies: bool, strides: Integers) -> None:
    """Of the bodies together, and then of the top band."""
    strides[0] = OWN_STRIDE if has_bodies else 0
    strides[1] = TOP_STRIDES[wrappers.top_share] if wrappers.has_top else 0

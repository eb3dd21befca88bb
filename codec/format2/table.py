"""The table that opens a packet's own bytes: what it holds, the header of each part, and the parts' shares."""

from typing import Annotated

import numpy as np

from .. import kernels
from ..arrays import Integers
from ..format.band import load_band
from ..format.fixed_point import OCTAVE, clamp, exp2
from ..format.header import LOST, FrameHeader, has_atoms
from ..format.limits import NARROW_RATE, WIDE_RATE
from ..format.range_coder import Coder, choice, seal, uniform
from ..kernels import Record, Records, routine
from .headers import code_first_header, code_later_header
from .limits import MAX_CHANNELS, MAX_FRAMES, MAX_PARTS, TOP_MARK
from .priors import SHARE_REACH, Priors, load_priors

DIAGONAL = 40
"""The angle at which the first part of a frame is the mean of its channels. A step is 1.125 degrees."""
WIDEST_ANGLE = 52
NO_ANGLE = -WIDEST_ANGLE - 1
"""Of a frame whose angle was not read."""

_NARROW_WEIGHTS = (36, 4, 2, 1, 1, 2, 2, 1, 1, 1, 1, 1)  # one channel of 1 to 6 frames, then two
_WIDE_WEIGHTS = (92, 8, 4, 2, 2, 4, 16, 3, 2, 1, 1, 2)
_LAYOUT_WEIGHTS = kernels.table(np.array([*_NARROW_WEIGHTS, *_WIDE_WEIGHTS, 256 - TOP_MARK]))
"""The last is never sent, so that no table starts with a byte that marks a top band or spares."""
_LAYOUTS = len(_LAYOUT_WEIGHTS) - 1
_FIRST_ANGLE_WEIGHTS = kernels.table(np.array([3, 2, 3]))  # as before, on the diagonal, or any other
_LATER_ANGLE_WEIGHTS = kernels.table(np.array([29, 1, 2]))


class Table(Record):
    rate: int  # of the band that its frames are in
    channels: int
    frames: int  # 0 if even these three could not be read
    angles: Annotated[Integers, MAX_FRAMES]  # by which the channels were turned into the parts
    headers: Annotated[Records[FrameHeader], MAX_PARTS]  # of the kind LOST if not sent, or not read
    shares: Annotated[Integers, MAX_PARTS]  # of the parts that have atoms, in thirds of an octave over the first's
    length: int  # in bytes; 0 if it could not be read to its end


@routine
def code_table(coder: Coder, table: Table) -> None:
    """Write it, or read as much of it as there is."""
    _code_layout(coder, table)
    band = load_band(table.rate)
    priors = load_priors(table.rate)
    for frame in range(table.frames):
        table.angles[frame] = _code_angle(coder, frame, table) if table.channels > 1 else 0
        for channel in range(table.channels):
            part = frame * table.channels + channel
            if coder.exhausted:
                table.headers[part].kind = LOST
            elif frame:
                code_later_header(coder, band, priors, table.headers[part - table.channels], table.headers[part])
            else:
                code_first_header(coder, band, priors, channel, table.headers[part])
    _code_shares(coder, priors, table)
    length = seal(coder)
    table.length = 0 if coder.exhausted else length


@routine
def _code_layout(coder: Coder, table: Table) -> None:
    kind = MAX_CHANNELS * (table.rate == WIDE_RATE) + table.channels - 1
    layout = choice(coder, _LAYOUT_WEIGHTS, MAX_FRAMES * kind + table.frames - 1)
    if layout == _LAYOUTS:
        coder.exhausted = True
    table.rate = WIDE_RATE if layout >= MAX_CHANNELS * MAX_FRAMES else NARROW_RATE
    table.channels = layout // MAX_FRAMES % MAX_CHANNELS + 1
    table.frames = 0 if coder.exhausted else layout % MAX_FRAMES + 1


@routine
def _code_angle(coder: Coder, frame: int, table: Table) -> int:
    angle = table.angles[frame]
    before = table.angles[frame - 1] if frame else 0
    way = 0 if angle == before else 1 if angle == DIAGONAL else 2
    way = choice(coder, _LATER_ANGLE_WEIGHTS if frame else _FIRST_ANGLE_WEIGHTS, way)
    if way == 2:
        angle = uniform(coder, 2 * WIDEST_ANGLE + 1, angle + WIDEST_ANGLE) - WIDEST_ANGLE
    else:
        angle = DIAGONAL if way else before
    return NO_ANGLE if coder.exhausted else angle


@routine
def _code_shares(coder: Coder, priors: Priors, table: Table) -> None:
    before = -1
    for part in range(table.frames * table.channels):
        if not has_atoms(table.headers[part]) or coder.exhausted:
            continue
        if before < 0:
            table.shares[part] = 0
        else:
            first = SHARE_REACH - foretold_share(table, before, part)
            weights = priors.share_changes[first : first + 2 * SHARE_REACH + 1]
            table.shares[part] = choice(coder, weights, table.shares[part] + SHARE_REACH) - SHARE_REACH
        before = part


@routine
def foretold_share(table: Table, before: int, part: int) -> int:
    """Of a part, from the last one that had a share. A louder frame gets more."""
    rise = table.headers[part].level - table.headers[before].level
    return clamp(table.shares[before] + ((rise + 1) >> 1), -SHARE_REACH, SHARE_REACH)


@routine
def set_strides(table: Table, strides: Integers) -> int:
    """Of the parts' bodies. Return the first that has one, which goes on in the table's own coder, or -1."""
    first = -1
    for part in range(len(strides) - 1, -1, -1):
        has_body = table.length > 0 and has_atoms(table.headers[part])
        strides[part] = exp2(16 * OCTAVE - table.shares[part] * OCTAVE // 3) if has_body else 0
        first = part if has_body else first
    return first

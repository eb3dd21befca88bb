"""A frame's header, given that of the frame before it in the same packet and channel.

The fields are format 1's. Only their probabilities differ, and they take a quarter fewer bits.
"""

import numpy as np

from ..arrays import Int32s, Integers
from ..format.band import Band
from ..format.fixed_point import OCTAVE, small_exp2
from ..format.header import VOICED, FrameHeader, code_alone, code_motion, has_envelope
from ..format.limits import CODEBOOK_SIZE, LEVELS, MAX_ORDER, PERIODS
from ..format.range_coder import Coder, choice, uniform
from ..kernels import inlined, int32, local_array, local_zeros, routine
from .priors import KINDS, Priors

PERSISTENCE_Q8 = 208
"""How much of the last LSFs' distance from their means is expected to stay."""
BELL_TOP = 9 * OCTAVE - 1
_SAME_DETAIL = 30


@routine
def code_first_header(coder: Coder, band: Band, priors: Priors, channel: int, header: FrameHeader) -> None:
    header.kind = choice(coder, priors.next_kinds[KINDS + channel], header.kind)
    code_alone(coder, band, header)


@routine
def code_later_header(coder: Coder, band: Band, priors: Priors, before: FrameHeader, header: FrameHeader) -> None:
    header.kind = choice(coder, priors.next_kinds[before.kind], header.kind)
    if not has_envelope(before) or not has_envelope(header):
        code_alone(coder, band, header)
        return
    header.level = choice(
        coder, priors.level_changes[LEVELS - 1 - before.level : 2 * LEVELS - 1 - before.level], header.level
    )
    weights = local_array(PERIODS, np.int64)
    for detail in range(len(band.stage_counts)):
        weights[detail] = _SAME_DETAIL if detail == before.detail else 1
    header.detail = choice(coder, weights[: len(band.stage_counts)], header.detail)
    if not coder.exhausted:
        _code_lsfs(coder, band, priors, before, header)
    if header.kind == VOICED and before.kind == VOICED:
        for period in range(PERIODS):
            weights[period] = priors.period_changes[abs(period - before.period)]
        header.period = choice(coder, weights, header.period)
    elif header.kind == VOICED:
        header.period = uniform(coder, PERIODS, header.period)
    code_motion(coder, band, header)


@routine
def _code_lsfs(coder: Coder, band: Band, priors: Priors, before: FrameHeader, header: FrameHeader) -> None:
    """A row is the likelier, the nearer it lies to what is left of the LSFs that the last frame foretells."""
    rest = local_zeros(MAX_ORDER, np.int32)
    for stage in range(band.stage_counts[before.detail]):
        _add_row(priors, stage, before.lsf_indices[stage], 1, rest)
    for i in range(band.order):
        mean = priors.lsf_means[i] * priors.lsf_scales[i] >> 8
        rest[i] = mean + ((rest[i] - mean) * PERSISTENCE_Q8 >> 8)
    weights = local_array(CODEBOOK_SIZE, np.int64)
    for stage in range(band.stage_counts[header.detail]):
        _weigh_rows(band, priors, stage, rest, weights)
        header.lsf_indices[stage] = choice(coder, weights, header.lsf_indices[stage])
        if coder.exhausted:
            return
        _add_row(priors, stage, header.lsf_indices[stage], -1, rest)


@inlined
def _add_row(priors: Priors, stage: int, row: int, sign: int, rest: Int32s) -> None:
    for i in range(MAX_ORDER):
        rest[i] += sign * priors.scaled_rows[stage, i, row]


@routine
def _weigh_rows(band: Band, priors: Priors, stage: int, rest: Int32s, weights: Integers) -> None:
    """By two bells round the nearest: a narrow one for a sound that goes on, and a broad one for a change."""
    distances = local_zeros(CODEBOOK_SIZE, np.int32)
    for i in range(band.order):
        for row in range(CODEBOOK_SIZE):
            miss = int32(priors.scaled_rows[stage, i, row] - rest[i])
            distances[row] = int32(distances[row] + miss * miss)
    nearest = int32(distances[0])
    for row in range(CODEBOOK_SIZE):
        nearest = int32(min(nearest, distances[row]))
    bells = priors.lsf_bells[stage]
    for row in range(CODEBOOK_SIZE):
        further = distances[row] - nearest
        narrow = small_exp2(BELL_TOP - (further * bells[0] >> 16))
        weights[row] = 1 + narrow + small_exp2(bells[2] - (further * bells[1] >> 16))

"""Multi-stage vector quantisation of the LSFs, by a beam search."""

from typing import Annotated

import numpy as np

from ..arrays import Floats, Integers, Singles
from ..compiling.intrinsics import local_zeros
from ..compiling.jit import routine
from ..compiling.records import Record
from ..compiling.vectors import LANES, broadcast, first_lane, lanes_above, load, store
from ..format.band import Band
from ..format.fixed_point import TURN
from ..format.header import FrameHeader
from ..format.limits import CODEBOOK_SIZE, MAX_ORDER, MAX_STAGES
from .config import Config

MAX_BEAM = 16
_CROWDED = 8  # an angle: LSFs closer than this weigh no more
_HALF_WEIGHT = 800  # the angle at which an LSF's weight has halved


class Beam(Record):
    """The best paths into each stage, best first."""

    errors: Annotated[Singles, MAX_BEAM]  # weighted squares, after the stage in hand
    choices: Annotated[Integers, MAX_STAGES, MAX_BEAM]  # CODEBOOK_SIZE × the path before, plus this stage's row
    rests: Annotated[Singles, MAX_STAGES + 1, MAX_BEAM, MAX_ORDER]  # angles: what is left to code


@routine
def quantise_lsfs(band: Band, config: Config, lsfs: Floats, beam: Beam, header: FrameHeader) -> None:
    """Set the header's indices, for as many stages as its detail gives."""
    stages, weights = band.stage_counts[header.detail], local_zeros(MAX_ORDER, np.float32)
    for i in range(band.order):
        beam.rests[0, 0, i], weights[i] = lsfs[i], lsf_weight(lsfs[: band.order], i)
    for stage in range(stages):
        for rank in range(config.beam):
            beam.errors[rank] = np.inf
        for path in range(config.beam if stage else 1):
            _try_rows(band, config, weights, stage, path, beam)
        for rank in range(config.beam):
            path, row = divmod(beam.choices[stage, rank], CODEBOOK_SIZE)
            for i in range(band.order):
                beam.rests[stage + 1, rank, i] = beam.rests[stage, path, i] - config.codebooks[stage, i, row]
    path = 0
    for stage in range(stages - 1, -1, -1):
        path, header.lsf_indices[stage] = divmod(beam.choices[stage, path], CODEBOOK_SIZE)


@routine
def lsf_weight(lsfs: Floats, i: int) -> float:
    """How much an error in one LSF matters: most where they crowd into a formant, and at low frequencies."""
    below = lsfs[i] - (lsfs[i - 1] if i else 0.0)
    above = (lsfs[i + 1] if i + 1 < len(lsfs) else TURN / 2) - lsfs[i]
    return (1 / (abs(below) + _CROWDED) + 1 / (abs(above) + _CROWDED)) / (1 + lsfs[i] / _HALF_WEIGHT)


@routine
def _try_rows(band: Band, config: Config, weights: Singles, stage: int, path: int, beam: Beam) -> None:
    errors, choices, worst = local_zeros(LANES, np.float32), beam.choices[stage], config.beam - 1
    for first in range(0, CODEBOOK_SIZE, LANES):
        sums = broadcast(0)
        for i in range(band.order):
            misses = broadcast(beam.rests[stage, path, i]) - load(config.codebooks[stage, i], first)
            sums = sums + broadcast(weights[i]) * misses * misses
        store(errors, 0, sums)
        better = lanes_above(broadcast(beam.errors[worst]), sums)
        while better:
            lane, better, rank = first_lane(better), better & (better - 1), worst
            if errors[lane] < beam.errors[rank]:
                while rank and errors[lane] < beam.errors[rank - 1]:
                    beam.errors[rank], choices[rank] = beam.errors[rank - 1], choices[rank - 1]
                    rank -= 1
                beam.errors[rank], choices[rank] = errors[lane], path * CODEBOOK_SIZE + first + lane

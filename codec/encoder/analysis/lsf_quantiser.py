"""Multi-stage vector quantisation of the LSFs, by a beam search."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Integers, Singles
from ...format.band import Band
from ...format.fixed_point import TURN
from ...format.header import FrameHeader
from ...format.limits import CODEBOOK_SIZE, MAX_ORDER, MAX_STAGES
from ...kernels import Record, local_record, local_zeros, routine
from ...kernels.vectors import LANES, broadcast, first_lane, lanes_above, load, store
from ..config.analysis_tables import AnalysisTables

MAX_BEAM = 16
_CROWDED = 8  # an angle: LSFs closer than this weigh no more
_HALF_WEIGHT = 800  # the angle at which an LSF's weight has halved


class Beam(Record):
    """The best paths into each stage, best first."""

    width: int  # how many are kept
    errors: Annotated[Singles, MAX_BEAM]  # weighted squares, after the stage in hand
    choices: Annotated[Integers, MAX_STAGES, MAX_BEAM]  # CODEBOOK_SIZE × the path before, plus this stage's row
    rests: Annotated[Singles, MAX_STAGES + 1, MAX_BEAM, MAX_ORDER]  # angles: what is left to code


@routine
def quantise_lsfs(band: Band, tables: AnalysisTables, width: int, lsfs: Floats, header: FrameHeader) -> None:
    """Set the header's indices, for as many stages as its detail gives."""
    stages = band.stage_counts[header.detail]
    weights = local_zeros(MAX_ORDER, np.float32)
    beam = local_record(Beam)
    beam.width = width
    for i in range(band.order):
        beam.rests[0, 0, i] = lsfs[i]
        weights[i] = lsf_weight(lsfs[: band.order], i)
    for stage in range(stages):
        for rank in range(width):
            beam.errors[rank] = np.inf
        for path in range(width if stage else 1):
            _try_rows(band, tables, weights, stage, path, beam)
        for rank in range(width):
            path = beam.choices[stage, rank] // CODEBOOK_SIZE
            row = beam.choices[stage, rank] % CODEBOOK_SIZE
            for i in range(band.order):
                beam.rests[stage + 1, rank, i] = beam.rests[stage, path, i] - tables.codebooks[stage, i, row]
    best = 0
    for stage in range(stages - 1, -1, -1):
        header.lsf_indices[stage] = beam.choices[stage, best] % CODEBOOK_SIZE
        best = beam.choices[stage, best] // CODEBOOK_SIZE


@routine
def lsf_weight(lsfs: Floats, i: int) -> float:
    """How much an error in one LSF matters: most where they crowd into a formant, and at low frequencies."""
    below = lsfs[i] - (lsfs[i - 1] if i else 0.0)
    above = (lsfs[i + 1] if i + 1 < len(lsfs) else TURN / 2) - lsfs[i]
    return (1 / (abs(below) + _CROWDED) + 1 / (abs(above) + _CROWDED)) / (1 + lsfs[i] / _HALF_WEIGHT)


@routine
def _try_rows(band: Band, tables: AnalysisTables, weights: Singles, stage: int, path: int, beam: Beam) -> None:
    errors = local_zeros(LANES, np.float32)
    choices = beam.choices[stage]
    worst = beam.width - 1
    for first in range(0, CODEBOOK_SIZE, LANES):
        sums = broadcast(0)
        for i in range(band.order):
            misses = broadcast(beam.rests[stage, path, i]) - load(tables.codebooks[stage, i], first)
            sums += broadcast(weights[i]) * misses * misses
        store(errors, 0, sums)
        better = lanes_above(broadcast(beam.errors[worst]), sums)
        while better:
            lane = first_lane(better)
            better &= better - 1
            rank = worst
            if errors[lane] < beam.errors[rank]:
                while rank and errors[lane] < beam.errors[rank - 1]:
                    beam.errors[rank], choices[rank] = beam.errors[rank - 1], choices[rank - 1]
                    rank -= 1
                beam.errors[rank] = errors[lane]
                choices[rank] = path * CODEBOOK_SIZE + first + lane

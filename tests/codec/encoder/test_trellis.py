"""The Viterbi search of the refinement, against trying every path."""

import copy

import numpy as np
import pytest
from speech import both_bands

from ringlet.encoder.config import load_config
from ringlet.encoder.trellis import Trellis, refine
from ringlet.format.band import load_band
from ringlet.format.fixed_point import OCTAVE
from ringlet.format.frame import Frame
from ringlet.format.header import UNVOICED
from ringlet.format.range_coder import start_writing
from ringlet.format.refinement import code_path, code_row, code_trim, plan_round, step_size_q4
from ringlet.kernels.widening import widening

ROUND_BITS = 14  # the code remembers 9, so paths merge several times


def frame_after_its_atoms(band, rng):
    frame, size = Frame.new(), band.samples
    frame.header.kind = UNVOICED
    frame.remainder.spread[:size] = rng.integers(11 * OCTAVE, 12 * OCTAVE, size)
    frame.remainder.allowance[:size] = rng.integers(0, OCTAVE, size)
    frame.remainder.order[:size] = rng.permutation(size)
    start_writing(frame.coder)
    plan_round(band, frame.remainder, 0)
    return frame


def corrections_of_every_path(band, remainder, index, length):
    """As docs/format.md has them, before rounding. A path's row is its bits as a number, the first bit highest."""
    visits = [visit for visit in range(remainder.visits) if remainder.bits_by[visit] <= length]
    paths = np.arange(1 << length)
    corrections = np.zeros((len(paths), len(visits)))
    for visit in visits:
        register = paths >> (length - remainder.bits_by[visit]) & 511
        sign = np.where(register & 1 == register >> 8, 1, -1)
        value = np.asarray(band.code)[code_row(index, visit), register >> 1 & 127]
        corrections[:, visit] = sign * value * step_size_q4(band, remainder, visit) / 2**16
    return np.array(remainder.bins[: len(visits)]), corrections


@both_bands
@pytest.mark.parametrize("seed", range(4))
def test_no_path_of_any_round_leaves_less_weighted_error_than_the_one_found(rate, seed):
    rng = np.random.default_rng(seed)
    band = copy.copy(load_band(rate))
    band.round_bits = band.round_most = ROUND_BITS
    frame, trellis = frame_after_its_atoms(band, rng), Trellis.new()
    wanted = (rng.normal(size=band.samples) * 2 ** (frame.remainder.spread[: band.samples] / OCTAVE)).astype(np.int32)
    trellis.goal.weights[: band.samples] = rng.integers(-OCTAVE, OCTAVE, band.samples) * (seed % 2)
    replay = copy.copy(frame)

    refine(band, load_config(rate), load_config(rate).tuning, frame, widening(wanted), 70 + seed, trellis)

    assert frame.rounds.count >= 4
    remainder, rounds = replay.remainder, copy.copy(frame.rounds)
    rounds.count = 0
    for index in range(frame.rounds.count):
        plan_round(band, remainder, index)
        code_trim(replay.coder, band, rounds, remainder)
        length = rounds.path_lengths[index]
        bins, corrections = corrections_of_every_path(band, remainder, index, length)
        before = np.array(remainder.coefficients[bins])
        weights = 2 ** ((trellis.goal.weights[bins] - 2 * remainder.allowance[bins]) / OCTAVE)
        errors = (wanted[bins] - before - corrections) ** 2 @ weights
        found = rounds.paths[index, :length] @ (1 << np.arange(length)[::-1])
        assert errors[found] <= errors.min() * (1 + 1e-4)

        code_path(replay.coder, band, rounds, remainder)
        assert np.abs(remainder.coefficients[bins] - before - corrections[found]).max(initial=0) <= 0.5

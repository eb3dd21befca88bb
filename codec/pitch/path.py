"""The Viterbi pass: one candidate per frame, or none, for the highest sum of scores less the costs of change."""

from typing import Annotated, NamedTuple

import numpy as np

from ..arrays import FloatRows, Floats, IntegerRows, Integers
from ..kernels import kernel
from .extrema import argmax

_ByChange = Annotated[Floats, None, None, None]
"""By the earlier of two frames, the state in the later one, and the state in the earlier."""


class Costs(NamedTuple):
    switch: float
    """Between voiced and unvoiced."""
    per_octave: float
    largest_leap: float
    """No change of pitch costs more."""


def best_path(pitches: Floats, scores: Floats, costs: Costs) -> Floats:
    """One of each row's `pitches`, which may be periods or frequencies, or 0 for unvoiced, whose score is 0."""
    if pitches.shape != scores.shape or not len(pitches):
        raise ValueError("a path needs a frame, and a score for every pitch")
    choices, totals = np.zeros((2, len(pitches), 1 + pitches.shape[1]))
    choices[:, 1:], totals[:, 1:] = pitches, scores
    states = np.empty(len(pitches), np.int64)
    _search_pitch_path(_change_costs(choices, costs), totals, np.zeros(totals.shape, np.int64), states)
    return choices[np.arange(len(states)), states]


def _change_costs(pitches: Floats, costs: Costs) -> _ByChange:
    voiced = pitches > 0
    octaves = np.log2(np.where(voiced, pitches, 1))
    leaps = np.abs(octaves[1:, :, np.newaxis] - octaves[:-1, np.newaxis])
    switches = voiced[1:, :, np.newaxis] != voiced[:-1, np.newaxis]
    return np.where(switches, costs.switch, np.minimum(costs.per_octave * leaps, costs.largest_leap))


@kernel
def _search_pitch_path(change_costs: _ByChange, totals: FloatRows, origins: IntegerRows, states: Integers) -> None:
    """Sets each frame's state. `totals` start as the scores, and `origins` as 0."""
    for frame in range(1, len(totals)):
        for state in range(totals.shape[1]):
            costs = change_costs[frame - 1, state]
            best = totals[frame - 1, 0] - costs[0]
            for origin in range(1, len(costs)):
                total = totals[frame - 1, origin] - costs[origin]
                if total > best:
                    best, origins[frame, state] = total, origin
            totals[frame, state] += best
    last = len(totals) - 1
    states[last] = argmax(totals[last])
    for frame in range(last, 0, -1):
        states[frame - 1] = origins[frame, states[frame]]

"""The Viterbi pass: one candidate per frame, or none, for the highest sum of scores less the costs of change."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats


class Costs(NamedTuple):
    switch: float
    """Between voiced and unvoiced."""
    per_octave: float
    largest_leap: float
    """No change of pitch costs more."""


def best_path(pitches: Floats, scores: Floats, costs: Costs) -> Floats:
    """One of each row's `pitches`, which may be periods or frequencies, or 0 for unvoiced, whose score is 0."""
    unvoiced = np.zeros((len(pitches), 1))
    return _search(np.hstack([unvoiced, pitches]), np.hstack([unvoiced, scores]), costs)


def _search(pitches: Floats, scores: Floats, costs: Costs) -> Floats:
    totals, origins = scores.copy(), np.zeros(pitches.shape, np.int64)
    for frame in range(1, len(pitches)):
        for state, now in enumerate(pitches[frame]):
            best = -np.inf
            for origin, before in enumerate(pitches[frame - 1]):
                total = totals[frame - 1, origin] - _change_cost(before, now, costs)
                if total > best:
                    best, origins[frame, state] = total, origin
            totals[frame, state] += best
    path, state = np.zeros(len(pitches)), totals[-1].argmax()
    for frame in range(len(pitches) - 1, -1, -1):
        path[frame], state = pitches[frame, state], origins[frame, state]
    return path


def _change_cost(before: float, now: float, costs: Costs) -> float:
    if before and now:
        return min(costs.per_octave * abs(np.log2(now / before)), costs.largest_leap)
    return costs.switch if before or now else 0.0

"""The default estimator: a small network scores each frame's candidates, and a Viterbi pass joins the best."""

from functools import cache
from pathlib import Path

import numpy as np

from ..arrays import Floats
from .candidates import Candidates, find_candidates
from .frames import as_track, narrowband
from .path import Costs, best_path

WEIGHTS_PATH = Path(__file__).with_name("viterbi_weights.csv")
"""A row per hidden unit: its weight for each piece of evidence, its bias, and its weight in the output."""
_COSTS = Costs(switch=4.0, per_octave=6.0, largest_leap=8.0)


def estimate(samples: Floats, rate: int) -> tuple[Floats, Floats]:
    """Times in seconds, and F0 in Hz or 0."""
    candidates = find_candidates(narrowband(samples, rate))
    scores = np.where(candidates.periods > 0, _log_odds(candidates), -np.inf)
    return as_track(best_path(candidates.periods, scores, _COSTS))


def _log_odds(candidates: Candidates) -> Floats:
    """How much likelier each candidate is than an unvoiced frame."""
    weights = _weights()
    evidence = np.stack(list(candidates.evidence.values()), axis=-1)
    hidden = evidence @ np.array([weights[name] for name in candidates.evidence]) + weights["bias"]
    return np.maximum(hidden, 0) @ weights["output"]


@cache
def _weights() -> np.ndarray:
    return np.genfromtxt(WEIGHTS_PATH, delimiter=",", names=True)

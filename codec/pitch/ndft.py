"""The predominant pitch: that of a singer among instruments, from a non-uniform DFT (NDFT)."""

import numpy as np

from ..arrays import Floats
from .frames import RATE, narrowband
from .ndft_candidates import Candidates, find_candidates
from .ndft_contours import singer_scores
from .ndft_spectrum import spectra
from .path import Costs, best_path

HOP = RATE // 100
_BATCH = 200  # frames
_SILENCE = 1e-10
"""The power of a tone below one step of 16 bits."""
_COSTS = Costs(switch=2.0, per_octave=12.0, largest_leap=6.0)


def estimate(samples: Floats, rate: int) -> tuple[Floats, Floats]:
    """Times in seconds, 10 ms apart, and the singer's pitch at each in Hz, which is 0 where nobody sings."""
    signal = narrowband(samples, rate)
    centres = np.arange(0, len(signal), HOP)
    batches = [find_candidates(spectra(signal, centres[at : at + _BATCH])) for at in range(0, len(centres), _BATCH)]
    candidates = Candidates(*map(np.concatenate, zip(*batches, strict=True)))
    scores = np.where(candidates.power > _SILENCE, singer_scores(candidates), -np.inf)
    return centres / RATE, best_path(candidates.f0, scores, _COSTS)

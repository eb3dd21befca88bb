"""Joins the sinusoids of neighbouring frames into tracks, by the probability that one turns into the other."""

import numpy as np

from ...arrays import Floats, Integers
from .partial_peaks import Peaks

# α and β of the paper's equation 13, which asks only that α < β and α + β = 1.
_FREQUENCY_WEIGHT = 0.4
_AMPLITUDE_WEIGHT = 0.6
_LEAST_PROBABILITY = 0.67  # for a birth and a death alike


def number_tracks(peaks: Peaks, f0: Floats) -> Integers:
    """The track of each peak, numbered in order of birth. `f0` holds the pitch of each frame."""
    roots = _predecessors(peaks, f0)
    while (roots[roots] != roots).any():
        roots = roots[roots]
    return np.unique(roots, return_inverse=True)[1]


def _predecessors(peaks: Peaks, f0: Floats) -> Integers:
    """The index of the peak that each one continues, or its own where a track is born."""
    earlier, later = _candidates(peaks)
    probability = _transition_probability(peaks[earlier], peaks[later], f0)
    order = np.argsort(-probability, kind="stable")[: np.count_nonzero(probability >= _LEAST_PROBABILITY)]
    # Each peak keeps its likeliest successor. Where two choose the same, the likelier gets it and the other dies.
    for side in (earlier, later):
        order = order[np.sort(np.unique(side[order], return_index=True)[1])]
    predecessors = np.arange(len(peaks))
    predecessors[later[order]] = earlier[order]
    return predecessors


def _candidates(peaks: Peaks) -> tuple[Integers, Integers]:
    """Pairs each peak with the two nearest above it and the two nearest below it in the next frame."""
    frames = peaks["frame"]
    places = frames + peaks["frequency"] / (2 * peaks["frequency"].max(initial=1))
    later = (np.searchsorted(places, places + 1)[:, np.newaxis] + np.arange(-2, 2)).clip(0, len(peaks) - 1)
    earlier, choice = np.nonzero(frames[later] == frames[:, np.newaxis] + 1)
    return earlier, later[earlier, choice]


def _transition_probability(earlier: Peaks, later: Peaks, f0: Floats) -> Floats:
    # Measured against the frequency itself, a hop to the next harmonic would cost almost nothing at the top of the
    # spectrum. So the step is measured against half the mean pitch of the two frames.
    mean_f0 = (f0[earlier["frame"]] + f0[later["frame"]]) / 2
    frequency_step = np.abs(later["frequency"] - earlier["frequency"]) / (mean_f0 / 2)
    louder = np.maximum(later["amplitude"], earlier["amplitude"])
    amplitude_step = np.abs(later["amplitude"] - earlier["amplitude"]) / louder
    return np.exp(-(_FREQUENCY_WEIGHT * frequency_step + _AMPLITUDE_WEIGHT * amplitude_step))

"""Contours: chains of candidates whose pitch moves little from one frame to the next."""

import numpy as np

from ..arrays import FloatRows, Floats, IntegerRows, Integers
from ..kernels import kernel

_LARGEST_STEP = 0.7
"""Semitones from one frame of a contour to the next."""
_DECAY = 0.96
"""The weight of a contour's next frame against the present one."""
_TINY = 1e-40


class Contours:
    """Links each candidate to the nearest one in the frames before and after it. Arrays have a row to a frame."""

    def __init__(self, semitones: Floats) -> None:
        before = _nearest_before(semitones)
        self._links = np.concatenate([before, _nearest_before(semitones[::-1])])  # forwards, then backwards
        self.continued = before >= 0
        self.steps = semitones - np.take_along_axis(np.roll(semitones, 1, axis=0), before, axis=1)

    def total(self, values: Floats) -> Floats:
        """The sum along each candidate's contour, fading with distance from the candidate."""
        sums = np.empty(self._links.shape)
        forwards, backwards = sums[: len(values)], sums[len(values) :][::-1]
        forwards[:] = backwards[:] = values
        _accumulate_along_contours(self._links, sums)
        return forwards + backwards - values

    def mean(self, values: Floats, weights: Floats | None = None) -> Floats:
        weights = np.ones_like(values) if weights is None else weights
        return self.total(values * weights) / (self.total(weights) + _TINY)


def _nearest_before(semitones: Floats) -> Integers:
    """Each candidate's neighbour in the frame before, or −1 if none is near."""
    steps = np.abs(semitones[1:, :, np.newaxis] - semitones[:-1, np.newaxis])
    links = np.full(semitones.shape, -1, np.int64)
    links[1:] = np.where((steps < _LARGEST_STEP).any(axis=2), steps.argmin(axis=2), -1)
    return links


@kernel
def _accumulate_along_contours(links: IntegerRows, sums: FloatRows) -> None:
    for frame in range(1, len(sums)):
        for rank in range(sums.shape[1]):
            link = links[frame, rank]
            if link >= 0:
                sums[frame, rank] += _DECAY * sums[frame - 1, link]

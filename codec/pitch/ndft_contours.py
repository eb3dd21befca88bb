"""Which candidates are the singer: each is judged by the contour that it lies on, over about half a second.

The weights were fitted on synthetic mixes, as docs/separation.md describes.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.special import expit

from ..arrays import Floats, Integers
from ..compiling.jit import kernel
from .ndft_candidates import Candidates

_LARGEST_STEP = 0.7
"""Semitones from one frame of a contour to the next."""
_MEMORY = 0.96
"""The weight of a contour's next frame against the present one."""
_PHRASE_FRAMES = 1201
_NOISE_CONTRAST = 1.2
"""The series that chance forms in noise stay below this."""
_TINY = 1e-40


def singer_scores(candidates: Candidates) -> Floats:
    """How much each candidate is like the singer, on a scale of log odds. Above 0 it is better than no pitch."""
    semitones = 12 * np.log2(candidates.f0 / 220)
    contours = _Contours(semitones)
    wavering = _wavering(semitones, candidates.salience, contours)
    scores = _prominence(candidates, contours) + _timbre(candidates, contours) + 1.55 * wavering
    # Keys and frets hold a pitch to the cent, and for longer than a breath does. Under 130 Hz lies the bass.
    stillness = contours.mean(np.exp(-np.abs(contours.steps) / 0.015), candidates.salience * contours.continued)
    scores -= 3.75 * stillness + 0.42 * np.log(contours.total(np.ones_like(scores)))
    scores -= 0.15 * np.maximum(-9 - semitones, 0)

    # The surest candidates show this singer's range and unsteadiness, which the others must then resemble.
    sureness = expit(scores - 2.3) ** 2
    scores -= 0.6 * np.maximum(np.abs(semitones - _phrase_mean(semitones, sureness)) - 5, 0)
    scores -= np.maximum(_phrase_mean(wavering, sureness) - wavering, 0)

    scores = np.where(_alone(candidates, contours), np.maximum(scores.max(axis=1, keepdims=True) + 1, 3), scores)
    return scores - 20 * np.maximum(_NOISE_CONTRAST - contours.mean(candidates.contrast), 0)


def _alone(candidates: Candidates, contours: _Contours) -> NDArray[np.bool_]:
    """The first candidate, if any, that holds nearly all the power. It is the pitch, however steady or low."""
    alone = np.minimum(candidates.share, contours.mean(candidates.share)) > 0.98
    alone[:, 1:] &= (candidates.harmonicity[:, 1:] > 0.9) & (candidates.odd[:, 1:] > 0.1)
    return alone & (alone.cumsum(axis=1) == 1)


def _prominence(candidates: Candidates, contours: _Contours) -> Floats:
    """How a candidate compares with the frame's most salient one, and with the loudest second nearby."""
    lead = np.log(candidates.salience / candidates.salience[:, :1]).clip(-3)
    loudest = maximum_filter1d(uniform_filter1d(candidates.power[:, :1], 100, axis=0), _PHRASE_FRAMES, axis=0)
    level = np.log(candidates.power / np.maximum(loudest, _TINY)).clip(-8, 1)
    return 4 + 10.5 * contours.mean(lead, candidates.salience) + 0.34 * level


def _timbre(candidates: Candidates, contours: _Contours) -> Floats:
    """High for one whole harmonic series, low for a chord or for a series taken at the wrong octave."""
    octave = 0.6 * np.log(candidates.odd + 0.02) - 0.54 * np.log(candidates.subharmonic + 0.01)
    return contours.mean(4.7 * candidates.harmonicity + 1.25 * candidates.ruled + octave)


def _wavering(semitones: Floats, salience: Floats, contours: _Contours) -> Floats:
    """The logarithm of the contour's standard deviation, which vibrato, glides and drift all raise."""
    variance = contours.mean(semitones**2, salience) - contours.mean(semitones, salience) ** 2
    return np.log(np.sqrt(variance.clip(0, 1)) + 0.03)


def _phrase_mean(values: Floats, weights: Floats) -> Floats:
    sums = uniform_filter1d([(values * weights).sum(axis=1), weights.sum(axis=1)], _PHRASE_FRAMES)
    return (sums[0] / np.maximum(sums[1], 1e-12))[:, np.newaxis]


class _Contours:
    """Links each candidate to the nearest one in the frames before and after it."""

    def __init__(self, semitones: Floats) -> None:
        self._before, self._after = _nearest_before(semitones), _nearest_before(semitones[::-1].copy())
        self.continued = self._before >= 0
        self.steps = semitones - np.take_along_axis(np.roll(semitones, 1, axis=0), self._before, axis=1)

    def total(self, values: Floats) -> Floats:
        """The sum along each candidate's contour, fading with distance from the candidate."""
        return _accumulate(values, self._before) + _accumulate(values[::-1].copy(), self._after)[::-1] - values

    def mean(self, values: Floats, weights: Floats | None = None) -> Floats:
        weights = np.ones_like(values) if weights is None else weights
        return self.total(values * weights) / (self.total(weights) + _TINY)


@kernel
def _nearest_before(semitones: Floats) -> Integers:
    links = np.full(semitones.shape, -1)
    for frame in range(1, len(semitones)):
        for rank, pitch in enumerate(semitones[frame]):
            nearest = _LARGEST_STEP
            for earlier, other in enumerate(semitones[frame - 1]):
                if abs(pitch - other) < nearest:
                    links[frame, rank], nearest = earlier, abs(pitch - other)
    return links


@kernel
def _accumulate(values: Floats, links: Integers) -> Floats:
    sums = values.copy()
    for frame in range(1, len(sums)):
        for rank, link in enumerate(links[frame]):
            if link >= 0:
                sums[frame, rank] += _MEMORY * sums[frame - 1, link]
    return sums

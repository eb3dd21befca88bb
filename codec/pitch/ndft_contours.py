"""Which candidates are the singer: each is judged by the contour that it lies on, over about half a second.

The weights were fitted on synthetic mixes, as docs/papers/separation.md describes.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.special import expit

from ..arrays import Floats
from .contours import Contours
from .ndft_candidates import Candidates

_PHRASE_FRAMES = 1201  # 12 s
_NOISE_CONTRAST = 1.2
"""The series that chance forms in noise stay below this."""
_TINY = 1e-40

# The log odds of the singer are `_BIAS` plus each feature times its weight.
_BIAS = 4
_SALIENCE_WEIGHT = 10.5
_LEVEL_WEIGHT = 0.34
_HARMONICITY_WEIGHT = 4.7
_RATIO_RULE_WEIGHT = 1.25
_ODD_WEIGHT = 0.6
_SUBHARMONIC_WEIGHT = -0.54
_DEVIATION_WEIGHT = 1.55
_STEADINESS_WEIGHT = -3.75
_DURATION_WEIGHT = -0.42
_BASS_WEIGHT = -0.15  # for each semitone below `_BASS_SEMITONES`
_RANGE_WEIGHT = -0.6  # for each semitone further than `_RANGE_SEMITONES` from the singer's mean
_NOISE_WEIGHT = -20  # for contrast short of `_NOISE_CONTRAST`

# Features that are logarithms are bounded, or have a floor added, so that none outvotes the rest.
_LEAST_LOG_SALIENCE = -3
_LOG_LEVEL_RANGE = (-8, 1)
_ODD_FLOOR, _SUBHARMONIC_FLOOR, _DEVIATION_FLOOR = 0.02, 0.01, 0.03

_REFERENCE_HZ = 220  # Semitones count from here.
_BASS_SEMITONES = -9  # 131 Hz
_RANGE_SEMITONES = 5
_STEADY_STEP = 0.015  # semitones a frame
_CONFIDENT_SCORE = 2.3  # odds of ten to one
_FRAMES_PER_SECOND = 100

_SOLO_SHARE = 0.98
_SOLO_HARMONICITY, _SOLO_ODD = 0.9, 0.1
"""What a series needs besides, to sound alone, if it is not the frame's most salient."""
_SOLO_SCORE = 3


def singer_scores(candidates: Candidates) -> Floats:
    """How much each candidate is like the singer, on a scale of log odds. Above 0 it is better than no pitch."""
    semitones = 12 * np.log2(candidates.f0 / _REFERENCE_HZ)
    contours = Contours(semitones)
    deviation = _log_deviation(semitones, candidates.salience, contours)
    scores = _prominence(candidates, contours) + _timbre(candidates, contours) + _DEVIATION_WEIGHT * deviation
    # Keys and frets hold a pitch to the cent, and for longer than a breath does.
    steadiness = contours.mean(np.exp(-np.abs(contours.steps) / _STEADY_STEP), candidates.salience * contours.continued)
    scores += _STEADINESS_WEIGHT * steadiness + _DURATION_WEIGHT * np.log(contours.total(np.ones_like(scores)))
    scores += _BASS_WEIGHT * np.maximum(_BASS_SEMITONES - semitones, 0)

    # The surest candidates show this singer's range and unsteadiness, which the others must then resemble.
    confidence = expit(scores - _CONFIDENT_SCORE) ** 2
    scores += _RANGE_WEIGHT * np.maximum(np.abs(semitones - _phrase_mean(semitones, confidence)) - _RANGE_SEMITONES, 0)
    scores -= np.maximum(_phrase_mean(deviation, confidence) - deviation, 0)

    winning = np.maximum(scores.max(axis=1, keepdims=True) + 1, _SOLO_SCORE)
    scores = np.where(_alone(candidates, contours), winning, scores)
    return scores + _NOISE_WEIGHT * np.maximum(_NOISE_CONTRAST - contours.mean(candidates.contrast), 0)


def _alone(candidates: Candidates, contours: Contours) -> NDArray[np.bool_]:
    """The first candidate, if any, that holds nearly all the power. It is the pitch, however steady or low."""
    alone = np.minimum(candidates.share, contours.mean(candidates.share)) > _SOLO_SHARE
    alone[:, 1:] &= (candidates.harmonicity[:, 1:] > _SOLO_HARMONICITY) & (candidates.odd[:, 1:] > _SOLO_ODD)
    return alone & (alone.cumsum(axis=1) == 1)


def _prominence(candidates: Candidates, contours: Contours) -> Floats:
    """How a candidate compares with the frame's most salient one, and with the loudest second nearby."""
    salience = np.log(candidates.salience / candidates.salience[:, :1]).clip(_LEAST_LOG_SALIENCE)
    over_a_second = uniform_filter1d(candidates.power[:, :1], _FRAMES_PER_SECOND, axis=0)
    loudest = maximum_filter1d(over_a_second, _PHRASE_FRAMES, axis=0)
    level = np.log(candidates.power / np.maximum(loudest, _TINY)).clip(*_LOG_LEVEL_RANGE)
    return _BIAS + _SALIENCE_WEIGHT * contours.mean(salience, candidates.salience) + _LEVEL_WEIGHT * level


def _timbre(candidates: Candidates, contours: Contours) -> Floats:
    """High for one whole harmonic series, low for a chord or for a series taken at the wrong octave."""
    octave = _ODD_WEIGHT * np.log(candidates.odd + _ODD_FLOOR)
    octave += _SUBHARMONIC_WEIGHT * np.log(candidates.subharmonic + _SUBHARMONIC_FLOOR)
    series = _HARMONICITY_WEIGHT * candidates.harmonicity + _RATIO_RULE_WEIGHT * candidates.chosen_by_rule
    return contours.mean(series + octave)


def _log_deviation(semitones: Floats, salience: Floats, contours: Contours) -> Floats:
    """The logarithm of the contour's standard deviation, which vibrato, glides and drift all raise."""
    variance = contours.mean(semitones**2, salience) - contours.mean(semitones, salience) ** 2
    return np.log(np.sqrt(variance.clip(0, 1)) + _DEVIATION_FLOOR)


def _phrase_mean(values: Floats, weights: Floats) -> Floats:
    sums = uniform_filter1d([(values * weights).sum(axis=1), weights.sum(axis=1)], _PHRASE_FRAMES)
    return (sums[0] / np.maximum(sums[1], 1e-12))[:, np.newaxis]

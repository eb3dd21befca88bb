"""Scores `damped` and its baselines on one recording, as they are and with one thing changed."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
from scipy.ndimage import binary_dilation

from ringlet.arrays import Floats
from ringlet.models.harmonic import damped, harmonic_pursuit, interpolation, linear_prediction
from ringlet.models.harmonic.harmonic_pursuit import SWEEPS, Target

from . import measures
from .distortion import cepstral_distance, likelihood_ratio, raw_pesq, snr

RATE = 8000

_LENGTH = harmonic_pursuit.frame_length(RATE)
_ORDER = linear_prediction.order_at(RATE)


class Trial:
    """Frame measures are means over the voiced frames and their neighbours, the transitions."""

    def __init__(self, samples: Floats) -> None:
        self.frames = np.pad(samples, (0, -len(samples) % _LENGTH)).reshape(-1, _LENGTH)
        self.targets = list(harmonic_pursuit.targets([samples], RATE))
        self._scored = binary_dilation([target.f0 > 0 for target in self.targets]) & self.frames.any(axis=1)

    def modelled(self, model: str) -> Floats:
        """The speech that `model` makes, with a frame to a row."""
        return np.array(list(_model(model, self.targets)))

    def scores(self, speech: Floats) -> list[float]:
        """Segmental SNR, raw PESQ, likelihood ratio and cepstral distance; then the last two half a frame earlier."""
        envelope_measures = [partial(measure, order=_ORDER) for measure in (likelihood_ratio, cepstral_distance)]
        straddling = [np.roll(frames, _LENGTH // 2) for frames in (self.frames, speech)]
        return [
            self.segmental_snr(speech),
            raw_pesq(measures.pesq(self.frames.ravel(), speech.ravel(), RATE)),
            *(self._mean(measure, self.frames, speech) for measure in envelope_measures),
            *(self._mean(measure, *straddling) for measure in envelope_measures),
        ]

    def segmental_snr(self, speech: Iterable[Floats]) -> float:
        return self._mean(snr, self.frames, speech)

    def with_error_scaled(self, speech: Floats, snr_db: float) -> Floats:
        """`speech` with its error scaled, in the scored frames alone, until its segmental SNR is `snr_db`."""
        gains = np.where(self._scored, 10 ** ((self.segmental_snr(speech) - snr_db) / 20), 1)
        return self.frames + gains[:, np.newaxis] * (speech - self.frames)

    def _mean(
        self, measure: Callable[[Floats, Floats], float], originals: Iterable[Floats], copies: Iterable[Floats]
    ) -> float:
        frames = zip(originals, copies, self._scored, strict=True)
        return measures.mean_score(measure(original, copy) for original, copy, scored in frames if scored)


def _model(model: str, targets: Iterable[Target]) -> Iterator[Floats]:
    """The speech that `model` makes of each frame."""
    if model == "damped":
        return _damped(targets)
    return interpolation.synthesise(model, interpolation.fit_frames(targets, RATE, None), RATE)


def _damped(targets: Iterable[Target], sweeps: int = SWEEPS, *, with_offset: bool = True) -> Iterator[Floats]:
    return damped.synthesise(damped.fit_frames(targets, RATE, None, sweeps, with_offset=with_offset), RATE)


def _undamped(trial: Trial) -> Iterator[Floats]:
    return damped.synthesise((damped.pursue_under(each, 1, 1, RATE, None, SWEEPS)[0] for each in trial.targets), RATE)


VARIATIONS: dict[str, Callable[[Trial], Iterator[Floats]]] = {
    "no constant term": lambda trial: _damped(trial.targets, with_offset=False),
    "g = c = 1": _undamped,
    "one sweep": lambda trial: _damped(trial.targets, sweeps=1),
}
"""Each gives the speech of `damped` with one thing changed."""

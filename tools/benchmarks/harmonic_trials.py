"""Scores `damped` and its baselines on one recording, as they are and with one thing changed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.ndimage import binary_dilation

from ringlet.arrays import Floats
from ringlet.models.harmonic import damped, harmonic_pursuit, interpolation, linear_prediction
from ringlet.models.harmonic.harmonic_pursuit import SWEEPS, Harmonics, Target

from . import measures
from .distortion import cepstral_distance, likelihood_ratio, raw_pesq, snr

RATE = 8000

_LENGTH = harmonic_pursuit.frame_length(RATE)
_ORDER = linear_prediction.order_at(RATE)
_PITCH_FACTORS = np.linspace(0.97, 1.03, 13)

Variation = Callable[["Trial", Sequence[str]], list[float]]


class Trial:
    """Frame measures are means over the voiced frames and their neighbours, the transitions."""

    def __init__(self, samples: Floats, *, transitions: bool = True) -> None:
        self.frames = np.pad(samples, (0, -len(samples) % _LENGTH)).reshape(-1, _LENGTH)
        self.targets = list(harmonic_pursuit.targets([samples], RATE))
        voiced = np.array([target.f0 > 0 for target in self.targets])
        self._scored = (binary_dilation(voiced) if transitions else voiced) & self.frames.any(axis=1)

    def scores(self, model: str) -> list[float]:
        """Segmental SNR, raw PESQ, likelihood ratio and cepstral distance; then the last two half a frame earlier."""
        speech = np.array(list(harmonic_pursuit.to_speech(_model(model, self.targets), RATE)))
        envelope_measures = [partial(measure, order=_ORDER) for measure in (likelihood_ratio, cepstral_distance)]
        straddling = [np.roll(frames, _LENGTH // 2) for frames in (self.frames, speech)]
        return [
            self.mean(snr, self.frames, speech),
            raw_pesq(measures.pesq(self.frames.ravel(), speech.ravel(), RATE)),
            *(self.mean(measure, self.frames, speech) for measure in envelope_measures),
            *(self.mean(measure, *straddling) for measure in envelope_measures),
        ]

    def segmental_snrs(self, models: Sequence[str], targets: Sequence[Target], sweeps: int = SWEEPS) -> list[float]:
        speeches = (harmonic_pursuit.to_speech(_model(model, targets, sweeps), RATE) for model in models)
        return [self.mean(snr, self.frames, speech) for speech in speeches]

    def mean(
        self, measure: Callable[[Floats, Floats], float], originals: Iterable[Floats], copies: Iterable[Floats]
    ) -> float:
        frames = zip(originals, copies, self._scored, strict=True)
        return measures.mean_score(measure(original, copy) for original, copy, scored in frames if scored)


def _model(model: str, targets: Iterable[Target], sweeps: int = SWEEPS) -> list[tuple[Harmonics, Floats]]:
    if model == "damped":
        return list(damped.residuals(damped.fit_frames(targets, RATE, None, sweeps), RATE))
    return list(interpolation.residuals(model, interpolation.fit_frames(targets, RATE, None, sweeps), RATE))


def _one_sweep(trial: Trial, models: Sequence[str]) -> list[float]:
    return trial.segmental_snrs(models, trial.targets, sweeps=1)


def _undamped(trial: Trial, models: Sequence[str]) -> list[float]:
    frames = (damped.pursue_under(target, 1, 1, RATE, None, SWEEPS)[0] for target in trial.targets)
    return [
        trial.mean(snr, trial.frames, damped.synthesise(frames, RATE)) if model == "damped" else np.nan
        for model in models
    ]


def _voiced_only(trial: Trial, models: Sequence[str]) -> list[float]:
    return Trial(trial.frames.ravel(), transitions=False).segmental_snrs(models, trial.targets)


def _on_residual(trial: Trial, models: Sequence[str]) -> list[float]:
    originals = [target.residual for target in trial.targets]
    return [trial.mean(snr, originals, (copy for _, copy in _model(model, trial.targets))) for model in models]


def _without_lpc(trial: Trial, models: Sequence[str]) -> list[float]:
    flat = np.eye(_ORDER + 1)[0]
    pairs = zip(trial.targets, trial.frames, strict=True)
    return trial.segmental_snrs(models, [replace(target, residual=frame, lpc=flat) for target, frame in pairs])


def _with_pitch(choose: Callable[[Target], float]) -> Variation:
    return lambda trial, models: trial.segmental_snrs(
        models, [replace(target, f0=choose(target)) for target in trial.targets]
    )


def _best_fitting_pitch(target: Target) -> float:
    def error(f0: float) -> float:
        left = damped.pursue_under(replace(target, f0=f0), 1, 1, RATE, None, SWEEPS)[1]
        return float(left @ left)

    return min(target.f0 * _PITCH_FACTORS, key=error) if target.f0 else 0


VARIATIONS: dict[str, Variation] = {
    "one sweep": _one_sweep,
    "g = c = 1": _undamped,
    "no transition frames": _voiced_only,
    "the error measured on the residual": _on_residual,
    "no LPC": _without_lpc,
    "the best-fitting pitch within 3%": _with_pitch(_best_fitting_pitch),
    "twice the period": _with_pitch(lambda target: target.fundamental / 2),
    "a period of one frame": _with_pitch(lambda _: RATE / _LENGTH),
}
"""Each gives the segmental SNR of every model named."""

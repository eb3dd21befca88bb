"""Objective measures of decoded speech against its original. Their packages are an extra, imported on first use.

The speech to measure comes from `clips.load_clips`.
"""

import math
import warnings
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np
import soxr
from scipy.signal import correlate

from ringlet.arrays import Floats, Pcm
from ringlet.errors import RingletError
from ringlet.mode import CODED_RATES
from ringlet.pcm.samples import mono_floats

from ..extras import import_extra
from . import distill_mos

Signal = Floats | Pcm

LONGEST_DELAY_SECONDS = 0.025
LONGEST_PIECE_SECONDS = 20
"""PESQ's C code overruns its arrays beyond 50 utterances, so long recordings are scored in pieces."""
SHORTEST_PIECE_SECONDS = 0.25


def align(reference: Signal, decoded: Signal, rate: int) -> Floats:
    """`decoded` without its codec's delay, at the length of `reference`."""
    original, delayed = mono_floats(reference), mono_floats(decoded)
    delay = 0
    if len(original) and len(delayed):
        matches = correlate(delayed, original)[len(original) - 1 :]
        # Some codecs invert the polarity.
        delay = int(np.abs(matches[: round(LONGEST_DELAY_SECONDS * rate)]).argmax())
    shifted = delayed[delay : delay + len(original)]
    return np.pad(shifted, (0, len(original) - len(shifted)))


def pesq(reference: Signal, decoded: Signal, rate: int) -> float:
    """PESQ as MOS-LQO: narrowband (P.862.1) at 8 kHz, and wideband (P.862.2) at any other rate."""
    return _mean_over_pieces(_pesq, reference, decoded, rate)


def estoi(reference: Signal, decoded: Signal, rate: int) -> float:
    """Extended short-time objective intelligibility, at most 1."""
    return _mean_over_pieces(_estoi, reference, decoded, rate)


def visqol(reference: Signal, decoded: Signal, rate: int) -> float:
    """ViSQOL as MOS-LQO: in audio mode at 48 kHz, and at any other rate in speech mode, by its polynomial mapping."""
    return _mean_over_pieces(_visqol, reference, decoded, rate)


def mos(reference: Signal, decoded: Signal, rate: int) -> float:
    """Distill-MOS, from 1 to 5. It judges `decoded` alone: `reference` only shows where there is speech."""
    return _mean_over_pieces(_mos, reference, decoded, rate)


MEASURES = {"pesq": pesq, "estoi": estoi, "visqol": visqol, "mos": mos}
"""Each takes aligned signals of one length, and gives NaN where the original is too short or holds no speech."""
TITLES = {"pesq": "PESQ", "estoi": "ESTOI", "visqol": "ViSQOL", "mos": "Distill-MOS"}
_PACKAGES = {"pesq": "pesq", "estoi": "pystoi", "visqol": "visqol"}


def require(measure: str) -> Any:
    """The package or model behind `measure`, or an error that says how to install it."""
    return distill_mos.load_model() if measure == "mos" else import_extra(_PACKAGES[measure], extra="measures")


def is_available(measure: str) -> bool:
    try:
        require(measure)
    except RingletError:
        return False
    return True


def score(reference: Signal, decoded: Signal, rate: int, measures: Iterable[str]) -> dict[str, float]:
    """Each of `measures`, once `decoded` is aligned with `reference`."""
    aligned = align(reference, decoded, rate)
    return {name: MEASURES[name](reference, aligned, rate) for name in measures}


def mean_score(scores: Iterable[float]) -> float:
    """The mean of the scores that could be taken; NaN if none could."""
    taken = [value for value in scores if not math.isnan(value)]
    return sum(taken) / len(taken) if taken else math.nan


def _mean_over_pieces(
    measure: Callable[[Floats, Floats, int], float], reference: Signal, decoded: Signal, rate: int
) -> float:
    if len(reference) < SHORTEST_PIECE_SECONDS * rate:
        return math.nan
    count = math.ceil(len(reference) / (LONGEST_PIECE_SECONDS * rate))
    originals, copies = (np.array_split(mono_floats(signal), count) for signal in (reference, decoded))
    pieces = zip(originals, copies, strict=True)
    return mean_score(measure(original, copy, rate) for original, copy in pieces if original.any())


def _pesq(reference: Floats, decoded: Floats, rate: int) -> float:
    package = require("pesq")
    if not decoded.any():
        return 1.0  # The package divides by the level, so silence gets the bottom of the scale here.
    if rate not in (8000, 16000):
        reference, decoded, rate = soxr.resample(reference, rate, 16000), soxr.resample(decoded, rate, 16000), 16000
    try:
        return float(package.pesq(rate, reference, decoded, "nb" if rate == 8000 else "wb"))
    except (package.NoUtterancesError, package.BufferTooShortError):
        return math.nan


def _estoi(reference: Floats, decoded: Floats, rate: int) -> float:
    package = require("estoi")
    with warnings.catch_warnings():
        # On too little speech the package warns, and returns a number that looks like a score.
        warnings.filterwarnings("error", message="Not enough STFT frames")
        try:
            return float(package.stoi(reference, decoded, rate, extended=True))
        except RuntimeWarning:
            return math.nan


def _visqol(reference: Floats, decoded: Floats, rate: int) -> float:
    mode, meter_rate = ("audio", rate) if rate == CODED_RATES["full"] else ("speech", 16000)
    meter = _visqol_meter(mode)
    if not decoded.any():
        return 1.0
    reference, decoded = (soxr.resample(signal, rate, meter_rate) for signal in (reference, decoded))
    try:
        return float(meter.measure_from_arrays(reference, decoded, meter_rate).moslqo)
    except (ValueError, IndexError):  # It found no patch of speech to compare.
        return math.nan


def _mos(_reference: Floats, decoded: Floats, rate: int) -> float:
    return distill_mos.predict(decoded, rate) if decoded.any() else 1.0


@cache
def _visqol_meter(mode: str) -> Any:
    meter = require("visqol").VisqolApi()
    meter.create(mode=mode, use_lattice_model=False)
    return meter

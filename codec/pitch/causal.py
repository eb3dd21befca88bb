"""Pitch from past samples only, for the encoder."""

import numpy as np

from ..arrays import Floats
from .methods import check_method, estimator

__all__ = ["PAST_SECONDS", "check_method", "latest_f0"]

PAST_SECONDS = 0.08
_HALF_FRAME_SECONDS = 0.01


def latest_f0(past: Floats, rate: int, method: str) -> float:
    """The F0 in Hz of the last 20 ms of `past`, the latest `PAST_SECONDS` of a signal; 0 if they are unvoiced."""
    times, f0 = estimator(method)(np.asarray(past, np.float64), rate)
    if not len(times):
        return 0.0
    return float(f0[np.abs(times - (len(past) / rate - _HALF_FRAME_SECONDS)).argmin()])

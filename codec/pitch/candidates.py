"""The periods that each frame might have, and the evidence for and against each."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from ..arrays import Floats, Singles
from ..kernels import kernel, table
from .autocorrelation import centred_correlations
from .extrema import argmin, refine_peak
from .frames import LONGEST, SHORTEST, band_pass, neighbourhoods, smooth
from .voicing import NEARBY, SILENCE_DB, below_peak, frame_levels

CANDIDATES = 6
_LOSS_PER_OCTAVE = 0.04
"""Every multiple of a period correlates as well as the period, so the longer ones must give way."""
_CLEARLY_PERIODIC_POWER = 4
"""Merit to this power weights a frame in the speaker's usual pitch."""
_MERIT_SHARES = table(1 - _LOSS_PER_OCTAVE * np.log2(np.arange(SHORTEST, LONGEST + 1) / SHORTEST))
"""By lag, from the shortest."""

_ByLag = Annotated[Singles, None, LONGEST + 2]
_ByCandidate = Annotated[Floats, None, CANDIDATES]


@dataclass(frozen=True)
class Candidates:
    """Every array has a row per frame and a column per candidate."""

    periods: Floats
    """In samples; 0 where a frame has fewer candidates than columns."""
    evidence: dict[str, Floats]
    """By name. The network's weights are fitted to these, so a change here needs `tools.training.pitch_scorer`."""


def find_candidates(signal: Floats) -> Candidates:
    """The strongest correlation peaks of each frame of a narrowband signal.

    A peak's merit is its height less `_LOSS_PER_OCTAVE`. Bands are in Hz, correlation windows in samples, shifts in
    frames, and the limits on levels in dB. The network was trained with these values.
    """
    voice, bass, wide = band_pass(signal, 70, 1000), band_pass(signal, 50, 300), band_pass(signal, 70, 4000)
    correlations = centred_correlations(voice, 200)
    periods, merits = _strongest_peaks(correlations)
    level = frame_levels(voice**2)
    best = merits.max(axis=1)
    octaves = np.log2(periods / SHORTEST)
    per_candidate = {
        "octave": octaves,
        "from_usual": octaves - _usual(merits.argmax(axis=1).choose(octaves.T), best, level)[:, np.newaxis],
        "merit": merits,
        "at_half": _read(correlations, periods / 2),
        "at_third": _read(correlations, periods / 3),
        # As in YIN: a rumble correlates at every short lag, and a voice on average at none.
        "mean_to_period": _read(correlations.cumsum(axis=1), periods) / periods,
        "earlier": _read(_shifted(correlations, -3), periods),
        "later": _read(_shifted(correlations, 3), periods),
        "in_short_window": _read(centred_correlations(voice, 80), periods),
        "in_bass": _read(centred_correlations(bass, 160), periods),
        "in_middle": _read(centred_correlations(band_pass(signal, 300, 1200), 160), periods),
        "in_wide_band": _read(centred_correlations(wide, 160), periods),
    }
    per_frame = {
        "best_merit": best,
        "below_peak": below_peak(level).clip(0, 60),
        "above_floor": (level - neighbourhoods(smooth(level, 3), NEARBY).min(axis=1)).clip(0, 30),
        "rise": (_shifted(level, 2) - _shifted(level, -2)).clip(-20, 20),
        "bass_level": (frame_levels(bass**2) - level).clip(-30, 30),
        "wide_level": (frame_levels(wide**2) - level).clip(-30, 30),
    }
    evidence = per_candidate | {name: np.outer(values, np.ones(CANDIDATES)) for name, values in per_frame.items()}
    return Candidates(periods * ((merits > 0) & (level > SILENCE_DB)[:, np.newaxis]), evidence)


def _usual(octaves: Floats, merits: Floats, levels: Floats) -> Floats:
    """The speaker's pitch over the last and next second or so, from the frames that are loud and clearly periodic."""
    weights = merits**_CLEARLY_PERIODIC_POWER * 10 ** (levels / 20) + 1e-12
    return smooth(weights * octaves, NEARBY / 3) / smooth(weights, NEARBY / 3)


def _shifted(rows: np.ndarray, frames: int) -> np.ndarray:
    return rows.take(np.arange(len(rows)) + frames, axis=0, mode="clip")


def _strongest_peaks(correlations: Singles) -> tuple[Floats, Floats]:
    """The periods and merits of each row's best peaks. Places left over have merit 0."""
    periods = np.full((len(correlations), CANDIDATES), float(LONGEST))
    merits = np.zeros(periods.shape)
    _keep_strongest_peaks(correlations, periods, merits)
    return periods, merits


@kernel
def _keep_strongest_peaks(correlations: _ByLag, periods: _ByCandidate, merits: _ByCandidate) -> None:
    for frame in range(len(correlations)):
        row = correlations[frame]
        weakest = 0
        for lag in range(SHORTEST, LONGEST + 1):
            if row[lag - 1] < row[lag] >= row[lag + 1]:
                shift, strength = refine_peak(float(row[lag - 1]), float(row[lag]), float(row[lag + 1]))
                merit = strength * _MERIT_SHARES[lag - SHORTEST]
                if merit > merits[frame, weakest]:
                    periods[frame, weakest], merits[frame, weakest] = lag + shift, merit
                    weakest = argmin(merits[frame])


def _read(correlations: Singles, lags: Floats) -> Floats:
    """Each row of `correlations` at that row's fractional `lags`, by a parabola."""
    nearest = np.minimum((lags + 0.5).astype(np.int64), LONGEST)
    shift = lags - nearest
    places = nearest + np.arange(0, correlations.size, correlations.shape[1])[:, np.newaxis]
    before, at, after = (correlations.take(places + step) for step in (-1, 0, 1))
    return at + shift * (after - before) / 2 + shift**2 * (before + after - 2 * at) / 2

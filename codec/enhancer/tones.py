"""A guard for tones. The network knows only speech: it would make a tone far louder, and copy it into the top band."""

from typing import Annotated

import numpy as np

from ..arrays import Floats, SingleRows
from ..kernels import Record, local_zeros, routine
from ..kernels.maths import log
from .analysis import Analysis
from .spectra import BINS, HOPS, TINY

_LOBE = 2  # bins to either side of a tone that hold nearly all of it
_NEIGHBOURS = 10  # bins to either side that it must stand out from
_REACH = 7  # bins to either side that the bands' gains would spread it over
_FIRST_HIGH = 15  # under this bin a voice can look like a tone, though not for long
_PEAK_DB, _SURE_PEAK_DB = 25.0, 29.0  # a lobe over its mean neighbour
_LONE_DB, _SURE_LONE_DB = 15.0, 19.0  # a window over what is left without its two highest lobes
_PAIR = 0.1  # the least power of the weaker tone of a pair, as a share of the stronger's
_PURE_DB, _PURE_WINDOWS = 23.0, 40  # so pure for so long is a tone at any frequency
_FIRST_COPIED = 36  # the top band is made of the bins from this one on
_DECIBELS_PER_NEPER = 4.342944819
_LEAST_PEAK = 10 ** (_PEAK_DB / 10)
_RELEASE = 0.5  # per frame; it bridges windows in which coding noise hides the tone


class Tones(Record):
    certainties: Annotated[Floats, BINS]  # that the bin lies at or near a tone; 1 or more is sure
    pure_windows: int  # in a row, up to _PURE_WINDOWS


@routine
def keep_tones(analysis: Analysis, bins: int, tones: Tones, spectra: SingleRows) -> None:
    """Put the decoded tones back in a frame's enhanced `spectra`, and fade their top if they have one.

    The coded band has so many `bins`. One choice serves the whole frame, so that it covers the start of a tone.
    """
    for b in range(BINS):
        tones.certainties[b] = max(tones.certainties[b] - _RELEASE, 0.0)
    powers = local_zeros(BINS, np.float64)
    for h in range(HOPS):
        for b in range(bins):
            cosine, sine = analysis.spectra[0, h, b], analysis.spectra[0, h, BINS + b]
            powers[b] = cosine * cosine + sine * sine
        _mark_peaks(powers, bins, tones)
        _mark_lone_tones(powers, bins, tones)

    top_share = 1.0
    for b in range(_FIRST_COPIED, BINS):
        top_share = min(top_share, max(1.0 - tones.certainties[b], 0.0))
    for h in range(HOPS):
        for b in range(BINS):
            share = min(tones.certainties[b], 1.0)
            spectra[h, b] += share * (analysis.spectra[0, h, b] - spectra[h, b])
            spectra[h, BINS + b] += share * (analysis.spectra[0, h, BINS + b] - spectra[h, BINS + b])
        for b in range(2 * BINS, spectra.shape[1]):
            spectra[h, b] *= top_share


@routine
def _mark_peaks(powers: Floats, bins: int, tones: Tones) -> None:
    """A tone among other sounds claims only the bins round it, so that a voice under it is still enhanced."""
    below = local_zeros(BINS + 1, np.float64)  # by bin, the power of all those under it
    for b in range(bins):
        below[b + 1] = below[b] + powers[b]
    for peak in range(_FIRST_HIGH, bins):
        lobe_end = min(peak + _LOBE + 1, bins)
        end = min(peak + _NEIGHBOURS + 1, bins)
        lobe = below[lobe_end] - below[peak - _LOBE]
        beside = below[peak - _LOBE] - below[peak - _NEIGHBOURS] + (below[end] - below[lobe_end])
        neighbour = beside / (_NEIGHBOURS - _LOBE + end - lobe_end)
        if lobe > _LEAST_PEAK * neighbour:
            certainty = _ramp(_decibels(lobe, neighbour), _PEAK_DB, _SURE_PEAK_DB)
            for b in range(peak - _REACH, min(peak + _REACH + 1, bins)):
                tones.certainties[b] = max(tones.certainties[b], certainty)


@routine
def _mark_lone_tones(powers: Floats, bins: int, tones: Tones) -> None:
    """One or two tones with little else claim every bin."""
    first = second = 0
    for b in range(bins):
        if powers[b] > powers[first]:
            first = b
    second_power = 0.0
    for b in range(bins):
        if abs(b - first) > _LOBE and powers[b] > second_power:
            second = b
            second_power = powers[b]
    whole = rest = 0.0
    for b in range(bins):
        whole += powers[b]
        if abs(b - first) > _LOBE and abs(b - second) > _LOBE:
            rest += powers[b]
    purity = _decibels(whole, rest)
    tones.pure_windows = min(tones.pure_windows + 1, _PURE_WINDOWS) if purity > _PURE_DB else 0
    is_high = first >= _FIRST_HIGH or (second >= _FIRST_HIGH and second_power > _PAIR * powers[first])
    if is_high or tones.pure_windows == _PURE_WINDOWS:
        certainty = _ramp(purity, _LONE_DB, _SURE_LONE_DB)
        for b in range(BINS):
            tones.certainties[b] = max(tones.certainties[b], certainty)


@routine
def _decibels(power: float, reference: float) -> float:
    return _DECIBELS_PER_NEPER * log((power + float(TINY)) / (reference + float(TINY)))


@routine
def _ramp(value: float, low: float, high: float) -> float:
    """It goes past 1, so that a clear tone is still sure in the next frame, whose first window holds its end."""
    return min(max((value - low) / (high - low), 0.0), 1.0 + _RELEASE)

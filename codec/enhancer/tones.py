"""A guard for tones. The network knows only speech: it would make a tone far louder, and copy it into the top band."""

from typing import Annotated

import numpy as np

from ..arrays import Singles
from ..compiling.intrinsics import local_zeros
from ..compiling.jit import fast_routine
from ..compiling.records import Record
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
_RELEASE = 0.5  # per frame; it bridges windows in which coding noise hides the tone


class Tones(Record):
    certainties: Annotated[Singles, BINS]  # that the bin lies at or near a tone; 1 or more is sure
    pure_windows: int  # in a row, up to _PURE_WINDOWS


@fast_routine
def keep_tones(analysis: Analysis, bins: int, tones: Tones, spectra: Singles) -> None:
    """Put the decoded tones back in a frame's enhanced `spectra`, and fade their top if they have one.

    The coded band has so many `bins`. One choice serves the whole frame, so that it covers the start of a tone.
    """
    for b in range(BINS):
        tones.certainties[b] = max(tones.certainties[b] - _RELEASE, 0.0)
    powers = local_zeros(BINS, np.float32)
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
        for b in range(2 * BINS):
            spectra[h, b] += min(tones.certainties[b % BINS], 1.0) * (analysis.spectra[0, h, b] - spectra[h, b])
        for b in range(2 * BINS, spectra.shape[1]):
            spectra[h, b] *= top_share


@fast_routine
def _mark_peaks(powers: Singles, bins: int, tones: Tones) -> None:
    """A tone among other sounds claims only the bins round it, so that a voice under it is still enhanced."""
    for peak in range(_FIRST_HIGH, bins):
        lobe = neighbours = 0.0
        count = 0
        for b in range(peak - _NEIGHBOURS, min(peak + _NEIGHBOURS + 1, bins)):
            if abs(b - peak) <= _LOBE:
                lobe += powers[b]
            else:
                neighbours += powers[b]
                count += 1
        certainty = _ramp(_decibels(lobe, neighbours / count), _PEAK_DB, _SURE_PEAK_DB)
        for b in range(peak - _REACH, min(peak + _REACH + 1, bins)):
            tones.certainties[b] = max(tones.certainties[b], certainty)


@fast_routine
def _mark_lone_tones(powers: Singles, bins: int, tones: Tones) -> None:
    """One or two tones with little else claim every bin."""
    first = second = 0
    for b in range(bins):
        if powers[b] > powers[first]:
            first = b
    second_power = 0.0
    for b in range(bins):
        if abs(b - first) > _LOBE and powers[b] > second_power:
            second, second_power = b, powers[b]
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


@fast_routine
def _decibels(power: float, reference: float) -> float:
    return float(10 * np.log10((power + TINY) / (reference + TINY)))


@fast_routine
def _ramp(value: float, low: float, high: float) -> float:
    """It goes past 1, so that a clear tone is still sure in the next frame, whose first window holds its end."""
    return min(max((value - low) / (high - low), 0.0), 1.0 + _RELEASE)

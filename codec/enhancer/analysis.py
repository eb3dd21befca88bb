"""From decoded frames to the signals that the network may mix, and the features that it chooses by."""

from typing import Annotated

import numpy as np

from ..arrays import Floats, SingleRows, Singles
from ..format.limits import MAX_SIZE
from ..kernels import Record, Records, kernel, local_array, local_zeros, routine, sqrt
from ..kernels.maths import LN_2, PI, cos, floor, log, sin
from ..kernels.vectors import LANES, broadcast, load, store, total
from .periods import COPIES, find_neighbours
from .products import product
from .side_info import FACTS, IS_COMFORT_NOISE, SideInfo
from .spectra import BAND_ROOM, BANDS, BINS, HOPS, SPECTRUM, TINY, WINDOW, Transform, band_products, scale_bands

PAST_FRAMES = 5
"""Frames before the one in hand that the earliest copy can reach."""
FUTURE_FRAMES = 2
"""Frames after it that a file's analysis may use."""
SPAN_FRAMES = PAST_FRAMES + 1 + FUTURE_FRAMES
SIGNALS = COPIES + 2
"""The decoded window, its copies from other periods, and pulses."""
_PER_BAND = 4 + 2 * COPIES
FEATURES = _PER_BAND * BANDS + FACTS + HOPS + 2 * COPIES + 4
_SNR_BANDS = 12
_HIGH_SNR, _TRANSPARENT_SNR = 4.0, 5.0
"""In octaves, over the lowest bands. The enhancer fades out between them. Up to 24 kb/s, few frames get there."""
_QUIETEST = 1e-3  # a bin's power from rounding to 16 bits

ByCopy = Annotated[Floats, HOPS, COPIES]
ByBand = Annotated[Singles, HOPS, BAND_ROOM]


class Analysis(Record):
    """The four windows of one frame."""

    spectra: Annotated[Singles, SIGNALS, HOPS, SPECTRUM]  # all but the first are brought near the first's level
    powers: Annotated[Singles, HOPS, BANDS]  # of the decoded window
    guides: Annotated[Singles, HOPS, 2, WINDOW]  # the excitation and its mean over the periods, at 16 kHz, power 1
    features: Annotated[Singles, HOPS, FEATURES]
    shares: Annotated[Singles, HOPS]  # from 0 to 1: how much of the enhancer's change is taken


@kernel
def analyse_windows(transform: Transform, frames: Records[SideInfo], analysis: Analysis) -> None:
    """Those of `frames[PAST_FRAMES]`. Any frames after it are the known future."""
    shifts = local_array((HOPS, COPIES), np.float64)
    matches = local_array((HOPS, COPIES), np.float64)
    _take_spectra(transform, frames, shifts, matches, analysis)
    powers = local_array((HOPS, BAND_ROOM), np.float32)
    band_products(analysis.spectra[0], analysis.spectra[0], powers)
    for h in range(HOPS):
        analysis.powers[h] = powers[h, :BANDS]
    _describe_windows(frames[PAST_FRAMES], transform.hop, shifts, matches, analysis)
    for signal in range(1, SIGNALS):
        band_products(analysis.spectra[signal], analysis.spectra[signal], powers)
        if signal <= COPIES:
            _describe_copy(signal, powers, analysis)
        _match_levels(signal, powers, analysis)


@routine
def _take_spectra(
    transform: Transform, frames: Records[SideInfo], shifts: ByCopy, matches: ByCopy, analysis: Analysis
) -> None:
    hop = transform.hop
    size = HOPS * hop
    samples = local_array(SPAN_FRAMES * MAX_SIZE, np.int16)
    excitation = local_array(SPAN_FRAMES * MAX_SIZE, np.float32)
    for index in range(len(frames)):
        samples[index * size : (index + 1) * size] = frames[index].samples[:size]
        excitation[index * size : (index + 1) * size] = frames[index].excitation[:size]

    windows = local_array((SIGNALS, HOPS, WINDOW), np.float32)
    for h in range(HOPS):
        start = PAST_FRAMES * size + (h - 1) * hop
        find_neighbours(excitation[: len(frames) * size], start, hop, shifts[h], matches[h])
        periodic = local_zeros(WINDOW, np.float32)
        for signal in range(COPIES + 1):
            first = start + (floor(shifts[h, signal - 1] + 0.5) if signal else 0)
            for t in range(0, 2 * hop, LANES):
                store(windows[signal, h], t, load(samples, first + t))
                store(periodic, t, load(periodic, t) + load(excitation, first + t))
        _make_guides(excitation[start : start + 2 * hop], periodic, analysis.guides[h], windows[SIGNALS - 1, h])

    for signal in range(SIGNALS):
        for h in range(HOPS):
            for t in range(0, 2 * hop, LANES):
                store(
                    windows[signal, h], t, load(windows[signal, h], t) * load(transform.window, t) * broadcast(1 / hop)
                )
        product(windows[signal], 2 * hop, transform.to_spectrum, analysis.spectra[signal])
    for copy in range(COPIES):
        for h in range(HOPS):
            _advance((shifts[h, copy] - floor(shifts[h, copy] + 0.5)) / hop, analysis.spectra[1 + copy, h])


@routine
def _make_guides(own: Singles, periodic: Singles, guides: SingleRows, pulses: Singles) -> None:
    length = len(own)
    own_scale = _to_unit_power(own)
    periodic_scale = _to_unit_power(periodic[:length])
    for t in range(length):  # cubing sharpens each pitch pulse, which makes harmonics all the way up
        value = periodic_scale * periodic[t]
        pulses[t] = 100 * value * value * value
    for t in range(WINDOW):
        nearest = t if length == WINDOW else t >> 1
        guides[0, t] = own_scale * own[nearest]
        guides[1, t] = periodic_scale * periodic[nearest]


@routine
def _to_unit_power(signal: Singles) -> np.float32:
    energies = broadcast(0)
    for t in range(0, len(signal), LANES):
        energies += load(signal, t) * load(signal, t)
    return sqrt(len(signal) / (1 + total(energies)))


@routine
def _advance(hops: float, spectrum: Singles) -> None:
    """Move a window's signal earlier by a fraction of a sample, given as a share of the hop."""
    step = PI * hops
    first_cosines = local_array(LANES, np.float32)
    first_sines = local_array(LANES, np.float32)
    cosine, sine = cos(step / 2), sin(step / 2)
    step_cosine, step_sine = cosine * cosine - sine * sine, 2 * cosine * sine
    for b in range(LANES):
        first_cosines[b], first_sines[b] = cosine, sine
        cosine, sine = cosine * step_cosine - sine * step_sine, sine * step_cosine + cosine * step_sine
    cosines, sines = load(first_cosines, 0), load(first_sines, 0)
    leap_cosine, leap_sine = broadcast(cos(LANES * step)), broadcast(sin(LANES * step))
    for b in range(0, BINS, LANES):
        even, odd = load(spectrum, b), load(spectrum, BINS + b)
        store(spectrum, b, cosines * even + sines * odd)
        store(spectrum, BINS + b, cosines * odd - sines * even)
        cosines, sines = cosines * leap_cosine - sines * leap_sine, sines * leap_cosine + cosines * leap_sine


@routine
def _share(info: SideInfo) -> float:
    """It is 0 for comfort noise, since the network learns to turn down noise that it cannot match."""
    snr = 0.0
    for band in range(_SNR_BANDS):
        snr += float(info.snr[band]) / _SNR_BANDS
    fade = (_TRANSPARENT_SNR - snr) / (_TRANSPARENT_SNR - _HIGH_SNR)
    return (1 - float(info.facts[IS_COMFORT_NOISE])) * min(max(fade, 0.0), 1.0)


@routine
def _describe_windows(info: SideInfo, hop: int, shifts: ByCopy, matches: ByCopy, analysis: Analysis) -> None:
    share = _share(info)
    for h in range(HOPS):
        analysis.shares[h] = share
        _describe_levels(info, analysis.powers[h], analysis.features[h])
        facts = analysis.features[h, _PER_BAND * BANDS :]
        facts[:FACTS] = info.facts
        for index in range(HOPS):
            facts[FACTS + index] = index == h
        for copy in range(COPIES):
            facts[FACTS + HOPS + copy] = 2 * matches[h, copy] - 1
            facts[FACTS + HOPS + COPIES + copy] = shifts[h, copy] / (4 * hop)
        cubes = fourth_powers = broadcast(0)
        for t in range(0, WINDOW, LANES):
            periodic = load(analysis.guides[h, 1], t)
            cubes += periodic * periodic * periodic
            fourth_powers += periodic * periodic * periodic * periodic
        rest = facts[FACTS + HOPS + 2 * COPIES :]
        rest[0] = total(cubes) / WINDOW / 2
        rest[1] = log(float(total(fourth_powers)) / WINDOW + 1) - 1
        rest[2] = log(-shifts[h, 0] / hop)
        rest[3] = 2 * hop < WINDOW


@routine
def _describe_levels(info: SideInfo, powers: Singles, features: Singles) -> None:
    octaves = local_array(BANDS, np.float64)
    for band in range(BANDS):
        octaves[band] = log(float(powers[band]) + _QUIETEST) * (0.5 / LN_2)
    mean = 0.0
    for band in range(BANDS):
        mean += octaves[band] * (1 / BANDS)
    for band in range(BANDS):
        features[band] = (octaves[band] - 3) / 4
        features[BANDS + band] = (octaves[band] - mean) / 2
        features[2 * BANDS + band] = min(max(float(info.envelope[band]) - 3 - octaves[band], -3.0), 3.0)
        features[3 * BANDS + band] = info.snr[band] / 2


@routine
def _describe_copy(signal: int, powers: ByBand, analysis: Analysis) -> None:
    """Per band, how like the window the copy is, and how much louder."""
    overlaps = local_array((HOPS, BAND_ROOM), np.float32)
    band_products(analysis.spectra[0], analysis.spectra[signal], overlaps)
    for h in range(HOPS):
        features = analysis.features[h, (2 + 2 * signal) * BANDS :]
        for band in range(BANDS):
            own, other = analysis.powers[h, band] + TINY, powers[h, band] + TINY
            features[band] = overlaps[h, band] / sqrt(own * other)
            features[BANDS + band] = (other - own) / (other + own)


@routine
def _match_levels(signal: int, powers: ByBand, analysis: Analysis) -> None:
    """Give the pulses the window's own levels, and hold a copy to 3 dB over them."""
    gains = local_array((HOPS, BANDS), np.float32)
    for h in range(HOPS):
        for band in range(BANDS):
            own, other = analysis.powers[h, band], powers[h, band]
            gains[h, band] = sqrt(own / (TINY + (other if signal > COPIES else (own + other) / 2)))
    scale_bands(gains, analysis.spectra[signal], analysis.spectra[signal])

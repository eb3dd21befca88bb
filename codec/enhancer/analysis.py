"""From decoded frames to the signals that the network may mix, and the features that it chooses by."""

from typing import Annotated

import numpy as np

from ..arrays import Singles
from ..compiling.intrinsics import local_zeros
from ..compiling.jit import fast_routine
from ..compiling.records import Record, Records
from .periods import COPIES, find_neighbours
from .side_info import FACTS, IS_COMFORT_NOISE, SideInfo
from .spectra import BANDS, BINS, HOPS, TINY, WINDOW, Transform, band_products, product, scale_bands

PAST_FRAMES = 5
"""Frames before the one in hand that the earliest copy can reach."""
FUTURE_FRAMES = 2
"""Frames after it that a file's analysis may use."""
SIGNALS = COPIES + 2
"""The decoded window, its copies from other periods, and pulses."""
_PER_BAND = 4 + 2 * COPIES
FEATURES = _PER_BAND * BANDS + FACTS + HOPS + 2 * COPIES + 4
_SNR_BANDS = 12
_HIGH_SNR, _TRANSPARENT_SNR = 4.0, 5.0
"""In octaves, over the lowest bands. The enhancer fades out between them. Up to 24 kb/s, few frames get there."""
_QUIETEST = 1e-3  # a bin's power from rounding to 16 bits


class Analysis(Record):
    """The four windows of one frame."""

    spectra: Annotated[Singles, SIGNALS, HOPS, 2 * BINS]  # all but the first are brought near the first's level
    powers: Annotated[Singles, HOPS, BANDS]  # of the decoded window
    guides: Annotated[Singles, HOPS, 2, WINDOW]  # the excitation and its mean over the periods, at 16 kHz, power 1
    features: Annotated[Singles, HOPS, FEATURES]
    shares: Annotated[Singles, HOPS]  # from 0 to 1: how much of the enhancer's change is taken


@fast_routine
def analyse(transform: Transform, frames: Records[SideInfo], analysis: Analysis) -> None:
    """Analyse `frames[PAST_FRAMES]`. Any frames after it are the known future."""
    hop, size = transform.hop, HOPS * transform.hop
    samples, excitation = np.empty(len(frames) * size, np.float32), np.empty(len(frames) * size, np.float32)
    for index in range(len(frames)):
        frame, own_samples, own_excitation = frames[index], samples[index * size :], excitation[index * size :]
        for t in range(size):
            own_samples[t], own_excitation[t] = frame.samples[t], frame.excitation[t]

    shifts, matches = np.empty((HOPS, COPIES), np.float32), np.empty((HOPS, COPIES), np.float32)
    windows = np.empty((SIGNALS * HOPS, 2 * hop), np.float32)
    for h in range(HOPS):
        start = PAST_FRAMES * size + (h - 1) * hop
        find_neighbours(excitation, start, hop, shifts[h], matches[h])
        _cut_windows(samples, excitation, start, shifts[h], h, windows, analysis.guides[h])
    spectra = product(windows, transform.panels[:])
    for copy in range(COPIES):
        for h in range(HOPS):
            _advance((shifts[h, copy] - np.floor(shifts[h, copy] + 0.5)) / hop, spectra[(1 + copy) * HOPS + h])

    powers = band_products(spectra, spectra)
    _describe_window(frames[PAST_FRAMES], hop, powers, shifts, matches, analysis)
    _describe_copies(spectra, powers, analysis)
    _match_levels(powers, spectra, analysis)


@fast_routine
def _cut_windows(
    samples: Singles, excitation: Singles, start: int, shifts: Singles, h: int, windows: Singles, guides: Singles
) -> None:
    length = windows.shape[1]
    own, periodic = excitation[start:], local_zeros(WINDOW, np.float32)
    for signal in range(COPIES + 1):
        first = start + (int(np.floor(shifts[signal - 1] + 0.5)) if signal else 0)
        window, source, source_excitation = windows[signal * HOPS + h], samples[first:], excitation[first:]
        for t in range(length):
            window[t] = source[t]
            periodic[t] += source_excitation[t]
    own_power = periodic_power = np.float32(1)
    for t in range(length):
        own_power += own[t] * own[t]
        periodic_power += periodic[t] * periodic[t]
    own_scale, periodic_scale = np.sqrt(length / own_power), np.sqrt(length / periodic_power)
    for t in range(length):  # cubing sharpens each pitch pulse, which makes harmonics all the way up
        value = periodic_scale * periodic[t]
        windows[(SIGNALS - 1) * HOPS + h, t] = 100 * value * value * value
    for t in range(WINDOW):
        nearest = t if length == WINDOW else t >> 1
        guides[0, t], guides[1, t] = own_scale * own[nearest], periodic_scale * periodic[nearest]


@fast_routine
def _advance(hops: float, spectrum: Singles) -> None:
    """Move a window's signal earlier by a fraction of a sample, given as a share of the hop."""
    step = np.pi * hops
    cosine, sine, step_cosine, step_sine = np.cos(step / 2), np.sin(step / 2), np.cos(step), np.sin(step)
    for b in range(BINS):
        even, odd = spectrum[b], spectrum[BINS + b]
        spectrum[b], spectrum[BINS + b] = cosine * even + sine * odd, cosine * odd - sine * even
        cosine, sine = cosine * step_cosine - sine * step_sine, sine * step_cosine + cosine * step_sine


@fast_routine
def _share(info: SideInfo) -> float:
    """It is 0 for comfort noise, since the network learns to turn down noise that it cannot match."""
    snr = 0.0
    for band in range(_SNR_BANDS):
        snr += info.snr[band] / _SNR_BANDS
    fade = (_TRANSPARENT_SNR - snr) / (_TRANSPARENT_SNR - _HIGH_SNR)
    return (1 - info.facts[IS_COMFORT_NOISE]) * min(max(fade, 0), 1)


@fast_routine
def _describe_window(
    info: SideInfo, hop: int, powers: Singles, shifts: Singles, matches: Singles, analysis: Analysis
) -> None:
    share = _share(info)
    for h in range(HOPS):
        analysis.shares[h] = share
        features, mean = analysis.features[h], 0.0
        for band in range(BANDS):
            features[band] = np.log2(powers[h, band] + _QUIETEST) / 2  # in octaves, for now
            mean += features[band] / BANDS
        for band in range(BANDS):
            level = features[band]
            features[band], features[BANDS + band] = (level - 3) / 4, (level - mean) / 2
            features[2 * BANDS + band] = min(max(info.envelope[band] - 3 - level, -3), 3)
            features[3 * BANDS + band] = info.snr[band] / 2
        facts = features[_PER_BAND * BANDS :]
        for index in range(FACTS):
            facts[index] = info.facts[index]
        for index in range(HOPS):
            facts[FACTS + index] = index == h
        for copy in range(COPIES):
            facts[FACTS + HOPS + copy] = 2 * matches[h, copy] - 1
            facts[FACTS + HOPS + COPIES + copy] = shifts[h, copy] / (4 * hop)
        periodic, skew, kurtosis = analysis.guides[h, 1], np.float32(0), np.float32(0)
        for t in range(WINDOW):
            cube = periodic[t] * periodic[t] * periodic[t]
            skew, kurtosis = skew + cube, kurtosis + cube * periodic[t]
        rest = facts[FACTS + HOPS + 2 * COPIES :]
        rest[0], rest[1] = skew / WINDOW / 2, np.log(kurtosis / WINDOW + 1) - 1
        rest[2], rest[3] = np.log(-shifts[h, 0] / hop), 2 * hop < WINDOW


@fast_routine
def _describe_copies(spectra: Singles, powers: Singles, analysis: Analysis) -> None:
    """Per band, how like the window each copy is, and how much louder."""
    for copy in range(COPIES):
        first = (1 + copy) * HOPS
        overlaps = band_products(spectra[:HOPS], spectra[first : first + HOPS])
        for h in range(HOPS):
            features = analysis.features[h, (4 + 2 * copy) * BANDS :]
            for band in range(BANDS):
                own, other = powers[h, band] + TINY, powers[first + h, band] + TINY
                features[band] = overlaps[h, band] / np.sqrt(own * other)
                features[BANDS + band] = (other - own) / (other + own)


@fast_routine
def _match_levels(powers: Singles, spectra: Singles, analysis: Analysis) -> None:
    """Give the pulses the window's own levels, and hold the copies to 3 dB over them."""
    gains = np.empty((SIGNALS * HOPS, BANDS), np.float32)
    for row in range(SIGNALS * HOPS):
        for band in range(BANDS):
            own, other = powers[row % HOPS, band], powers[row, band]
            is_pulses = row >= (SIGNALS - 1) * HOPS
            gains[row, band] = np.sqrt(own / (TINY + (other if is_pulses else (own + other) / 2)))
            analysis.powers[row % HOPS, band] = own
    scale_bands(gains, spectra)
    for row in range(SIGNALS * HOPS):
        kept = analysis.spectra[row // HOPS, row % HOPS]
        for b in range(2 * BINS):
            kept[b] = spectra[row, b]

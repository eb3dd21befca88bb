"""Finds the spectral peaks that are sinusoids: near a harmonic, and shaped like the window's main lobe."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.fft import fft, ifftshift

from ...arrays import Floats, Integers
from .kaiser import Kaiser

WINDOW_PERIODS = 4.5
PEAK = np.dtype([("frame", np.int64), ("frequency", float), ("amplitude", float), ("phase", float)])
"""A sinusoid in one frame: its frequency in hertz, and the phase of its cosine at the frame's centre."""
Peaks = NDArray[np.void]

# A main lobe as wide as the pitch: the lobes of neighbouring harmonics meet at their first zeros.
_KAISER = Kaiser(reach=WINDOW_PERIODS / 2)
_LOBE_POINTS = np.linspace(-2, 2, 9)  # in bins
_LOBE_TOP = len(_LOBE_POINTS) // 2
_FARTHEST_FROM_HARMONIC = 0.25  # of the pitch
_LEAST_SIMILARITY = 0.85  # the cosine between a peak and the main lobe
_QUIETEST = 1e-6  # −120 dBFS
_REFIT_UP_TO_HARMONICS = (4, 8, 16, 32, np.inf)
_BATCH_SAMPLES = 1 << 18


def find_peaks(samples: Floats, rate: int, hop: int, f0: Floats, lengths: Floats) -> Peaks:
    """The sinusoids of every frame whose `f0` is not 0, sorted by frame and then by frequency.

    Frame i is centred on sample i × `hop`, under a window of `lengths[i]` samples.
    """
    voiced = np.flatnonzero(f0)
    sizes = 2 ** np.ceil(np.log2(2 * lengths[voiced])).astype(int)
    margin = sizes.max(initial=0) + hop
    padded = np.pad(samples, margin)
    found = [np.zeros(0, PEAK)]
    for size, frames in _batches(voiced, sizes):
        segments = sliding_window_view(padded, size)[margin + frames * hop - size // 2]
        peaks = _sinusoids(_spectra(segments, lengths[frames]), size / lengths[frames], f0[frames] * size / rate)
        peaks["frame"] = frames[peaks["frame"]]
        peaks["frequency"] *= rate / size
        found.append(peaks)
    peaks = np.concatenate(found)
    return peaks[np.argsort(peaks["frame"], kind="stable")]


def _batches(frames: Integers, sizes: Integers) -> Iterator[tuple[int, Integers]]:
    """Groups of frames that share a transform size."""
    for size in np.unique(sizes):
        alike = frames[sizes == size]
        for batch in np.array_split(alike, min(len(alike), 1 + len(alike) * size // _BATCH_SAMPLES)):
            yield size, batch


def _spectra(segments: Floats, lengths: Floats) -> NDArray[np.complex128]:
    """Transforms with time 0 at each window's centre, so that the phase is flat across a sinusoid's main lobe."""
    size, lengths = segments.shape[1], lengths[:, np.newaxis]
    windowed = segments * _KAISER.window((np.arange(size) - size // 2) / lengths)
    return fft(ifftshift(windowed, axes=1)) * (2 / lengths)


def _sinusoids(spectra: NDArray[np.complex128], padding: Floats, f0: Floats) -> Peaks:
    """The peaks that pass both tests. Frequencies are in transform points, `padding` of which make a bin."""
    rows, places, heights = _maxima(np.abs(spectra[:, : spectra.shape[1] // 2 + 1]))
    near = _near_harmonic(rows, places, heights, f0)
    rows, places = rows[near], places[near]

    centres, per_bin = places[:, np.newaxis], padding[rows, np.newaxis]
    points = np.rint(centres + _LOBE_POINTS * per_bin).astype(int)
    measured = spectra[rows[:, np.newaxis], points % spectra.shape[1]]
    lobe = _KAISER.lobe((points - centres) / per_bin)
    similarity = np.vecdot(lobe, np.abs(measured)) / (np.linalg.norm(lobe, axis=1) * np.linalg.norm(measured, axis=1))
    # The top of the lobe is what a glide or a neighbour disturbs least.
    phasors = measured[:, _LOBE_TOP] / lobe[:, _LOBE_TOP]

    peaks = np.zeros(len(rows), PEAK)
    peaks["frame"], peaks["frequency"] = rows, places
    peaks["amplitude"], peaks["phase"] = np.abs(phasors), np.angle(phasors)
    return peaks[similarity >= _LEAST_SIMILARITY]


def _maxima(magnitudes: Floats) -> tuple[Integers, Floats, Floats]:
    """The row, place and height of each local maximum. A parabola through three levels places it between points."""
    middle = magnitudes[:, 1:-1]
    rows, columns = np.nonzero((middle > magnitudes[:, :-2]) & (middle >= magnitudes[:, 2:]) & (middle > _QUIETEST))
    below, top, above = (np.log(magnitudes[rows, columns + step] + _QUIETEST**2) for step in range(3))
    curvature = np.maximum(2 * top - below - above, 1e-12)
    return rows, columns + 1 + (above - below) / (2 * curvature), middle[rows, columns]


def _near_harmonic(rows: Integers, places: Floats, heights: Floats, f0: Floats) -> NDArray[np.bool_]:
    """Which peaks lie near a multiple of their row's pitch.

    An error of 1% in the pitch puts harmonic 25 out of reach, so the pitch is fitted again to ever higher peaks.
    """
    for highest in _REFIT_UP_TO_HARMONICS:
        multiples = places / f0[rows]
        numbers = np.rint(multiples)
        near = (numbers >= 1) & (numbers <= highest) & (np.abs(multiples - numbers) <= _FARTHEST_FROM_HARMONIC)
        weights = near * heights * numbers
        numerator, denominator = (np.bincount(rows, weights * factor, len(f0)) for factor in (places, numbers))
        f0 = np.divide(numerator, denominator, out=f0.copy(), where=denominator > 0)
    return near

"""Sinusoids plus noise under a window that follows the pitch, after Yang and Ma. See docs/papers/modification.md."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.fft import ifft

from ... import pitch
from ...arrays import Floats, Integers
from ...pcm.blocks import chunks
from .kaiser import Kaiser
from .partial_peaks import WINDOW_PERIODS, Peaks, find_peaks
from .partial_tracks import number_tracks

_FRAMES_PER_SECOND = 200
_SHORTEST_TRACK = 3  # frames
_CHUNK_FRAMES = 1200
_CONTEXT_FRAMES = 100
# Synthesis keeps the main lobe alone, so its window is one with next to nothing outside it.
_SYNTHESIS_KAISER = Kaiser(reach=4)


@dataclass(frozen=True)
class Partials:
    """The sinusoids of a signal of `length` samples, in frames `hop` samples apart."""

    rate: int
    length: int
    hop: int
    peaks: Peaks
    tracks: Integers
    """For each peak, the number that it shares with the rest of its track."""

    @property
    def times(self) -> Floats:
        """The time of each peak, in seconds."""
        return self.peaks["frame"] * self.hop / self.rate

    def synthesize(self) -> Floats:
        """The sum of the sinusoids, in phase with the signal: what it leaves of the signal is the noise."""
        hop, size = self.hop, 4 * self.hop
        frames = ifft(self._spectra(size), norm="forward").real
        # The inverse transform gives each frame under the window. Its middle half trades that for a triangle.
        offsets = np.arange(-hop, hop, dtype=float)
        taper = (1 - np.abs(offsets) / hop) / _SYNTHESIS_KAISER.window(offsets / size)
        return (frames[:-1, :hop] * taper[hop:] + frames[1:, -hop:] * taper[:hop]).ravel()[: self.length]

    def _spectra(self, size: int) -> np.ndarray:
        """The spectrum of each frame: a main lobe for each sinusoid, turned to its phase."""
        reach = int(_SYNTHESIS_KAISER.reach)
        centres = self.peaks["frequency"][:, np.newaxis] * size / self.rate
        bins = centres.astype(int) + np.arange(1 - reach, 1 + reach)
        phasors = self.peaks["amplitude"] * np.exp(1j * self.peaks["phase"])
        spectra = np.zeros((_frame_count(self.length, self.hop), size), complex)
        lobes = phasors[:, np.newaxis] * _SYNTHESIS_KAISER.lobe(bins - centres)
        np.add.at(spectra, (self.peaks["frame"][:, np.newaxis], bins % size), lobes)
        return spectra


def fit(samples: Floats, rate: int, *, window_seconds: float | None = None) -> Partials:
    """The tracks of checked mono `samples`. `window_seconds` puts a fixed window in place of the adaptive one."""
    hop = _hop(rate)
    f0 = _frame_pitch(samples, rate, hop)
    if window_seconds is None:
        lengths = np.divide(WINDOW_PERIODS * rate, f0, out=np.zeros_like(f0), where=f0 > 0)
    else:
        lengths = np.full_like(f0, window_seconds * rate)
    peaks = find_peaks(samples, rate, hop, f0, lengths)
    tracks = number_tracks(peaks, f0)
    lasting = np.bincount(tracks)[tracks] >= _SHORTEST_TRACK
    return Partials(rate, len(samples), hop, peaks[lasting], tracks[lasting])


def resynthesize(samples: Floats, rate: int) -> Floats:
    """The sinusoids of checked mono `samples`, without the noise."""
    return np.concatenate([np.zeros(0), *(sinusoids for sinusoids, _ in split_blocks([samples], rate))])


def split_blocks(blocks: Iterable[Floats], rate: int) -> Iterator[tuple[Floats, Floats]]:
    """The sinusoids and the residual of a stream, piece by piece. The two sum to the stream."""
    hop = _hop(rate)
    for chunk in chunks(blocks, _CHUNK_FRAMES * hop, _CONTEXT_FRAMES * hop):
        sinusoids = fit(chunk.samples, rate).synthesize()[chunk.own]
        yield sinusoids, chunk.samples[chunk.own] - sinusoids


def _hop(rate: int) -> int:
    return round(rate / _FRAMES_PER_SECOND)


def _frame_count(length: int, hop: int) -> int:
    """Enough frames that every sample lies between two."""
    return -(-length // hop) + 1


def _frame_pitch(samples: Floats, rate: int, hop: int) -> Floats:
    """The pitch at the centre of each frame, and 0 where there is none."""
    centres = np.arange(_frame_count(len(samples), hop)) * hop / rate
    times, f0 = pitch.track(samples, rate)
    voiced = f0 > 0
    if not voiced.any():
        return np.zeros_like(centres)
    return np.where(np.interp(centres, times, voiced) > 0, np.interp(centres, times[voiced], f0[voiced]), 0)

"""Matching pursuit over sinusoids, which takes the atom that stands highest above a mask.

The three models differ in the mask alone: `bmp` has a flat one, `pwmp` the input's global masking threshold, and
`smpg` the threshold in quiet, raised by every atom taken.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import numpy as np
from scipy.fft import next_fast_len
from scipy.signal.windows import hann

from ...arrays import Floats
from ...pcm.samples import regroup
from ..sinusoids import Sinusoids, sum_sinusoids
from . import masking
from .masking import FULL_SCALE_POWER, add_masker

MODELS = ("bmp", "pwmp", "smpg")
DEFAULT_ATOMS = 20

_ATOMS_PER_LINE = 8
_ROUNDING_POWER = 1e-10  # 196 dB below full scale


class Pursuit:
    """One model's dictionary at one sample rate.

    Time counts from the middle of a frame. The window is symmetric about it, so a frequency's cosine and sine are
    orthogonal, and the projection on their plane (the conjugate subspace) is two divisions.
    `peaks_only` departs from the paper, which lets an atom lie on the flank of a spectral peak.
    """

    def __init__(self, model: str, rate: int, peaks_only: bool = False) -> None:
        self._model, self._rate, self._peaks_only = model, rate, peaks_only
        self.hop = hop_length(rate)
        self.size = 2 * next_fast_len(_ATOMS_PER_LINE * self.hop, real=True)
        self.frequencies = masking.line_frequencies(self.size, rate)
        self._barks = masking.bark(self.frequencies)
        self._quiet = masking.threshold_in_quiet(self.frequencies)
        self._window = hann(2 * self.hop, sym=False)
        self._centring = np.exp(2j * np.pi * self.frequencies * self.hop / rate)
        overlaps = self._correlate(np.ones(2 * self.hop)).real / 2
        self._overlaps = np.concatenate([overlaps, overlaps[-2::-1]])

    def first_mask(self, frame: Floats) -> Floats:
        """The mask at each of `frequencies` before any atom is taken."""
        if self._model == "pwmp":
            return masking.global_threshold(frame, self._rate, self._barks, self._quiet)
        return self._quiet.copy() if self._model == "smpg" else np.full_like(self._quiet, _ROUNDING_POWER)

    def fit(self, frame: Floats, time: float, atoms: int, mask: Floats) -> Sinusoids:
        """`atoms` atoms of `frame`, or fewer if the rest is masked. `smpg` raises `mask` in place."""
        correlations = self._correlate(frame)
        lines, cosines, sines = _pursue(
            correlations.real.copy(),
            -correlations.imag,
            self._overlaps,
            mask,
            self._barks,
            self._model == "smpg",
            self._peaks_only,
            atoms,
        )
        return Sinusoids(time, self.frequencies[lines], np.hypot(cosines, sines), np.arctan2(-sines, cosines))

    def _correlate(self, frame: Floats) -> np.ndarray:
        return np.fft.rfft(frame * self._window, self.size) * self._centring


def hop_length(rate: int) -> int:
    """Half a frame, in samples."""
    return round(rate * masking.FRAME_SECONDS / 2)


def analyse(
    model: str, blocks: Iterable[Floats], rate: int, atoms: int | None, peaks_only: bool = False
) -> Iterator[Sinusoids]:
    """The atoms of frames that overlap by half. The first is centred on the first sample."""
    pursuit = Pursuit(model, rate, peaks_only)
    hop, silence = pursuit.hop, [np.zeros(pursuit.hop)]
    halves = (half if len(half) == hop else np.pad(half, (0, hop - len(half))) for half in regroup(blocks, hop))
    for index, pair in enumerate(pairwise(chain(silence, halves, silence))):
        frame = np.concatenate(pair)
        yield pursuit.fit(frame, index * hop / rate, atoms or DEFAULT_ATOMS, pursuit.first_mask(frame))


def synthesise(frames: Iterable[Sinusoids], rate: int) -> Iterator[Floats]:
    """Overlap-add under the window that weighted the error."""
    hop = hop_length(rate)
    window = hann(2 * hop, sym=False)
    waves = (
        window * sum_sinusoids(frame.amplitudes, [frame.phases, 2 * np.pi * frame.frequencies / rate], -hop, 2 * hop)
        for frame in frames
    )
    for earlier, later in pairwise(waves):
        yield earlier[hop:] + later[:hop]


def _pursue(
    with_cosine: Floats,
    with_sine: Floats,
    overlaps: Floats,
    mask: Floats,
    barks: Floats,
    mask_rises: bool,
    peaks_only: bool,
    atoms: int,
) -> tuple[np.ndarray, Floats, Floats]:
    """The line, cosine weight and sine weight of each atom, from the frame's correlations with every line.

    The cosines of lines j and k have the inner product `overlaps[|j − k|] + overlaps[j + k]`, and their sines the
    difference, so the correlations follow the residual with no further transform.
    """
    count = len(mask)
    cosine_scales, sine_scales = np.empty(count), np.zeros(count)
    for line in range(count):
        cosine_scales[line] = 1 / (overlaps[0] + overlaps[2 * line])
        if 0 < line < count - 1:
            sine_scales[line] = 1 / (overlaps[0] - overlaps[2 * line])
    powers, to_power = np.empty(count), FULL_SCALE_POWER / overlaps[0]

    lines, cosines, sines = np.empty(atoms, np.int64), np.empty(atoms), np.empty(atoms)
    for taken in range(atoms):
        for line in range(count):
            energy = with_cosine[line] ** 2 * cosine_scales[line] + with_sine[line] ** 2 * sine_scales[line]
            powers[line] = energy * to_power
        best = _most_audible(powers, mask, peaks_only)
        if best < 0:
            return lines[:taken], cosines[:taken], sines[:taken]
        cosine, sine = with_cosine[best] * cosine_scales[best], with_sine[best] * sine_scales[best]
        lines[taken], cosines[taken], sines[taken] = best, cosine, sine
        for line in range(count):
            near, mirrored = overlaps[abs(line - best)], overlaps[line + best]
            with_cosine[line] -= cosine * (near + mirrored)
            with_sine[line] -= sine * (near - mirrored)
        if mask_rises:
            add_masker(mask, barks, barks[best], powers[best], True)
    return lines, cosines, sines


def _most_audible(powers: Floats, mask: Floats, peaks_only: bool) -> int:
    """The line that stands highest above `mask`, or −1 if none does."""
    best, best_ratio = -1, 1.0
    for line in range(len(powers)):
        if powers[line] > best_ratio * mask[line]:
            if peaks_only and powers[line] < powers[max(line - 1, 0) : line + 2].max():
                continue
            best, best_ratio = line, powers[line] / mask[line]
    return best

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
from .audible_atoms import AtomPicker
from .masking import FULL_SCALE_POWER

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
        self._model, self._rate = model, rate
        self.hop = hop_length(rate)
        self.size = 2 * next_fast_len(_ATOMS_PER_LINE * self.hop, real=True)
        self.frequencies = masking.line_frequencies(self.size, rate)
        self._barks = masking.bark(self.frequencies)
        self._quiet = masking.threshold_in_quiet(self.frequencies)
        self._window = hann(2 * self.hop, sym=False)
        self._centring = np.exp(2j * np.pi * self.frequencies * self.hop / rate)
        overlaps = self._correlate(np.ones(2 * self.hop)).real / 2
        self._picker = AtomPicker(overlaps, self._barks, FULL_SCALE_POWER, model == "smpg", peaks_only)

    def first_mask(self, frame: Floats) -> Floats:
        """The mask at each of `frequencies` before any atom is taken."""
        if self._model == "pwmp":
            return masking.global_threshold(frame, self._rate, self._barks, self._quiet)
        return self._quiet.copy() if self._model == "smpg" else np.full_like(self._quiet, _ROUNDING_POWER)

    def fit(self, frame: Floats, time: float, atoms: int, mask: Floats) -> Sinusoids:
        """`atoms` atoms of `frame`, or fewer if the rest is masked. `smpg` raises `mask` in place."""
        lines, cosines, sines = self._picker.pick(self._correlate(frame), mask, atoms)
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

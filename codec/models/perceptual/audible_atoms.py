"""The inner loop of the perceptual pursuits: take the line that stands highest above the mask, and take it away."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Integers
from ...kernels import inlined, kernel
from .maskers import add_masker

_Pairs = Annotated[Floats, 2, None]
"""A row for cosines, and a row for sines."""


class AtomPicker:
    """For one dictionary, whose lines lie at `barks`.

    The cosines of lines j and k have the inner product `overlaps[|j − k|] + overlaps[j + k]`, and their sines the
    difference, so the correlations follow the residual with no further transform. `overlaps` is given as far as the
    last line, about which it is symmetric.
    """

    def __init__(
        self, overlaps: Floats, barks: Floats, full_scale_power: float, mask_rises: bool, peaks_only: bool
    ) -> None:
        if len(overlaps) != len(barks):
            raise ValueError("every line needs an overlap")
        self._overlaps = np.concatenate([overlaps, overlaps[-2::-1]])
        self._barks = barks
        self._to_power = full_scale_power / overlaps[0]
        self._mask_rises, self._peaks_only = mask_rises, peaks_only
        self._inverse_energies = np.zeros((2, len(barks)))  # the first and last lines have no sine
        self._inverse_energies[0] = 1 / (overlaps[0] + self._overlaps[::2])
        self._inverse_energies[1, 1:-1] = 1 / (overlaps[0] - self._overlaps[2:-2:2])

    def pick(self, spectrum: np.ndarray, mask: Floats, atoms: int) -> tuple[Integers, Floats, Floats]:
        """The line, cosine weight and sine weight of each atom, from a frame's complex correlation with every line."""
        if not len(spectrum) == len(mask) == len(self._barks):
            raise ValueError("the spectrum and the mask need a value for every line")
        lines, weights = np.empty(atoms, np.int64), np.empty((2, atoms))
        taken = _pick_audible_atoms(
            np.array([spectrum.real, -spectrum.imag]),
            self._overlaps,
            self._inverse_energies,
            self._to_power,
            mask,
            self._barks,
            self._mask_rises,
            self._peaks_only,
            np.empty(len(mask)),
            lines,
            weights,
        )
        return lines[:taken], weights[0, :taken], weights[1, :taken]


@kernel
def _pick_audible_atoms(
    correlations: _Pairs,
    overlaps: Floats,
    inverse_energies: _Pairs,
    to_power: float,
    mask: Floats,
    barks: Floats,
    mask_rises: bool,
    peaks_only: bool,
    powers: Floats,
    lines: Integers,
    weights: _Pairs,
) -> int:
    """Fills `lines` and `weights` until the rest is masked, and returns how far. `powers` is scratch space."""
    with_cosine, with_sine = correlations[0], correlations[1]
    for taken in range(len(lines)):
        for line in range(len(powers)):
            x, y = with_cosine[line], with_sine[line]
            powers[line] = (x * x * inverse_energies[0, line] + y * y * inverse_energies[1, line]) * to_power
        best = _most_audible(powers, mask, peaks_only)
        if best < 0:
            return taken
        cosine, sine = with_cosine[best] * inverse_energies[0, best], with_sine[best] * inverse_energies[1, best]
        lines[taken], weights[0, taken], weights[1, taken] = best, cosine, sine
        for line in range(len(powers)):
            near, mirrored = overlaps[abs(line - best)], overlaps[line + best]
            with_cosine[line] -= cosine * (near + mirrored)
            with_sine[line] -= sine * (near - mirrored)
        if mask_rises:
            add_masker(mask, barks, barks[best], powers[best], True)
    return len(lines)


@inlined
def _most_audible(powers: Floats, mask: Floats, peaks_only: bool) -> int:
    """The line that stands highest above `mask`, or −1 if none does."""
    best, best_ratio = -1, 1.0
    for line in range(len(powers)):
        if powers[line] > best_ratio * mask[line]:
            if peaks_only and powers[line] < max(powers[max(line - 1, 0)], powers[min(line + 1, len(powers) - 1)]):
                continue
            best, best_ratio = line, powers[line] / mask[line]
    return best

"""The Kaiser window and the main lobe of its transform, as continuous functions, so that any length will do."""

import numpy as np
from scipy.special import i0

from ...arrays import Floats

_TABLE_POINTS = 4097


class Kaiser:
    """The window whose main lobe reaches `reach` bins to either side. A bin is one cycle per window length."""

    def __init__(self, reach: float) -> None:
        self.reach = reach
        beta = np.pi * np.sqrt(reach**2 - 1)
        steps = np.linspace(0, 1, _TABLE_POINTS)
        self._window = i0(beta * np.sqrt(1 - steps**2)) / i0(beta)
        self._lobe = np.sinc(np.sqrt((reach * steps) ** 2 - (beta / np.pi) ** 2 + 0j)).real / i0(beta)

    def window(self, position: Floats) -> Floats:
        """The window at `position` lengths from its centre: 1 there, and 0 beyond ±1/2."""
        return _look_up(self._window, 2 * position)

    def lobe(self, bins: Floats) -> Floats:
        """The transform of a window of unit length at `bins` from its centre, and 0 outside the main lobe."""
        return _look_up(self._lobe, bins / self.reach)


def _look_up(table: Floats, fraction: Floats) -> Floats:
    index = np.rint(np.abs(fraction) * (_TABLE_POINTS - 1)).astype(np.intp)
    return np.append(table, 0.0).take(index, mode="clip")

"""Maps the output's time to the input's: evenly, but for bursts, which pass at their own speed and so stay crisp."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d

from ...arrays import Floats

# In milliseconds, which are also the steps in which bursts are sought.
_ATTACK = 3
_QUIET_BEFORE = 20
_KEPT = np.array([-8, 12])  # the span around a burst that is not stretched
_RECOVERY = 3  # times the span that is kept
# A burst that rises by the first is stretched like the rest, and one that rises by the second not at all.
_RISES_DB = (9, 15)
_NOISE_FLOOR = 1e-10


def millisecond(rate: int) -> int:
    """The step of the search. Excerpts that start at multiples of it agree on the bursts that they share."""
    return round(rate / 1000)


def input_positions(samples: Floats, rate: int, time: float, even: Floats) -> Floats:
    """Where in `samples` to read, for the output samples that an even stretch by `time` would read at `even`."""
    if time == 1:
        return even
    step = millisecond(rate)
    kept = _KEPT * min(time, 1) ** 0.5
    reach = _RECOVERY * kept / min(time, 1)
    rises = _rises_db(samples, step)
    strongest = rises == maximum_filter1d(rises, 2 * int(reach[1] - reach[0]) + 3)
    positions = even.copy()
    for burst in np.flatnonzero(strongest & (rises > _RISES_DB[0])):
        knots = step * (burst + np.array([reach[0], *kept / time, reach[1]]))
        offsets = step * np.array([0, *kept * (1 - 1 / time), 0]) * np.interp(rises[burst], _RISES_DB, (0, 1))
        near = slice(*np.searchsorted(even, knots[[0, -1]]))
        positions[near] += np.interp(even[near], knots, offsets)
    return positions


def _rises_db(samples: Floats, step: int) -> Floats:
    """How far the attack from each step on stands above the loudest that went just before, such as a pitch pulse."""
    slopes = np.diff(samples, prepend=samples[:1])
    powers = np.pad(slopes**2, (0, -len(slopes) % step + (_ATTACK - 1) * step)).reshape(-1, step).mean(axis=1)
    attacks = 10 * np.log10(sliding_window_view(powers, _ATTACK).mean(axis=1) + _NOISE_FLOOR)
    history = np.pad(attacks, (_QUIET_BEFORE + _ATTACK - 1, 0), constant_values=np.inf)
    rises = attacks - sliding_window_view(history, _QUIET_BEFORE).max(axis=1)[: len(attacks)]
    return np.maximum(rises, 0)

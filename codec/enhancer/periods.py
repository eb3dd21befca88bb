"""Finding the pitch periods next to a window, more finely than the header gives them."""

import numpy as np

from ..arrays import Singles
from ..compiling.intrinsics import local_zeros
from ..compiling.jit import fast_routine
from ..compiling.vectors import LANES, broadcast, load, total
from ..format.limits import MAX_SIZE

COPIES = 4
_MOST_SHIFTS = MAX_SIZE
_LONG_LAG_COST = 0.2  # a multiple of the period must match this much better at the longest lag


@fast_routine
def find_neighbours(excitation: Singles, start: int, hop: int, shifts: Singles, matches: Singles) -> None:
    """Set the shifts, in samples, at which the window at `start` recurs, and the normalised correlation at each.

    They are the two periods before it and the two after. Where the future is not known, earlier ones take its place.
    """
    length, longest = 2 * hop, 4 * hop
    shifts[0], matches[0] = _best_shift(excitation, start, length, -longest, -(hop * 3 // 10), _LONG_LAG_COST / longest)
    period = int(0.5 - shifts[0])
    reach = 2 + period // 12
    earliest, latest = -period, 0
    for copy in range(1, COPIES):
        ahead = copy > 1 and start + latest + period + reach + length < len(excitation)
        guess = latest + period if ahead else earliest - period
        shifts[copy], matches[copy] = _best_shift(excitation, start, length, guess - reach, guess + reach, 0.0)
        nearest = int(np.floor(shifts[copy] + 0.5))
        earliest, latest = min(earliest, nearest), max(latest, nearest)


@fast_routine
def _best_shift(signal: Singles, start: int, length: int, low: int, high: int, cost: float) -> tuple[float, float]:
    window, span, count = signal[start:], signal[start + low - 1 :], high - low + 3
    matches, energies = local_zeros(_MOST_SHIFTS, np.float32), local_zeros(_MOST_SHIFTS, np.float32)
    own = other = 1.0
    for t in range(length):
        own, other = own + np.float64(window[t]) * window[t], other + np.float64(span[t]) * span[t]
    for index in range(count):
        if index:
            entering, leaving = np.float64(span[index + length - 1]), np.float64(span[index - 1])
            other += entering * entering - leaving * leaving
        products = broadcast(0)
        for t in range(0, length, LANES):
            products = products + load(window, t) * load(span, index + t)
        matches[index], energies[index] = total(products), other
    for index in range(count):
        matches[index] /= np.sqrt(np.float32(own) * energies[index])
    best, highest = 1, -2.0
    for index in range(1, count - 1):
        score = matches[index] * (1 - cost * abs(low - 1 + index))
        if score > highest:
            best, highest = index, score
    before, peak, after = matches[best - 1], matches[best], matches[best + 1]
    vertex = (after - before) / (2 * max(2 * peak - before - after, 1e-4))  # of the parabola through the three
    return low - 1 + best + min(max(vertex, -0.49), 0.49), float(peak)

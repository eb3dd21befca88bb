"""Finding the pitch periods next to a window, more finely than the header gives them."""

import numpy as np

from ..arrays import Floats, Singles
from ..format.limits import MAX_SIZE
from ..kernels import local_array, routine, sqrt
from ..kernels.maths import floor
from ..kernels.vectors import LANES, broadcast, load, multiply_add, total

COPIES = 4
_MOST_SHIFTS = MAX_SIZE
_LONG_LAG_COST = 0.2  # a multiple of the period must match this much better at the longest lag


@routine
def find_neighbours(excitation: Singles, start: int, hop: int, shifts: Floats, matches: Floats) -> None:
    """Set the shifts, in samples, at which the window at `start` recurs, and the normalised correlation at each.

    They are the two periods before it and the two after. Where the future is not known, earlier ones take its place.
    """
    length, longest = 2 * hop, 4 * hop
    shift, match = _best_shift(excitation, start, length, -longest, -(hop * 3 // 10), _LONG_LAG_COST / longest)
    shifts[0], matches[0] = shift, match
    period = int(0.5 - shift)
    reach = 2 + period // 12
    earliest = -period
    latest = 0
    for copy in range(1, COPIES):
        ahead = copy > 1 and start + latest + period + reach + length < len(excitation)
        guess = latest + period if ahead else earliest - period
        shift, match = _best_shift(excitation, start, length, guess - reach, guess + reach, 0.0)
        shifts[copy], matches[copy] = shift, match
        nearest = floor(shift + 0.5)
        earliest = min(earliest, nearest)
        latest = max(latest, nearest)


@routine
def _best_shift(signal: Singles, start: int, length: int, low: int, high: int, cost: float) -> tuple[float, float]:
    matches = local_array(_MOST_SHIFTS, np.float32)
    count = high - low + 3
    _match_shifts(signal[start : start + length], signal[start + low - 1 :], matches[:count])
    best = 1
    highest = -2.0
    for index in range(1, count - 1):
        score = float(matches[index]) * (1 - cost * abs(low - 1 + index))
        if score > highest:
            best, highest = index, score
    before, peak, after = float(matches[best - 1]), float(matches[best]), float(matches[best + 1])
    vertex = (after - before) / (2 * max(2 * peak - before - after, 1e-4))  # of the parabola through the three
    return low - 1 + best + min(max(vertex, -0.49), 0.49), peak


@routine
def _match_shifts(window: Singles, span: Singles, matches: Singles) -> None:
    """The normalised correlation of the window with `span` from each of its first samples on."""
    length = len(window)
    energies = local_array(_MOST_SHIFTS, np.float32)
    own = other = 1.0
    for t in range(length):
        own += float(window[t]) * float(window[t])
        other += float(span[t]) * float(span[t])
    for index in range(len(matches)):
        if index:
            entering, leaving = float(span[index + length - 1]), float(span[index - 1])
            other += entering * entering - leaving * leaving
        energies[index] = max(other, 1.0)  # rounding in the running sum must not take it lower
        products = broadcast(0)
        for t in range(0, length, LANES):
            products = multiply_add(load(window, t), load(span, index + t), products)
        matches[index] = total(products)
    for index in range(len(matches)):
        matches[index] /= sqrt(own * energies[index])

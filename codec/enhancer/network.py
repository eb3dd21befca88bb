"""From a frame's features to its controls: a trunk of causal convolutions, and a head that may look ahead."""

from typing import Annotated

import numpy as np

from ..arrays import Singles
from ..compiling.jit import fast_routine
from ..compiling.records import Record
from ..compiling.vectors import LANES, broadcast, load, maximum, store
from .layout import AHEAD, DILATIONS, WIDTH
from .spectra import HOPS, product
from .weights import Weights

HEAD_FRAMES = 2
"""How far behind the trunk a file's head runs."""
LINEAR = -3e38
_KEPT = 2 * max(DILATIONS) + HOPS
_DILATIONS, _AHEAD = np.array(DILATIONS), np.array(AHEAD)


class Trunk(Record):
    levels: Annotated[Singles, len(DILATIONS) + 1, _KEPT, WIDTH]  # each layer's input, then the output; newest last


@fast_routine
def advance_trunk(weights: Weights, features: Singles, trunk: Trunk) -> None:
    state, taps = dense(features, weights.entry[:], 0.0), np.empty((HOPS, 3 * WIDTH), np.float32)
    for layer in range(len(_DILATIONS) + 1):
        level = trunk.levels[layer]
        for row in range(_KEPT):
            copy_row(level[row + HOPS] if row < _KEPT - HOPS else state[row + HOPS - _KEPT], level[row])
        if layer < len(_DILATIONS):
            for h in range(HOPS):
                for tap in range(3):
                    copy_row(level[_KEPT - HOPS + h - (2 - tap) * _DILATIONS[layer]], taps[h, tap * WIDTH :])
            add_rows(dense(taps, weights.trunk[layer], 0.0), state)


@fast_routine
def run_head(weights: Weights, trunk: Trunk, frames_behind: int) -> Singles:
    """The controls of each window of the frame that lies so far behind the newest."""
    outputs, seen = trunk.levels[len(_DILATIONS)], np.empty((HOPS, len(_AHEAD) * WIDTH), np.float32)
    for h in range(HOPS):
        for tap in range(len(_AHEAD)):
            row = _KEPT - (frames_behind + 1) * HOPS + h + _AHEAD[tap]
            copy_row(outputs[min(row, _KEPT - 1)], seen[h, tap * WIDTH :])
    return dense(dense(seen, weights.head[:], 0.0), weights.exit[:], LINEAR)


@fast_routine
def dense(rows: Singles, layer: Singles, least: float) -> Singles:
    """One layer. With a `least` of 0 it ends in a ReLU, and with LINEAR in nothing."""
    result = product(rows, layer)
    for row in range(len(result)):
        for panel in range(len(layer)):
            sums = load(result[row], panel * LANES) + load(layer[panel, rows.shape[1]], 0)
            store(result[row], panel * LANES, maximum(sums, broadcast(least)))
    return result


@fast_routine
def copy_row(source: Singles, target: Singles) -> None:
    for column in range(len(source)):
        target[column] = source[column]


@fast_routine
def add_rows(source: Singles, target: Singles) -> None:
    for row in range(len(source)):
        for column in range(source.shape[1]):
            target[row, column] += source[row, column]

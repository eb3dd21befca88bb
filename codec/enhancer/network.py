"""From a frame's features to its controls: a trunk of causal convolutions, and a head that may look ahead."""

from typing import Annotated

import numpy as np

from ..arrays import SingleRows, Singles
from ..kernels import Record, local_array, routine
from .layout import AHEAD, CONTROL_ROOM, DILATIONS, HEAD_WIDTH, WIDTH
from .products import LINEAR, add_rows, dense
from .spectra import HOPS
from .weights import Weights

HEAD_FRAMES = 2
"""How far behind the trunk a file's head runs."""
_KEPT = 2 * max(DILATIONS) + HOPS
_NEWEST = _KEPT - HOPS

Controls = Annotated[Singles, HOPS, CONTROL_ROOM]


class Trunk(Record):
    levels: Annotated[Singles, len(DILATIONS) + 1, _KEPT, WIDTH]  # each layer's input, then the output; newest last


@routine
def advance_trunk(weights: Weights, features: SingleRows, trunk: Trunk) -> None:
    for layer in range(len(DILATIONS) + 1):
        trunk.levels[layer, :_NEWEST] = trunk.levels[layer, HOPS:]
    dense(features, weights.entry, 0.0, trunk.levels[0, _NEWEST:])
    taps = local_array((HOPS, 3 * WIDTH), np.float32)
    for layer in range(len(DILATIONS)):
        for h in range(HOPS):
            for tap in range(3):
                row = _NEWEST + h - (2 - tap) * DILATIONS[layer]
                taps[h, tap * WIDTH : (tap + 1) * WIDTH] = trunk.levels[layer, row]
        dense(taps, weights.trunk[layer], 0.0, trunk.levels[layer + 1, _NEWEST:])
        add_rows(trunk.levels[layer, _NEWEST:], trunk.levels[layer + 1, _NEWEST:])


@routine
def run_head(weights: Weights, trunk: Trunk, frames_behind: int, controls: Controls) -> None:
    """For each window of the frame that lies so far behind the newest."""
    seen = local_array((HOPS, len(AHEAD) * WIDTH), np.float32)
    for h in range(HOPS):
        for tap in range(len(AHEAD)):
            row = min(_NEWEST - frames_behind * HOPS + h + AHEAD[tap], _KEPT - 1)
            seen[h, tap * WIDTH : (tap + 1) * WIDTH] = trunk.levels[len(DILATIONS), row]
    hidden = local_array((HOPS, HEAD_WIDTH), np.float32)
    dense(seen, weights.head, 0.0, hidden)
    dense(hidden, weights.exit, LINEAR, controls)

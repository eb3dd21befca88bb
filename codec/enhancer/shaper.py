"""Temporal shaping: a small network that sets gains sample by sample, so that the top swells with each pitch pulse."""

import numpy as np

from ..arrays import SingleRows, Singles
from ..kernels import inlined, local_array, routine
from .layout import BLOCK, BLOCKS, SHAPER_BIAS, SHAPER_DILATIONS, SHAPER_SCALE, SHAPER_WIDTH
from .products import LINEAR, Panels, add_rows, dense
from .weights import Weights


@routine
def shape(weights: Weights, window: Singles, guides: SingleRows, controls: Singles, white: Singles) -> None:
    """Replace one window of the whitened mix by what is to be added to it."""
    blocks = local_array((BLOCKS, 3 * BLOCK), np.float32)
    for block in range(BLOCKS):
        for t in range(BLOCK):
            blocks[block, t] = white[block * BLOCK + t]
            blocks[block, BLOCK + t] = guides[0, block * BLOCK + t]
            blocks[block, 2 * BLOCK + t] = guides[1, block * BLOCK + t]

    state = local_array((BLOCKS, SHAPER_WIDTH), np.float32)
    _convolve(blocks, SHAPER_DILATIONS[0], weights.shaper_entry, LINEAR, state)
    for block in range(BLOCKS):
        for unit in range(SHAPER_WIDTH):
            steered = state[block, unit] * (1 + controls[SHAPER_SCALE + unit]) + controls[SHAPER_BIAS + unit]
            state[block, unit] = max(steered, np.float32(0))
    deeper = local_array((BLOCKS, SHAPER_WIDTH), np.float32)
    _convolve(state, SHAPER_DILATIONS[1], weights.shaper_middle, 0.0, deeper)
    add_rows(deeper, state)
    gains = local_array((BLOCKS, 2 * BLOCK), np.float32)
    _convolve(state, SHAPER_DILATIONS[2], weights.shaper_exit, LINEAR, gains)

    for block in range(BLOCKS):
        for t in range(BLOCK):
            at = block * BLOCK + t
            white[at] = gains[block, t] * white[at] + gains[block, BLOCK + t] * guides[1, at] * window[at]


@inlined
def _convolve(blocks: SingleRows, away: int, layer: Panels, least: float, result: SingleRows) -> None:
    """The layer sees each block between those `away` before and after it. Past the window's ends there are zeros."""
    width = blocks.shape[1]
    taps = local_array((BLOCKS, 3 * SHAPER_WIDTH), np.float32)
    for block in range(BLOCKS):
        for tap in range(3):
            neighbour = block + (tap - 1) * away
            if 0 <= neighbour < BLOCKS:
                taps[block, tap * width : (tap + 1) * width] = blocks[neighbour]
            else:
                taps[block, tap * width : (tap + 1) * width] = 0
    dense(taps, layer, least, result)

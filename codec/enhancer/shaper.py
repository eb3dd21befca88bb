"""Temporal shaping: a small network that sets gains sample by sample, so that the top swells with each pitch pulse."""

import numpy as np

from ..arrays import Singles
from ..compiling.jit import fast_routine
from .analysis import Analysis
from .layout import BLOCK, BLOCKS, SHAPER_BIAS, SHAPER_DILATIONS, SHAPER_SCALE, SHAPER_WIDTH
from .network import LINEAR, add_rows, copy_row, dense
from .spectra import HOPS, WINDOW, sine_window
from .weights import Weights

_WINDOW = sine_window(WINDOW)


@fast_routine
def shape(weights: Weights, analysis: Analysis, controls: Singles, white: Singles) -> None:
    """Replace each window of the whitened mix by what is to be added to it."""
    blocks = np.empty((HOPS * BLOCKS, 3 * BLOCK), np.float32)
    for row in range(HOPS * BLOCKS):
        h, start = row // BLOCKS, row % BLOCKS * BLOCK
        for t in range(BLOCK):
            blocks[row, t] = white[h, start + t]
            blocks[row, BLOCK + t] = analysis.guides[h, 0, start + t]
            blocks[row, 2 * BLOCK + t] = analysis.guides[h, 1, start + t]

    state = dense(_with_neighbours(blocks, SHAPER_DILATIONS[0]), weights.shaper_entry[:], LINEAR)
    for row in range(HOPS * BLOCKS):
        scales, biases = controls[row // BLOCKS, SHAPER_SCALE:], controls[row // BLOCKS, SHAPER_BIAS:]
        for unit in range(SHAPER_WIDTH):
            state[row, unit] = max(state[row, unit] + state[row, unit] * scales[unit] + biases[unit], np.float32(0))
    add_rows(dense(_with_neighbours(state, SHAPER_DILATIONS[1]), weights.shaper_middle[:], 0.0), state)
    gains = dense(_with_neighbours(state, SHAPER_DILATIONS[2]), weights.shaper_exit[:], LINEAR)

    for row in range(HOPS * BLOCKS):
        h, start = row // BLOCKS, row % BLOCKS * BLOCK
        for t in range(BLOCK):
            periodic = analysis.guides[h, 1, start + t] * _WINDOW[start + t]
            white[h, start + t] = gains[row, t] * white[h, start + t] + gains[row, BLOCK + t] * periodic


@fast_routine
def _with_neighbours(blocks: Singles, away: int) -> Singles:
    """Each block between those `away` before and after it. Past the ends of its window there are zeros."""
    width = blocks.shape[1]
    taps = np.zeros((len(blocks), 3 * width), np.float32)
    for row in range(len(blocks)):
        for tap in range(3):
            if 0 <= row % BLOCKS + (tap - 1) * away < BLOCKS:
                copy_row(blocks[row + (tap - 1) * away], taps[row, tap * width :])
    return taps

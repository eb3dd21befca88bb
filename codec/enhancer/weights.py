"""The trained weights. Their file is bare little-endian 16-bit floats, so loading it can run no code.

It holds the layers of `layout.LAYERS` in turn: for each, a row of weights for every input, then a row of biases.
"""

from functools import cache
from pathlib import Path
from typing import Annotated

import numpy as np

from ..arrays import Singles
from ..compiling.records import Record, fill
from ..compiling.vectors import LANES
from .analysis import FEATURES
from .layout import AHEAD, BLOCK, CONTROLS, DILATIONS, ENDS, HEAD_WIDTH, LAYERS, SHAPER_WIDTH, WIDTH
from .spectra import in_panels

PATH = Path(__file__).with_name("weights.f16")


class Weights(Record):
    """For files or for calls. Each layer is `in_panels`, with a row for every input and then its biases."""

    entry: Annotated[Singles, WIDTH // LANES, FEATURES + 1, LANES]
    trunk: Annotated[Singles, len(DILATIONS), WIDTH // LANES, 3 * WIDTH + 1, LANES]
    head: Annotated[Singles, HEAD_WIDTH // LANES, len(AHEAD) * WIDTH + 1, LANES]
    exit: Annotated[Singles, -(-CONTROLS // LANES), HEAD_WIDTH + 1, LANES]
    shaper_entry: Annotated[Singles, SHAPER_WIDTH // LANES, 3 * 3 * BLOCK + 1, LANES]
    shaper_middle: Annotated[Singles, SHAPER_WIDTH // LANES, 3 * SHAPER_WIDTH + 1, LANES]
    shaper_exit: Annotated[Singles, 2 * BLOCK // LANES, 3 * SHAPER_WIDTH + 1, LANES]


def read_layers(path: Path = PATH) -> dict[str, Singles]:
    values, layers = np.fromfile(path, "<f2").astype(np.float32), {}
    for name, (inputs, outputs) in LAYERS.items():
        layer, values = np.split(values, [(inputs + 1) * outputs])
        layers[name] = layer.reshape(inputs + 1, outputs)
    return layers


@cache
def load_weights(is_live: bool) -> Weights:
    layers, weights = {name: in_panels(layer) for name, layer in read_layers().items()}, Weights.new()
    fill(weights, {name: layers[f"{'live' if is_live else 'file'}.{name}"] for name in ENDS})
    fill(weights, {"trunk": np.array([layers[f"trunk.{index}"] for index in range(len(DILATIONS))])})
    fill(weights, {f"shaper_{name}": layers[f"shaper.{i}"] for i, name in enumerate(("entry", "middle", "exit"))})
    return weights

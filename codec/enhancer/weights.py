"""The trained weights. Their file is bare little-endian 16-bit floats, so loading it can run no code.

It holds the layers of `layout.LAYERS` in turn: for each, a row of weights for every input, then a row of biases.
"""

from pathlib import Path
from typing import Annotated

from ..arrays import Singles
from ..kernels import Record, inlined, routine
from ..kernels.vectors import LANES
from .analysis import FEATURES
from .layout import AHEAD, BLOCK, CONTROL_ROOM, CONTROLS, DILATIONS, ENDS, HEAD_WIDTH, LAYERS, SHAPER_WIDTH, WIDTH
from .products import Panels

PATH = Path(__file__).with_name("weights.f16")
_FILE_BYTES = 2 * sum((inputs + 1) * outputs for inputs, outputs in LAYERS.values())
_ENDS_BYTES = 2 * sum((inputs + 1) * outputs for inputs, outputs in ENDS.values())
_NOT_FINITE = 0x7C  # in the high byte


class Weights(Record):
    """For files or for calls. Each layer is in panels, with a row for every input and then its biases."""

    entry: Annotated[Singles, WIDTH // LANES, FEATURES + 1, LANES]
    trunk: Annotated[Singles, len(DILATIONS), WIDTH // LANES, 3 * WIDTH + 1, LANES]
    head: Annotated[Singles, HEAD_WIDTH // LANES, len(AHEAD) * WIDTH + 1, LANES]
    exit: Annotated[Singles, CONTROL_ROOM // LANES, HEAD_WIDTH + 1, LANES]
    shaper_entry: Annotated[Singles, SHAPER_WIDTH // LANES, 3 * 3 * BLOCK + 1, LANES]
    shaper_middle: Annotated[Singles, SHAPER_WIDTH // LANES, 3 * SHAPER_WIDTH + 1, LANES]
    shaper_exit: Annotated[Singles, 2 * BLOCK // LANES, 3 * SHAPER_WIDTH + 1, LANES]


@routine
def are_weights(data: bytes) -> bool:
    if len(data) != _FILE_BYTES:
        return False
    faults = 0
    for position in range(1, _FILE_BYTES, 2):
        faults += data[position] & _NOT_FINITE == _NOT_FINITE
    return faults == 0


@routine
def read_weights(data: bytes, is_live: bool, weights: Weights) -> None:
    position = _read_layer(data, _ENDS_BYTES if is_live else 0, WIDTH, weights.entry)
    position = _read_layer(data, position, HEAD_WIDTH, weights.head)
    _read_layer(data, position, CONTROLS, weights.exit)
    position = 2 * _ENDS_BYTES
    for layer in range(len(DILATIONS)):
        position = _read_layer(data, position, WIDTH, weights.trunk[layer])
    position = _read_layer(data, position, SHAPER_WIDTH, weights.shaper_entry)
    position = _read_layer(data, position, SHAPER_WIDTH, weights.shaper_middle)
    _read_layer(data, position, 2 * BLOCK, weights.shaper_exit)


@routine
def _read_layer(data: bytes, position: int, outputs: int, layer: Panels) -> int:
    """Return the position after it."""
    for row in range(layer.shape[1]):
        for column in range(outputs):
            layer[column // LANES, row, column % LANES] = _half_float(data[position] | data[position + 1] << 8)
            position += 2
    return position


@inlined
def _half_float(bits: int) -> float:
    exponent = bits >> 10 & 31
    size = (1024 + (bits & 1023)) << (exponent - 1) if exponent else bits & 1023
    return (-size if bits >> 15 else size) / (1 << 24)

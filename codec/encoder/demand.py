"""What a frame needs: its bits at each depth, where depth is how far the error lies under the frame's level."""

import numpy as np

from ..arrays import Integers, Record, record_type
from ..compiling.jit import routine
from ..format.fixed_point import OCTAVE, clamp
from ..format.frame import VOICED
from ..format.gain import UNIT_LEVEL, log_level
from ..format.refinement import allowance_at

DEPTHS = 56
DEPTH_STEP = OCTAVE // 4
SHALLOWEST = -3 * OCTAVE
_FAINTEST_NOISE = 6 * OCTAVE
"""A quarter of the last bit of a sample: no frame needs to go deeper."""

NEED = record_type(
    ("level",),
    ("leniency",),  # noise that the frame can take beyond what its level gives it
    ("bits", "i8", DEPTHS),
)


@routine
def need_exactly(bits: int, need: Record) -> None:
    need.level = need.leniency = 0
    for step in range(DEPTHS):
        need.bits[step] = bits


@routine
def foresee_need(band: Record, search: Record, work: Record, need: Record) -> None:
    """Estimate the need from the header alone, as if the frame were noise with its envelope."""
    saving = search.voiced_saving if work.frame.kind == VOICED else search.unvoiced_saving
    heights = np.empty(band.samples, np.int64)
    for b in range(band.samples):
        heights[b] = work.context.spectrum[b] - allowance_at(band, work.context.spectrum, b) - saving
    _start_need(band, search, work, heights, need)


@routine
def measure_need(band: Record, search: Record, work: Record, trim: int, layer_height: int, need: Record) -> None:
    """The need of a frame whose atoms are known. Half of a layer is wanted at `layer_height` over the noise."""
    frame, heights = work.frame, np.empty(band.samples, np.int64)
    for b in range(band.samples):
        heights[b] = work.remainder.spread[b] + trim - work.remainder.allowance[b] - UNIT_LEVEL
    _start_need(band, search, work, heights, need)
    span = search.cut_layer_span
    for layer in range(frame.layers):
        bits = frame.layer_bits[layer] - (frame.layer_bits[layer - 1] if layer else frame.header_bits)
        height = band.top_amplitude - OCTAVE * layer - UNIT_LEVEL + SHALLOWEST - layer_height + span // 2
        for step in range(DEPTHS):
            need.bits[step] += bits * clamp(height + step * DEPTH_STEP, 0, span) // span


@routine
def _start_need(band: Record, search: Record, work: Record, heights: Integers, need: Record) -> None:
    """The header, and the bits that bring each bin down from its height over the frame's level."""
    frame, spectrum = work.frame, work.context.spectrum
    flatness = bass = 0
    for b in range(band.samples):
        flatness += spectrum[b]
        bass += spectrum[b] if b < 32 else 0
    need.level = log_level(frame.level)
    need.leniency = (search.flatness_q8 * flatness // band.samples + search.bass_q8 * bass // 32) >> 8
    need.leniency += 0 if frame.kind == VOICED else search.unvoiced_noise
    counts, sums = np.zeros(DEPTHS + 1, np.int64), np.zeros(DEPTHS + 1, np.int64)
    for height in heights:
        first = clamp((-height - SHALLOWEST) // DEPTH_STEP + 1, 0, DEPTHS)
        counts[first] += 1
        sums[first] += height
    count = total = bits = 0
    for step in range(DEPTHS):
        count, total, depth = count + counts[step], total + sums[step], SHALLOWEST + step * DEPTH_STEP
        if depth <= need.level - _FAINTEST_NOISE:
            bits = (total + count * depth) // band.bit_drop
        need.bits[step] = (frame.header_bits + 10) // 8 * 8 + bits

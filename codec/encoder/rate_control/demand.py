"""A frame's rate-distortion curve: the bits that it takes to reach each SNR."""

from typing import Annotated

import numpy as np

from ...arrays import Int32s
from ...format.band import Band
from ...format.envelope import Envelope
from ...format.fixed_point import OCTAVE, clamp
from ...format.frame import Frame
from ...format.gain import UNIT_LEVEL, log_level
from ...format.header import VOICED, FrameHeader
from ...format.limits import MAX_SIZE
from ...format.refinement import allowance_at
from ...kernels import Record, inlined, local_array, local_zeros, routine
from ..config.tuning import Tuning
from ..high_voice import extra_snr

SNR_STEPS = 56
SNR_STEP = OCTAVE // 4
LOWEST_SNR = -3 * OCTAVE
HIGHEST_SNR = LOWEST_SNR + SNR_STEPS * SNR_STEP
_FAINTEST_NOISE = 6 * OCTAVE
"""A quarter of the last bit of a sample: no frame needs less noise."""
_BASS_BINS = 32
_CLOSING_BITS = 3  # that the range coder needs after the header
_CLASSES = SNR_STEPS + 1


class Demand(Record):
    """What a frame asks for, and what it is given. An SNR is the logarithm of the frame's level over its noise."""

    level: int  # a logarithm
    leniency: int  # a logarithm: noise that the frame can take beyond what its level gives it
    bits: Annotated[Int32s, SNR_STEPS]  # at each step from LOWEST_SNR up
    snr: int  # allocated
    length: int  # allocated, in bytes


@inlined
def bits_at(demand: Demand, snr: int) -> int:
    above_lowest = clamp(snr - LOWEST_SNR, 0, (SNR_STEPS - 1) * SNR_STEP)
    step, part = above_lowest // SNR_STEP, above_lowest % SNR_STEP
    below, above = demand.bits[step], demand.bits[min(step + 1, SNR_STEPS - 1)]
    return below + (above - below) * part // SNR_STEP


@routine
def demand_exactly(bits: int, demand: Demand) -> None:
    demand.level = demand.leniency = 0
    for step in range(SNR_STEPS):
        demand.bits[step] = bits


@routine
def estimate_demand(
    band: Band, tuning: Tuning, header: FrameHeader, envelope: Envelope, period_q3: int, demand: Demand
) -> None:
    """From the header alone, as if the frame were noise with its envelope."""
    saving = tuning.voiced_saving if header.kind == VOICED else tuning.unvoiced_saving
    heights = local_array(MAX_SIZE, np.int32)
    for b in range(band.samples):
        heights[b] = envelope.spectrum[b] - allowance_at(band, envelope.spectrum[b], b) - saving
    _weigh_frame(band, tuning, header, envelope, period_q3, demand)
    _fill_water(band, header, heights, demand)


@routine
def measure_demand(
    band: Band, tuning: Tuning, frame: Frame, period_q3: int, trim: int, layer_height: int, demand: Demand
) -> None:
    """Of a frame whose atoms are known. Half of a layer is wanted at `layer_height` over the noise."""
    layer_bits = frame.atoms.layer_bits
    span = tuning.cut_layer_span
    heights = local_array(MAX_SIZE, np.int32)
    for b in range(band.samples):
        heights[b] = frame.remainder.spread[b] + trim - frame.remainder.allowance[b] - UNIT_LEVEL
    _weigh_frame(band, tuning, frame.header, frame.envelope, period_q3, demand)
    _fill_water(band, frame.header, heights, demand)
    for layer in range(frame.atoms.layers):
        bits = layer_bits[layer] - (layer_bits[layer - 1] if layer else frame.header.bits)
        height = band.top_amplitude - OCTAVE * layer - UNIT_LEVEL + LOWEST_SNR - layer_height + span // 2
        for step in range(SNR_STEPS):
            demand.bits[step] += int(bits * clamp(height + step * SNR_STEP, 0, span) / span)


@routine
def _weigh_frame(
    band: Band, tuning: Tuning, header: FrameHeader, envelope: Envelope, period_q3: int, demand: Demand
) -> None:
    """Set its level and its leniency."""
    flatness = bass = 0
    for b in range(band.samples):
        flatness += envelope.spectrum[b]
        bass += envelope.spectrum[b] if b < _BASS_BINS else 0
    demand.level = log_level(header.level)
    demand.leniency = (tuning.flatness_q8 * flatness // band.samples + tuning.bass_q8 * bass // _BASS_BINS) >> 8
    demand.leniency += 0 if header.kind == VOICED else tuning.unvoiced_noise
    demand.leniency -= extra_snr(band, tuning, period_q3)


@routine
def _fill_water(band: Band, header: FrameHeader, heights: Int32s, demand: Demand) -> None:
    """Reverse water-filling: the header, and the bits that bring each bin down from its height over the level."""
    counts = local_zeros(_CLASSES, np.int64)
    sums = local_zeros(_CLASSES, np.int64)
    for b in range(band.samples):
        first = clamp((-heights[b] - LOWEST_SNR) // SNR_STEP + 1, 0, SNR_STEPS)
        counts[first] += 1
        sums[first] += heights[b]
    count = total = bits = 0
    for step in range(SNR_STEPS):
        count += counts[step]
        total += sums[step]
        snr = LOWEST_SNR + step * SNR_STEP
        if snr <= demand.level - _FAINTEST_NOISE:
            bits = (total + count * snr) // band.bit_drop
        demand.bits[step] = (header.bits + _CLOSING_BITS + 7) // 8 * 8 + bits

"""How well every atom of the dictionary matches the residual, all at once.

These figures only make the pursuit's shortlist, so they may be a little off: each atom is checked before it is taken.
"""

from typing import Annotated

import numpy as np

from ..arrays import Integers, Singles
from ..compiling.intrinsics import local_array
from ..compiling.jit import inlined, routine
from ..compiling.records import Record
from ..compiling.vectors import LANES, Vector, broadcast, load, store, total
from ..format.atoms import MAX_STRIKES, angle_step, list_strikes, onset_count
from ..format.band import DECAY, FORM, LONG, TRAIN, Band
from ..format.fixed_point import COSINE_Q14, TURN
from ..format.header import FrameHeader, period_q3
from ..format.limits import FAMILIES, MAX_FREQUENCIES, MAX_ONSETS, MAX_SIZE, STEEPEST_GLIDE
from .config import RING_VECTORS, RINGING_TOGETHER, WARPED_POINTS, Config

_BEFORE = MAX_SIZE // 2 + 2
"""The row of `ringing` that holds time 0. Earlier rows serve strikes that fall before the frame."""


class Correlator(Record):
    glide: int  # the frame's, counted from 0
    onsets: Annotated[Integers, FAMILIES]  # how many each family has in this frame
    strike_counts: Annotated[Integers, FAMILIES, MAX_ONSETS]
    strikes_q3: Annotated[Integers, FAMILIES, MAX_ONSETS, MAX_STRIKES]  # their times
    earliest: Annotated[Integers, RING_VECTORS]  # by vector of rings: its earliest strike's sample, 0 or less
    # The inverse of an atom's energy is close to the product of a part for its onset and a part for its frequency.
    onset_scales: Annotated[Singles, FAMILIES, MAX_ONSETS]
    frequency_scales: Annotated[Singles, FAMILIES, MAX_FREQUENCIES]  # 0 past the family's last
    ringing: Annotated[Singles, RINGING_TOGETHER, _BEFORE + MAX_SIZE + 2, LANES]  # by sample: the resonators' outputs
    powers: Annotated[Singles, FAMILIES, MAX_ONSETS, MAX_FREQUENCIES + LANES]  # the energy that each atom could remove


@routine
def lay_out(band: Band, config: Config, header: FrameHeader, correlator: Correlator) -> None:
    """Work out what the frame's period and glide make of the dictionary."""
    correlator.glide = header.glide + STEEPEST_GLIDE
    for vector in range(RING_VECTORS):
        correlator.earliest[vector] = 0
    for family in range(FAMILIES):
        correlator.onsets[family] = onset_count(band, header, family) * (config.families >> family & 1)
        for frequency in range(MAX_FREQUENCIES):
            correlator.frequency_scales[family, frequency] = frequency < config.frequencies[family]
        if band.families[family, FORM] == LONG:
            correlator.onset_scales[family, 0] = 2 / band.samples
        elif correlator.onsets[family]:
            _lay_out_strikes(band, config, header, family, correlator)


@routine
def _lay_out_strikes(band: Band, config: Config, header: FrameHeader, family: int, correlator: Correlator) -> None:
    size, decay, fading, earliest = band.samples, band.families[family, DECAY] / (1 << 15), config.fading[family], 0
    for onset in range(correlator.onsets[family]):
        strikes_q3 = correlator.strikes_q3[family, onset]
        count = correlator.strike_counts[family, onset] = list_strikes(band, header, family, onset, strikes_q3)
        energy = 0.0
        for strike in range(count):
            start = (strikes_q3[strike] + 7) >> 3
            first, last = fading[max(-start, 0)], fading[size - start]
            energy, earliest = energy + first * first - last * last, min(earliest, start)
        correlator.onset_scales[family, onset] = 2 * (1 - decay * decay) / energy
    for frequency in range(0, config.frequencies[family], LANES):
        vector = config.first_vectors[family] + frequency // LANES
        correlator.earliest[vector] = min(correlator.earliest[vector], earliest)
    if band.families[family, FORM] == TRAIN:  # its strikes add up on a harmonic, and cancel between
        period = period_q3(band, header)
        echo = fading[period >> 3] * (1 - period / (8 * size))
        scale = 1 / (1 - echo * echo)
        for frequency in range(config.frequencies[family]):
            agreement = COSINE_Q14[(angle_step(band, family, frequency) * period >> 3) % TURN] / (1 << 14)
            correlator.frequency_scales[family, frequency] = (1 + echo * (echo - 2 * agreement)) * scale


@routine
def correlate(band: Band, config: Config, residual: Singles, correlator: Correlator) -> None:
    """`residual` has a vector of zeros after it."""
    for group in range(0, config.ring_vectors, RINGING_TOGETHER):  # each is used up while it is in the cache
        _ring_backward(band, config, residual, group, correlator)
        for family in range(FAMILIES):
            for vector in range(group, group + RINGING_TOGETHER * (band.families[family, FORM] != LONG)):
                if 0 <= (vector - config.first_vectors[family]) * LANES < config.frequencies[family]:
                    _match_strikes(config, family, vector, correlator)
    for family in range(FAMILIES):
        if band.families[family, FORM] == LONG and correlator.onsets[family]:
            _match_long(config, residual, family, correlator)


@routine
def _ring_backward(band: Band, config: Config, residual: Singles, vector: int, correlator: Correlator) -> None:
    """Run the residual backward through resonators: one pass gives the match of a strike at any time.

    Three vectors of them go together, so that none waits for its own last result.
    """
    feedback, earliest = config.resonators[vector:], correlator.earliest[vector:]
    low = low_later = middle = middle_later = high = high_later = broadcast(0)
    for t in range(band.samples + 1, min(earliest[0], earliest[1], earliest[2]) - 1, -1):
        sample = broadcast(residual[t if t >= 0 else band.samples])
        low, low_later = _resonate(feedback[0], sample, low, low_later), low
        middle, middle_later = _resonate(feedback[1], sample, middle, middle_later), middle
        high, high_later = _resonate(feedback[2], sample, high, high_later), high
        store(correlator.ringing[0, _BEFORE + t], 0, low)
        store(correlator.ringing[1, _BEFORE + t], 0, middle)
        store(correlator.ringing[2, _BEFORE + t], 0, high)


@inlined
def _resonate(feedback: Singles, sample: Vector, last: Vector, before_last: Vector) -> Vector:
    return (sample + load(feedback[1], 0) * before_last) + load(feedback[0], 0) * last


@routine
def _match_strikes(config: Config, family: int, vector: int, correlator: Correlator) -> None:
    first = (vector - config.first_vectors[family]) * LANES
    ringing, scales = correlator.ringing[vector % RINGING_TOGETHER], load(correlator.frequency_scales[family], first)
    for onset in range(correlator.onsets[family]):
        real = imaginary = broadcast(0)
        for strike in range(correlator.strike_counts[family, onset]):
            time_q3 = correlator.strikes_q3[family, onset, strike]
            start = (time_q3 + 7) >> 3
            taps = config.strike_taps[vector, 8 * start - time_q3]
            now, later = load(ringing[_BEFORE + start], 0), load(ringing[_BEFORE + start + 1], 0)
            real = real + (load(taps[0], 0) * now + load(taps[1], 0) * later)
            imaginary = imaginary + (load(taps[2], 0) * now + load(taps[3], 0) * later)
        scale = scales * broadcast(correlator.onset_scales[family, onset])
        store(correlator.powers[family, onset], first, (real * real + imaginary * imaginary) * scale)


@routine
def _match_long(config: Config, residual: Singles, family: int, correlator: Correlator) -> None:
    """On an even grid of warped time, long atoms are plain sinusoids."""
    warped, glide, middle = local_array(WARPED_POINTS, np.float32), correlator.glide, WARPED_POINTS // 2
    for point in range(WARPED_POINTS):
        samples = load(residual, config.warp_starts[glide, point])
        warped[point] = total(samples * load(config.warp_taps[glide, point], 0))
    even, odd = local_array(WARPED_POINTS, np.float32), local_array(WARPED_POINTS, np.float32)
    for point in range(middle):
        after, before = warped[middle + point], warped[middle - 1 - point]
        even[point], odd[point] = after + before, after - before
    for vector in range(config.frequencies[family] // LANES):
        real = imaginary = broadcast(0)
        for point in range(middle):
            real = real + broadcast(even[point]) * load(config.long_waves[vector, point, 0], 0)
            imaginary = imaginary + broadcast(odd[point]) * load(config.long_waves[vector, point, 1], 0)
        scale = broadcast(correlator.onset_scales[family, 0])
        store(correlator.powers[family, 0], vector * LANES, (real * real + imaginary * imaginary) * scale)

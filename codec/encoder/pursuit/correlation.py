"""How well every atom of the dictionary matches the residual, all at once.

These figures only make the pursuit's shortlist, so they may be a little off: each atom is checked before it is taken.
"""

from typing import Annotated

import numpy as np

from ...arrays import Integers, Singles
from ...format.atoms import MAX_STRIKES, angle_step, list_strikes, onset_count
from ...format.band import DECAY, FORM, FREQUENCIES, HOP, LONG, STRUCK, TRAIN, Band
from ...format.fixed_point import COSINE_Q14, TURN
from ...format.header import FrameHeader, period_q3
from ...format.limits import FAMILIES, MAX_FREQUENCIES, MAX_ONSETS, MAX_SIZE, STEEPEST_GLIDE
from ...kernels import Record, inlined, local_array, routine
from ...kernels.vectors import LANES, Vector, broadcast, load, store, total
from ..config.effort import Effort
from ..config.pursuit_tables import RING_VECTORS, RINGING_TOGETHER, WARPED_POINTS, PursuitTables

_BEFORE = MAX_SIZE // 2 + 2
"""The row of `ringing` that holds time 0. Earlier rows serve strikes that fall before the frame."""


class Correlator(Record):
    glide: int  # the frame's, counted from 0
    onsets: Annotated[Integers, FAMILIES]  # how many each family has in this frame
    frequencies: Annotated[Integers, FAMILIES]  # how many of each are searched
    vector_count: int
    vectors: Annotated[Integers, RING_VECTORS]  # those of the tables' rings that are searched
    strike_counts: Annotated[Integers, FAMILIES, MAX_ONSETS]
    strikes_q3: Annotated[Integers, FAMILIES, MAX_ONSETS, MAX_STRIKES]  # their times
    earliest: Annotated[Integers, RING_VECTORS]  # by vector of rings: its earliest strike's sample, 0 or less
    # The inverse of an atom's energy is close to the product of a part for its onset and a part for its frequency.
    onset_scales: Annotated[Singles, FAMILIES, MAX_ONSETS]
    frequency_scales: Annotated[Singles, FAMILIES, MAX_FREQUENCIES]  # 0 past the family's last
    ringing: Annotated[Singles, RINGING_TOGETHER, _BEFORE + MAX_SIZE + 2, LANES]  # by sample: the resonators' outputs
    powers: Annotated[Singles, FAMILIES, MAX_ONSETS, MAX_FREQUENCIES + LANES]  # the energy that each atom could remove


@routine
def lay_out(band: Band, tables: PursuitTables, effort: Effort, header: FrameHeader, correlator: Correlator) -> None:
    """Work out what the effort, and the frame's period and glide, make of the dictionary."""
    correlator.glide = header.glide + STEEPEST_GLIDE
    correlator.earliest[:] = 0
    correlator.vector_count = 0
    for family in range(FAMILIES):
        form = band.families[family, FORM]
        count = min(band.families[family, FREQUENCIES], effort.most_long if form == LONG else effort.most_rings)
        correlator.frequencies[family] = count
        correlator.onsets[family] = onset_count(band, header, family) if effort.families >> family & 1 else 0
        for frequency in range(MAX_FREQUENCIES):
            correlator.frequency_scales[family, frequency] = frequency < count
        if form == STRUCK:
            for first in range(0, count, LANES):
                correlator.vectors[correlator.vector_count] = tables.first_vectors[family] + first // LANES
                correlator.vector_count += 1
        if form == LONG:
            correlator.onset_scales[family, 0] = 2 / band.samples
        elif correlator.onsets[family]:
            _lay_out_strikes(band, tables, header, family, correlator)
    for idle in range(correlator.vector_count, RING_VECTORS):
        correlator.vectors[idle] = RING_VECTORS - 1  # it has no rings


@routine
def _lay_out_strikes(
    band: Band, tables: PursuitTables, header: FrameHeader, family: int, correlator: Correlator
) -> None:
    size = band.samples
    decay = band.families[family, DECAY] / (1 << 15)
    fading = tables.fading[family]
    earliest = 0
    for onset in range(correlator.onsets[family]):
        strikes_q3 = correlator.strikes_q3[family, onset]
        count = correlator.strike_counts[family, onset] = list_strikes(band, header, family, onset, strikes_q3)
        energy = 0.0
        for strike in range(count):
            start = (strikes_q3[strike] + 7) >> 3
            first, last = fading[max(-start, 0)], fading[size - start]
            energy = energy + first * first - last * last
            earliest = min(earliest, start)
        correlator.onset_scales[family, onset] = 2 * (1 - decay * decay) / energy
    for frequency in range(0, correlator.frequencies[family], LANES):
        vector = tables.first_vectors[family] + frequency // LANES
        correlator.earliest[vector] = min(correlator.earliest[vector], earliest)
    if band.families[family, FORM] == TRAIN:  # its strikes add up on a harmonic, and cancel between
        period = period_q3(band, header)
        echo = fading[period >> 3] * (1 - period / (8 * size))
        scale = 1 / (1 - echo * echo)
        for frequency in range(correlator.frequencies[family]):
            agreement = COSINE_Q14[(angle_step(band, family, frequency) * period >> 3) % TURN] / (1 << 14)
            correlator.frequency_scales[family, frequency] = (1 + echo * (echo - 2 * agreement)) * scale


@routine
def correlate(band: Band, tables: PursuitTables, residual: Singles, correlator: Correlator) -> None:
    """`residual` has a vector of zeros after it."""
    for group in range(0, correlator.vector_count, RINGING_TOGETHER):  # each is used up while it is in the cache
        if correlator.vector_count - group >= RINGING_TOGETHER:  # told as a constant, so that each gets its own loop
            _ring_backward(band, tables, residual, correlator.vectors[group:], True, correlator)
        else:
            _ring_backward(band, tables, residual, correlator.vectors[group:], False, correlator)
        for family in range(FAMILIES):
            for member in range(RINGING_TOGETHER):
                vector = correlator.vectors[group + member]
                first = (vector - tables.first_vectors[family]) * LANES
                is_own = 0 <= first < correlator.frequencies[family]
                if is_own and band.families[family, FORM] == STRUCK:
                    _match_struck(band, tables, family, vector, member, correlator)
                elif is_own and band.families[family, FORM] == TRAIN:
                    _match_trains(tables, family, vector, member, correlator)
    for family in range(FAMILIES):
        if band.families[family, FORM] == LONG and correlator.onsets[family]:
            _match_long(tables, residual, family, correlator)


@inlined
def _ring_backward(
    band: Band, tables: PursuitTables, residual: Singles, vectors: Integers, has_third: bool, correlator: Correlator
) -> None:
    """Run the residual backward through resonators: one pass gives the match of a strike at any time.

    Three vectors of them go together, so that none waits for its own last result.
    """
    earliest = min(correlator.earliest[vectors[0]], correlator.earliest[vectors[1]], correlator.earliest[vectors[2]])
    low_feedback = tables.resonators[vectors[0]]
    middle_feedback = tables.resonators[vectors[1]]
    high_feedback = tables.resonators[vectors[2]]
    low = low_later = middle = middle_later = high = high_later = broadcast(0)
    for t in range(band.samples + 1, earliest - 1, -2):  # each output takes the place of the one before last
        sample = broadcast(residual[t if t >= 0 else band.samples])
        low_later = _resonate(low_feedback, sample, low, low_later, correlator.ringing[0, _BEFORE + t])
        middle_later = _resonate(middle_feedback, sample, middle, middle_later, correlator.ringing[1, _BEFORE + t])
        if has_third:
            high_later = _resonate(high_feedback, sample, high, high_later, correlator.ringing[2, _BEFORE + t])
        sample = broadcast(residual[t - 1 if t > 0 else band.samples])
        low = _resonate(low_feedback, sample, low_later, low, correlator.ringing[0, _BEFORE + t - 1])
        middle = _resonate(middle_feedback, sample, middle_later, middle, correlator.ringing[1, _BEFORE + t - 1])
        if has_third:
            high = _resonate(high_feedback, sample, high_later, high, correlator.ringing[2, _BEFORE + t - 1])


@inlined
def _resonate(
    feedback: Annotated[Singles, 2, LANES], sample: Vector, last: Vector, before_last: Vector, kept: Singles
) -> Vector:
    output = (sample + load(feedback[1], 0) * before_last) + load(feedback[0], 0) * last
    store(kept, 0, output)
    return output


@routine
def _match_struck(
    band: Band, tables: PursuitTables, family: int, vector: int, member: int, correlator: Correlator
) -> None:
    """Their one strike falls on a whole sample, where two of the four taps are 1 and 0."""
    first = (vector - tables.first_vectors[family]) * LANES
    ringing = correlator.ringing[member, _BEFORE:]
    scales = load(correlator.frequency_scales[family], first)
    real_tap, imaginary_tap = load(tables.strike_taps[vector, 0, 1], 0), load(tables.strike_taps[vector, 0, 3], 0)
    hop = band.families[family, HOP]
    for onset in range(correlator.onsets[family]):
        later = load(ringing[onset * hop + 1], 0)
        real = load(ringing[onset * hop], 0) + real_tap * later
        imaginary = imaginary_tap * later
        scale = scales * broadcast(correlator.onset_scales[family, onset])
        store(correlator.powers[family, onset], first, (real * real + imaginary * imaginary) * scale)


@routine
def _match_trains(tables: PursuitTables, family: int, vector: int, member: int, correlator: Correlator) -> None:
    first = (vector - tables.first_vectors[family]) * LANES
    ringing = correlator.ringing[member]
    scales = load(correlator.frequency_scales[family], first)
    for onset in range(correlator.onsets[family]):
        real = imaginary = broadcast(0)
        for strike in range(correlator.strike_counts[family, onset]):
            time_q3 = correlator.strikes_q3[family, onset, strike]
            start = (time_q3 + 7) >> 3
            taps = tables.strike_taps[vector, 8 * start - time_q3]
            now, later = load(ringing[_BEFORE + start], 0), load(ringing[_BEFORE + start + 1], 0)
            real += load(taps[0], 0) * now + load(taps[1], 0) * later
            imaginary += load(taps[2], 0) * now + load(taps[3], 0) * later
        scale = scales * broadcast(correlator.onset_scales[family, onset])
        store(correlator.powers[family, onset], first, (real * real + imaginary * imaginary) * scale)


@routine
def _match_long(tables: PursuitTables, residual: Singles, family: int, correlator: Correlator) -> None:
    """On an even grid of warped time, long atoms are plain sinusoids."""
    warped = local_array(WARPED_POINTS, np.float32)
    glide = correlator.glide
    middle = WARPED_POINTS // 2
    for point in range(WARPED_POINTS):
        samples = load(residual, tables.warp_starts[glide, point])
        warped[point] = total(samples * load(tables.warp_taps[glide, point], 0))
    even = local_array(WARPED_POINTS, np.float32)
    odd = local_array(WARPED_POINTS, np.float32)
    for point in range(middle):
        after, before = warped[middle + point], warped[middle - 1 - point]
        even[point], odd[point] = after + before, after - before
    scale = broadcast(correlator.onset_scales[family, 0])
    powers = correlator.powers[family, 0]
    for vector in range(0, correlator.frequencies[family] // LANES, 2):  # two, so that no sum waits for the last
        waves, next_waves = tables.long_waves[vector], tables.long_waves[vector + 1]
        real = imaginary = next_real = next_imaginary = broadcast(0)
        for point in range(middle):
            real += broadcast(even[point]) * load(waves[point, 0], 0)
            next_real += broadcast(even[point]) * load(next_waves[point, 0], 0)
            imaginary += broadcast(odd[point]) * load(waves[point, 1], 0)
            next_imaginary += broadcast(odd[point]) * load(next_waves[point, 1], 0)
        store(powers, vector * LANES, (real * real + imaginary * imaginary) * scale)
        store(powers, (vector + 1) * LANES, (next_real * next_real + next_imaginary * next_imaginary) * scale)

"""How well every atom of the dictionary matches the residual, all at once.

These figures only make the pursuit's shortlist, so they may be a little off: each atom is checked before it is taken.
Every inner loop runs across frequency, which lets it use vector instructions without reordering a sum.
"""

from typing import Annotated

import numpy as np

from ..arrays import Int32s, Integers, Singles
from ..compiling.intrinsics import local_zeros
from ..compiling.jit import inlined, routine
from ..compiling.records import Record
from ..format.atoms import MAX_STRIKES, angle_step, bend_q24, list_strikes, onset_count, warp_q8
from ..format.band import DECAY, FIRST_RING, FORM, FREQUENCIES, LONG, TRAIN, Band
from ..format.fixed_point import COSINE_Q14, TURN
from ..format.header import FrameHeader, period_q3
from ..format.limits import FAMILIES, MAX_FREQUENCIES, MAX_ONSETS, MAX_RINGS, MAX_SIZE
from .config import WARPED_POINTS, Config

_BEFORE = MAX_SIZE // 2 + 2
"""The row of `ringing` that holds time 0. Earlier rows serve strikes that fall before the frame."""
_ZERO, _ONE = np.float32(0), np.float32(1)
_WARPED_ROOM = WARPED_POINTS + 1


class Correlator(Record):
    onsets: Annotated[Integers, FAMILIES]  # how many each family has in this frame
    strike_counts: Annotated[Integers, FAMILIES, MAX_ONSETS]
    strikes_q3: Annotated[Integers, FAMILIES, MAX_ONSETS, MAX_STRIKES]  # their times
    earliest: int  # the sample of the earliest strike, 0 or less
    # The inverse of an atom's energy is close to the product of a part for its onset and a part for its frequency.
    onset_scales: Annotated[Singles, FAMILIES, MAX_ONSETS]
    frequency_scales: Annotated[Singles, FAMILIES, MAX_FREQUENCIES]
    warp_points: Annotated[Integers, MAX_SIZE]  # by sample, the first point of warped time that it adds to
    warp_taps: Annotated[Singles, MAX_SIZE, 4]  # and its weights there
    fading: Annotated[Singles, 2 * MAX_SIZE]  # by sample, one family's decay
    ringing: Annotated[Singles, _BEFORE + MAX_SIZE + 2, MAX_RINGS]  # by sample, the resonators' outputs
    parts: Annotated[Singles, 2, MAX_FREQUENCIES]  # real and imaginary, of one onset's correlations
    powers: Annotated[Singles, FAMILIES, MAX_ONSETS, MAX_FREQUENCIES]  # the energy that each atom could remove


@routine
def lay_out(band: Band, config: Config, header: FrameHeader, correlator: Correlator) -> None:
    """Work out what the frame's period and glide make of the dictionary."""
    correlator.earliest = 0
    for family in range(FAMILIES):
        onsets = correlator.onsets[family] = onset_count(band, header, family) * (config.families >> family & 1)
        for frequency in range(band.families[family, FREQUENCIES]):
            correlator.frequency_scales[family, frequency] = 1
        if band.families[family, FORM] == LONG:
            correlator.onset_scales[family, 0] = 2 / band.samples
            _lay_out_warp(band, header, correlator)
        elif onsets:
            _lay_out_strikes(band, header, family, correlator)


@routine
def _lay_out_warp(band: Band, header: FrameHeader, correlator: Correlator) -> None:
    """Cubic weights that spread each sample over an even grid of warped time, where long atoms are plain sinusoids."""
    bend, size = bend_q24(band, header), band.samples
    for t in range(size):
        position = warp_q8(bend, size, t) * (160 / 256 / size) + 1
        point = correlator.warp_points[t] = int(position)
        x = position - point
        correlator.warp_taps[t, 0] = x * (x * (1.5 - 0.75 * x) - 0.75)
        correlator.warp_taps[t, 1] = 1 + x * x * (1.25 * x - 2.25)
        correlator.warp_taps[t, 2] = x * (0.75 + x * (1.5 - 1.25 * x))
        correlator.warp_taps[t, 3] = x * x * (0.75 * x - 0.75)


@routine
def _lay_out_strikes(band: Band, header: FrameHeader, family: int, correlator: Correlator) -> None:
    size, decay, fading = band.samples, band.families[family, DECAY] / (1 << 15), correlator.fading
    left, span = 1.0, 0
    while span < size and left > 1e-4:
        fading[span], left, span = left, left * decay, span + 1
    fading[span] = 0
    for onset in range(correlator.onsets[family]):
        strikes_q3 = correlator.strikes_q3[family, onset]
        count = correlator.strike_counts[family, onset] = list_strikes(band, header, family, onset, strikes_q3)
        correlator.earliest = min(correlator.earliest, (strikes_q3[0] + 7) >> 3)
        energy = 0.0
        for strike in range(count):
            start = (strikes_q3[strike] + 7) >> 3
            first, last = np.float64(fading[min(max(-start, 0), span)]), np.float64(fading[min(size - start, span)])
            energy += first * first - last * last
        correlator.onset_scales[family, onset] = 2 * (1 - decay * decay) / energy
    if band.families[family, FORM] == TRAIN:  # its strikes add up on a harmonic, and cancel between
        period = period_q3(band, header)
        echo = np.float64(fading[min(period >> 3, span)]) * (1 - period / (8 * size))
        for frequency in range(band.families[family, FREQUENCIES]):
            agreement = COSINE_Q14[(angle_step(band, family, frequency) * period >> 3) % TURN] / (1 << 14)
            correlator.frequency_scales[family, frequency] = (1 + echo * (echo - 2 * agreement)) / (1 - echo * echo)


@routine
def correlate(band: Band, config: Config, residual: Int32s, correlator: Correlator) -> None:
    _ring_backward(band, config, residual, correlator)
    real, imaginary = correlator.parts[0], correlator.parts[1]
    for family in range(FAMILIES):
        count, scales = band.families[family, FREQUENCIES], correlator.frequency_scales[family]
        for onset in range(correlator.onsets[family]):
            if band.families[family, FORM] == LONG:
                _match_long(band, config, residual, correlator)
            else:
                _match_strikes(band, config, family, onset, correlator)
            powers, scale = correlator.powers[family, onset], correlator.onset_scales[family, onset]
            for f in range(count):
                powers[f] = (real[f] * real[f] + imaginary[f] * imaginary[f]) * (scale * scales[f])


@routine
def _ring_backward(band: Band, config: Config, residual: Int32s, correlator: Correlator) -> None:
    """Run the residual backward through every resonator: one pass gives the match of a strike at any time."""
    ringing, first, second = correlator.ringing, config.resonators[0], config.resonators[1]
    end = _BEFORE + band.samples
    for ring in range(MAX_RINGS):
        ringing[end, ring] = ringing[end + 1, ring] = 0
    for row in range(end - 1, _BEFORE + correlator.earliest - 1, -2):  # two samples at a time, to load half as much
        one = np.float32(residual[row - _BEFORE]) if row >= _BEFORE else _ZERO
        other = np.float32(residual[row - _BEFORE - 1]) if row > _BEFORE else _ZERO
        rows = ringing[row - 1 :]
        for ring in range(config.rings):
            later = rows[2, ring]
            now = rows[1, ring] = (one + second[ring] * rows[3, ring]) + first[ring] * later
            rows[0, ring] = (other + second[ring] * later) + first[ring] * now


@inlined
def _match_strikes(band: Band, config: Config, family: int, onset: int, correlator: Correlator) -> None:
    real, imaginary = correlator.parts[0], correlator.parts[1]
    first = band.families[family, FIRST_RING]
    for strike in range(correlator.strike_counts[family, onset]):
        time_q3 = correlator.strikes_q3[family, onset, strike]
        start = (time_q3 + 7) >> 3
        taps, kept = config.strike_taps[8 * start - time_q3], _ONE if strike else _ZERO
        rows = correlator.ringing[_BEFORE + start :]
        for f in range(band.families[family, FREQUENCIES]):
            ring = first + f
            now, later = rows[0, ring], rows[1, ring]
            real[f] = kept * real[f] + (taps[0, ring] * now + taps[1, ring] * later)
            imaginary[f] = kept * imaginary[f] + (taps[2, ring] * now + taps[3, ring] * later)


@routine
def _match_long(band: Band, config: Config, residual: Int32s, correlator: Correlator) -> None:
    warped = local_zeros(_WARPED_ROOM, np.float32)
    for t in range(band.samples):
        sample, point = np.float32(residual[t]), correlator.warp_points[t]
        for tap in range(4):
            warped[point + tap] += sample * correlator.warp_taps[t, tap]
    real, imaginary, middle = correlator.parts[0], correlator.parts[1], WARPED_POINTS // 2
    for f in range(MAX_FREQUENCIES):
        real[f] = imaginary[f] = 0
    for point in range(middle):
        after, before = warped[middle + point], warped[middle - 1 - point]
        cosines, sines = config.long_waves[0, point], config.long_waves[1, point]
        for f in range(MAX_FREQUENCIES):
            real[f] += (after + before) * cosines[f]
            imaginary[f] += (after - before) * sines[f]

"""How well every atom of the dictionary matches the residual, all at once.

These figures only make the pursuit's shortlist, so they may be a little off: each atom is checked before it is taken.
Every inner loop runs across frequency, which lets it use vector instructions without reordering a sum.
"""

import numpy as np

from ..arrays import Integers, Record, record_type
from ..compiling.jit import inlined, routine
from ..format.atoms import MAX_STRIKES, angle_step, bend_q24, list_strikes, onset_count, warp_q8
from ..format.band import DECAY, FIRST_RING, FORM, FREQUENCIES, LONG, TRAIN
from ..format.fixed_point import COSINE_Q14, TURN
from ..format.frame import period_q3
from ..format.limits import FAMILIES, MAX_FREQUENCIES, MAX_ONSETS, MAX_RINGS, MAX_SIZE
from .config import WARPED_POINTS

_BEFORE = MAX_SIZE // 2 + 2
"""The row of `ringing` that holds time 0. Earlier rows serve strikes that fall before the frame."""
_ZERO, _ONE = np.float32(0), np.float32(1)

CORRELATOR = record_type(
    ("onsets", "i8", FAMILIES),
    ("strike_counts", "i8", (FAMILIES, MAX_ONSETS)),
    ("strikes_q3", "i8", (FAMILIES, MAX_ONSETS, MAX_STRIKES)),
    ("earliest",),
    # An atom's energy is close to the product of a part for its onset and a part for its frequency.
    ("onset_scales", "f4", (FAMILIES, MAX_ONSETS)),
    ("frequency_scales", "f4", (FAMILIES, MAX_FREQUENCIES)),
    ("warp_points", "i8", MAX_SIZE),
    ("warp_taps", "f4", (MAX_SIZE, 4)),
    ("fading", "f4", 2 * MAX_SIZE),
    ("ringing", "f4", (_BEFORE + MAX_SIZE + 2, MAX_RINGS)),
    ("parts", "f4", (2, MAX_FREQUENCIES)),
    ("powers", "f4", (FAMILIES, MAX_ONSETS, MAX_FREQUENCIES)),  # the energy that each atom could remove
)


@routine
def lay_out(band: Record, search: Record, frame: Record, correlator: Record) -> None:
    """Work out what the frame's period and glide make of the dictionary."""
    correlator.earliest = 0
    for family in range(FAMILIES):
        onsets = correlator.onsets[family] = onset_count(band, frame, family) * (search.families >> family & 1)
        for frequency in range(band.families[family, FREQUENCIES]):
            correlator.frequency_scales[family, frequency] = 1
        if band.families[family, FORM] == LONG:
            correlator.onset_scales[family, 0] = 2 / band.samples
            _lay_out_warp(band, frame, correlator)
        elif onsets:
            _lay_out_strikes(band, frame, family, correlator)


@routine
def _lay_out_warp(band: Record, frame: Record, correlator: Record) -> None:
    """Cubic weights that spread each sample over an even grid of warped time, where long atoms are plain sinusoids."""
    bend, size = bend_q24(band, frame), band.samples
    for t in range(size):
        position = warp_q8(bend, size, t) * (160 / 256 / size) + 1
        point = correlator.warp_points[t] = int(position)
        x = position - point
        correlator.warp_taps[t, 0] = x * (x * (1.5 - 0.75 * x) - 0.75)
        correlator.warp_taps[t, 1] = 1 + x * x * (1.25 * x - 2.25)
        correlator.warp_taps[t, 2] = x * (0.75 + x * (1.5 - 1.25 * x))
        correlator.warp_taps[t, 3] = x * x * (0.75 * x - 0.75)


@routine
def _lay_out_strikes(band: Record, frame: Record, family: int, correlator: Record) -> None:
    size, decay, fading = band.samples, band.families[family, DECAY] / (1 << 15), correlator.fading
    left, span = 1.0, 0
    while span < size and left > 1e-4:
        fading[span], left, span = left, left * decay, span + 1
    fading[span] = 0
    for onset in range(correlator.onsets[family]):
        strikes_q3 = correlator.strikes_q3[family, onset]
        count = correlator.strike_counts[family, onset] = list_strikes(band, frame, family, onset, strikes_q3)
        correlator.earliest = min(correlator.earliest, (strikes_q3[0] + 7) >> 3)
        energy = 0.0
        for strike in range(count):
            start = (strikes_q3[strike] + 7) >> 3
            first, last = np.float64(fading[min(max(-start, 0), span)]), np.float64(fading[min(size - start, span)])
            energy += first * first - last * last
        correlator.onset_scales[family, onset] = 2 * (1 - decay * decay) / energy
    if band.families[family, FORM] == TRAIN:  # its strikes add up on a harmonic, and cancel between
        period = period_q3(band, frame)
        echo = np.float64(fading[min(period >> 3, span)]) * (1 - period / (8 * size))
        for frequency in range(band.families[family, FREQUENCIES]):
            agreement = COSINE_Q14[(angle_step(band, family, frequency) * period >> 3) % TURN] / (1 << 14)
            correlator.frequency_scales[family, frequency] = (1 + echo * (echo - 2 * agreement)) / (1 - echo * echo)


@routine
def correlate(band: Record, search: Record, residual: Integers, correlator: Record) -> None:
    _ring_backward(band, search, residual, correlator)
    real, imaginary = correlator.parts[0], correlator.parts[1]
    for family in range(FAMILIES):
        count, scales = band.families[family, FREQUENCIES], correlator.frequency_scales[family]
        for onset in range(correlator.onsets[family]):
            if band.families[family, FORM] == LONG:
                _match_long(band, search, residual, correlator)
            else:
                _match_strikes(band, search, family, onset, correlator)
            powers, scale = correlator.powers[family, onset], correlator.onset_scales[family, onset]
            for f in range(count):
                powers[f] = (real[f] * real[f] + imaginary[f] * imaginary[f]) * (scale * scales[f])


@routine
def _ring_backward(band: Record, search: Record, residual: Integers, correlator: Record) -> None:
    """Run the residual backward through every resonator: one pass gives the match of a strike at any time."""
    ringing, first, second = correlator.ringing, search.resonators[0], search.resonators[1]
    end = _BEFORE + band.samples
    for ring in range(MAX_RINGS):
        ringing[end, ring] = ringing[end + 1, ring] = 0
    for row in range(end - 1, _BEFORE + correlator.earliest - 1, -2):  # two samples at a time, to load half as much
        one = np.float32(residual[row - _BEFORE]) if row >= _BEFORE else _ZERO
        other = np.float32(residual[row - _BEFORE - 1]) if row > _BEFORE else _ZERO
        rows = ringing[row - 1 :]
        for ring in range(search.rings):
            later = rows[2, ring]
            now = rows[1, ring] = (one + second[ring] * rows[3, ring]) + first[ring] * later
            rows[0, ring] = (other + second[ring] * later) + first[ring] * now


@inlined
def _match_strikes(band: Record, search: Record, family: int, onset: int, correlator: Record) -> None:
    real, imaginary = correlator.parts[0], correlator.parts[1]
    first = band.families[family, FIRST_RING]
    for strike in range(correlator.strike_counts[family, onset]):
        time_q3 = correlator.strikes_q3[family, onset, strike]
        start = (time_q3 + 7) >> 3
        taps, kept = search.strike_taps[8 * start - time_q3], _ONE if strike else _ZERO
        rows = correlator.ringing[_BEFORE + start :]
        for f in range(band.families[family, FREQUENCIES]):
            ring = np.uint64(first + f)
            now, later = rows[0, ring], rows[1, ring]
            real[f] = kept * real[f] + (taps[0, ring] * now + taps[1, ring] * later)
            imaginary[f] = kept * imaginary[f] + (taps[2, ring] * now + taps[3, ring] * later)


@routine
def _match_long(band: Record, search: Record, residual: Integers, correlator: Record) -> None:
    warped = np.zeros(WARPED_POINTS + 1, np.float32)
    for t in range(band.samples):
        sample, point = np.float32(residual[t]), correlator.warp_points[t]
        for tap in range(4):
            warped[np.uint64(point + tap)] += sample * correlator.warp_taps[t, tap]
    real, imaginary, middle = correlator.parts[0], correlator.parts[1], WARPED_POINTS // 2
    for f in range(MAX_FREQUENCIES):
        real[f] = imaginary[f] = 0
    for point in range(middle):
        after, before = warped[middle + point], warped[middle - 1 - point]
        cosines, sines = search.long_waves[0, point], search.long_waves[1, point]
        for f in range(MAX_FREQUENCIES):
            real[f] += (after + before) * cosines[f]
            imaginary[f] += (after - before) * sines[f]

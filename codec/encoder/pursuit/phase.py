"""One atom's true match with the residual, and its best phase."""

import numpy as np

from ...arrays import Integers, Singles
from ...format.atoms import FAMILY, FREQUENCY, ONSET, PHASE, angle_step
from ...format.band import FIRST_RING, FORM, LENGTH, LONG, RING_START, Band
from ...format.fixed_point import COSINE_Q14, TURN
from ...format.limits import MAX_SIZE, PHASES
from ...kernels import int32, local_array, routine, table, uint32
from ...kernels.vectors import LANES, broadcast, highest, highest_lane, load, square_root, store, total
from .correlation import Correlator

_ANGLES = np.arange(LANES) * (TURN // PHASES)  # a lane to a phase, twice round
_COSINES = table((COSINE_Q14[_ANGLES % TURN] / (1 << 14)).astype(np.float32))
_SINES = table((COSINE_Q14[(_ANGLES - TURN // 4) % TURN] / (1 << 14)).astype(np.float32))
_TURNED_Q14 = table(np.roll(COSINE_Q14, -TURN // 4))
_BOTH_Q14 = table(COSINE_Q14.astype(np.int32) << 16 | _TURNED_Q14.view(np.uint16))  # one look-up serves two waves
_LEAST_ENERGY = 2e5  # an atom that has all but left the frame fits nothing


@routine
def fit_phase(band: Band, correlator: Correlator, residual: Singles, atom: Integers) -> float:
    """Give the atom its best phase, and return the residual's projection on it."""
    along = local_array(MAX_SIZE, np.float32)
    across = local_array(MAX_SIZE, np.float32)  # a quarter turn apart
    if band.families[atom[FAMILY], FORM] == LONG:
        first, end = _draw_long(band, correlator, atom, along, across)
    else:
        first, end = _draw_strikes(band, correlator, atom, along, across)
    on_along = on_across = along_energy = across_energy = overlap = broadcast(0)
    for t in range(first, end, LANES):
        a, b, samples = load(along, t), load(across, t), load(residual, t)
        on_along += a * samples
        on_across += b * samples
        along_energy += a * a
        across_energy += b * b
        overlap += a * b
    cosines, sines = load(_COSINES, 0), load(_SINES, 0)
    matches = cosines * broadcast(total(on_along)) + sines * broadcast(total(on_across))
    energies = cosines * cosines * broadcast(total(along_energy)) + sines * sines * broadcast(total(across_energy))
    energies = energies + cosines * sines * broadcast(2 * total(overlap)) + broadcast(_LEAST_ENERGY)
    fits = matches / square_root(energies)
    atom[PHASE] = highest_lane(fits) % PHASES
    return float(highest(fits))


@routine
def _draw_long(band: Band, correlator: Correlator, atom: Integers, along: Singles, across: Singles) -> tuple[int, int]:
    step = angle_step(band, atom[FAMILY], atom[FREQUENCY])
    both = local_array(MAX_SIZE, np.int32)
    for t in range(band.samples):  # three loops, because the look-up cannot use vector instructions
        both[t] = (uint32(step * band.warps_q8[correlator.glide, t]) >> 8) % TURN
    for t in range(band.samples):
        both[t] = _BOTH_Q14[both[t]]
    for t in range(band.samples):
        along[t], across[t] = int32(both[t] >> 16), int32(int32(both[t] << 16) >> 16)
    return 0, band.samples


@routine
def _draw_strikes(
    band: Band, correlator: Correlator, atom: Integers, along: Singles, across: Singles
) -> tuple[int, int]:
    """Return the samples between which it has drawn. They are whole vectors, since a ring lies between zeros."""
    family, onset = atom[FAMILY], atom[ONSET]
    step = angle_step(band, family, atom[FREQUENCY])
    ring = band.families[family, FIRST_RING] + atom[FREQUENCY]
    strikes_q3, length = correlator.strikes_q3[family, onset], band.families[family, LENGTH]
    first = drawn = max((strikes_q3[0] + 7) >> 3, 0) // LANES * LANES
    for strike in range(correlator.strike_counts[family, onset]):
        start = (strikes_q3[strike] + 7) >> 3
        angle = step * (8 * start - strikes_q3[strike]) >> 3
        cosine, turned = broadcast(COSINE_Q14[angle] / (1 << 14)), broadcast(_TURNED_Q14[angle] / (1 << 14))
        end = (min(start + length, band.samples) + LANES - 1) // LANES * LANES
        begin = max(start, 0) // LANES * LANES
        along[drawn : max(begin, drawn)] = 0
        across[drawn : max(begin, drawn)] = 0
        for t in range(begin, end, LANES):
            cosines = load(band.ring_cos_q14[ring], RING_START + t - start)
            sines = load(band.ring_sin_q14[ring], RING_START + t - start)
            own_along = cosine * cosines + turned * sines
            own_across = turned * cosines - cosine * sines
            store(along, t, load(along, t) + own_along if t < drawn else own_along)
            store(across, t, load(across, t) + own_across if t < drawn else own_across)
        drawn = end
    return first, drawn

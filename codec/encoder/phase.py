"""One atom's true match with the residual, and its best phase."""

import numpy as np

from ..arrays import Integers, Singles
from ..compiling.intrinsics import local_zeros
from ..compiling.jit import routine
from ..compiling.vectors import LANES, broadcast, load, store, total
from ..format.atoms import FAMILY, FREQUENCY, ONSET, PHASE, angle_step
from ..format.band import FIRST_RING, FORM, LENGTH, LONG, Band
from ..format.fixed_point import COSINE_Q14, TURN
from ..format.limits import MAX_SIZE, PHASES
from .config import Config
from .correlation import Correlator

_ROOM = MAX_SIZE + LANES
_DIRECTIONS = np.array([[1.0, 0.0], [0.5**0.5, 0.5**0.5], [0.0, 1.0], [-(0.5**0.5), 0.5**0.5]])
_TURNED_Q14 = np.roll(COSINE_Q14, -TURN // 4)
_BOTH_Q14 = COSINE_Q14.astype(np.int32) << 16 | _TURNED_Q14.view(np.uint16)  # so that one look-up serves two waves
_LEAST_ENERGY = 2e5  # an atom that has all but left the frame fits nothing


@routine
def fit_phase(band: Band, config: Config, correlator: Correlator, residual: Singles, atom: Integers) -> float:
    """Give the atom its best phase, and return the residual's projection on it."""
    along, across = local_zeros(_ROOM, np.float32), local_zeros(_ROOM, np.float32)  # phase 0, and a quarter turn on
    if band.families[atom[FAMILY], FORM] == LONG:
        _draw_long(band, config, correlator, atom, along, across)
    else:
        _draw_strikes(band, config, correlator, atom, along, across)
    on_along = on_across = along_energy = across_energy = overlap = broadcast(0)
    for t in range(0, band.samples, LANES):
        a, b, samples = load(along, t), load(across, t), load(residual, t)
        on_along, on_across = on_along + a * samples, on_across + b * samples
        along_energy, across_energy, overlap = along_energy + a * a, across_energy + b * b, overlap + a * b
    best = 0.0
    for phase in range(PHASES // 2):
        cosine, sine = _DIRECTIONS[phase, 0], _DIRECTIONS[phase, 1]
        energy = cosine * cosine * total(along_energy) + sine * sine * total(across_energy)
        energy += 2 * cosine * sine * total(overlap) + _LEAST_ENERGY
        fit = (cosine * total(on_along) + sine * total(on_across)) / np.sqrt(energy)
        if abs(fit) > best:
            best, atom[PHASE] = abs(fit), phase + (PHASES // 2 if fit < 0 else 0)
    return best


@routine
def _draw_long(
    band: Band, config: Config, correlator: Correlator, atom: Integers, along: Singles, across: Singles
) -> None:
    step, both = angle_step(band, atom[FAMILY], atom[FREQUENCY]), local_zeros(MAX_SIZE, np.int32)
    for t in range(band.samples):  # three loops, because the look-up cannot use vector instructions
        both[t] = (np.uint32(step * config.warps_q8[correlator.glide, t]) >> np.uint32(8)) % np.uint32(TURN)
    for t in range(band.samples):
        both[t] = _BOTH_Q14[both[t]]
    for t in range(band.samples):
        along[t], across[t] = np.int32(both[t] >> 16), np.int32(np.int32(both[t] << 16) >> 16)


@routine
def _draw_strikes(
    band: Band, config: Config, correlator: Correlator, atom: Integers, along: Singles, across: Singles
) -> None:
    family, onset = atom[FAMILY], atom[ONSET]
    step, ring = angle_step(band, family, atom[FREQUENCY]), band.families[family, FIRST_RING] + atom[FREQUENCY]
    for strike in range(correlator.strike_counts[family, onset]):
        time_q3 = correlator.strikes_q3[family, onset, strike]
        start = (time_q3 + 7) >> 3
        angle = step * (8 * start - time_q3) >> 3
        cosine, turned = broadcast(COSINE_Q14[angle]), broadcast(_TURNED_Q14[angle])
        # Whole vectors from a multiple of LANES, with the zeros that lie to either side of a ring.
        for t in range(max(start, 0) // LANES * LANES, min(start + band.families[family, LENGTH], band.samples), LANES):
            first = load(config.rings[ring, 0], LANES + t - start)
            second = load(config.rings[ring, 1], LANES + t - start)
            store(along, t, load(along, t) + (cosine * first + turned * second))
            store(across, t, load(across, t) + (turned * first - cosine * second))

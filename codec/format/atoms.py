"""The dictionary: the waveform of each damped sinusoid, in integers.

An atom is a family (a form and a decay), a frequency, an onset and a phase. Its layer gives its amplitude.
"""

import numpy as np

from ..arrays import Integers, Record
from ..compiling.jit import inlined, routine
from .band import FIRST_RING, FORM, HOP, LENGTH, LONG, SPACING, STRUCK
from .fixed_point import COSINE_Q14, OCTAVE, TURN, exp2, isqrt, shift
from .frame import FAMILY, FREQUENCY, LAYER, ONSET, PHASE, VOICED, period_q3
from .harmonic import GLIDE_UNIT, lag_q3, lag_slope_q16
from .limits import PHASES

MAX_STRIKES = 12


@routine
def onset_count(band: Record, frame: Record, family: int) -> int:
    """How many onsets the family has in this frame: none for a train without a pitch."""
    form, hop = band.families[family, FORM], band.families[family, HOP]
    if form == LONG:
        return 1
    if form == STRUCK:
        return band.samples // hop
    return (period_q3(band, frame) + 4 * hop) // (8 * hop) if frame.kind == VOICED else 0


@routine
def list_strikes(band: Record, frame: Record, family: int, onset: int, strikes_q3: Integers) -> int:
    """Set the times at which the atom is struck, in eighths of a sample, and return their number."""
    time = 8 * onset * band.families[family, HOP]
    if band.families[family, FORM] == STRUCK:
        strikes_q3[0] = time
        return 1
    size, period, slope_q16 = band.samples, period_q3(band, frame), lag_slope_q16(band, frame)
    count, earlier = 0, time - lag_q3(period, slope_q16, size, time >> 3)
    if earlier > -4 * band.families[family, LENGTH]:  # the strike before the frame still rings in it
        strikes_q3[0], count = earlier, 1
    while time <= 8 * (size - 1):
        strikes_q3[count] = time
        count += 1
        time += lag_q3(period, slope_q16, size, (time + period) >> 3)
    return count


@inlined
def angle_step(band: Record, family: int, frequency: int) -> int:
    """The angle through which the sinusoid turns in one sample."""
    return (2 * frequency + 1) * band.families[family, SPACING] * (TURN // 4 // band.samples)


@inlined
def bend_q24(band: Record, frame: Record) -> int:
    return (frame.glide << 24) // (GLIDE_UNIT * band.samples)


@inlined
def warp_q8(bend: int, size: int, t: int) -> int:
    """The time that a long atom's phase has reached at sample `t`, as the pitch glides."""
    return (t << 8) + shift(bend * t * (t - size), 16)


@routine
def draw_atom(band: Record, frame: Record, atom: Integers, wave_q12: np.ndarray, strikes_q3: Integers) -> None:
    """Set `wave_q12` (32-bit) to the atom's waveform before scaling. `strikes_q3` is scratch space."""
    family, size = atom[FAMILY], band.samples
    step, phase = angle_step(band, family, atom[FREQUENCY]), atom[PHASE] * (TURN // PHASES)
    if band.families[family, FORM] == LONG:
        bend = bend_q24(band, frame)
        for t in range(size):  # two loops, because only the first can use vector instructions
            wave_q12[t] = np.uint32(np.uint32(phase + (step * warp_q8(bend, size, t) >> 8)) % np.uint32(TURN))
        for t in range(size):
            wave_q12[t] = COSINE_Q14[np.uint32(wave_q12[t])] >> 2
        return
    for t in range(size):
        wave_q12[t] = 0
    ring = band.families[family, FIRST_RING] + atom[FREQUENCY]
    for strike in range(list_strikes(band, frame, family, atom[ONSET], strikes_q3)):
        start = (strikes_q3[strike] + 7) >> 3
        angle = phase + (step * (8 * start - strikes_q3[strike]) >> 3)
        along, across = np.int32(COSINE_Q14[angle % TURN]), np.int32(COSINE_Q14[(angle + TURN // 4) % TURN])
        first, end = max(start, 0), min(start + band.families[family, LENGTH], size)
        cosines, sines = band.ring_cos[ring, first - start :], band.ring_sin[ring, first - start :]
        part = wave_q12[first:]
        for t in range(end - first):
            part[t] += np.int32(along * np.int32(cosines[t]) + across * np.int32(sines[t])) >> 16


@inlined
def amplitude(band: Record, layer: int) -> int:
    """The root of the energy of every atom in the layer."""
    return exp2(band.top_amplitude - OCTAVE * layer)


@routine
def add_wave(band: Record, wave_q12: np.ndarray, size: int, signal: Integers) -> None:
    """Add the waveform to `signal`, scaled so that the root of its energy is `size`, which may be negative."""
    energy = np.int64(1)
    for t in range(band.samples):
        energy += np.int64(wave_q12[t]) * np.int64(wave_q12[t])
    scale_q16 = np.int32((abs(size) << 16) // isqrt(int(energy)))
    sign = 1 if size > 0 else -1
    for t in range(band.samples):
        signal[t] += sign * shift(int(np.int64(scale_q16) * np.int64(wave_q12[t])), 16)


@routine
def add_atoms(band: Record, frame: Record, signal: Integers) -> None:
    wave_q12, strikes_q3 = np.empty(band.samples, np.int32), np.empty(MAX_STRIKES, np.int64)
    for index in range(frame.atom_count):
        draw_atom(band, frame, frame.atoms[index], wave_q12, strikes_q3)
        add_wave(band, wave_q12, amplitude(band, frame.atoms[index, LAYER]), signal)

"""The decoder's block diagram: from a parsed packet, or from none, to one frame of samples."""

import numpy as np

from ..arrays import Integers, Octets, Pcm, Record, record_type
from ..compiling.jit import kernel, routine
from ..format.atoms import add_atoms
from ..format.fixed_point import OCTAVE, exp2, saturate, shift
from ..format.frame import COMFORT_NOISE, LOST, SILENCE, UNVOICED, VOICED
from ..format.gain import UNIT_LEVEL, apply_gain, log_gain
from ..format.harmonic import postfilter, restore_harmonics
from ..format.limits import MAX_ORDER, MAX_SIZE
from ..format.parsing import WORK, read_packet
from ..format.shaping import colour
from ..format.transform import inverse_dct
from .concealment import LONGEST_CONCEALMENT, blend_in, fade, find_repeat, repeat_period
from .noise import fill_spectrum, follow_pulses, make_noise

_LOW_BINS = 64

STATE = record_type(
    ("frame_number",),
    ("kind",),  # of the last packet that arrived; a decoder starts at SILENCE
    ("lost",),  # frames since then
    ("earlier_residual", "i8", MAX_SIZE),
    ("residual", "i8", 2 * MAX_SIZE),  # the last frame, then this one
    ("shaping_q16", "i8", MAX_ORDER + 1),
    ("tilted", "i8", MAX_ORDER + MAX_SIZE),
    ("last_output",),
    ("noise_spectrum", "i8", MAX_SIZE),  # what the noise of a lost frame would be, and its gain
    ("noise_gain",),
    ("repeat_lag",),
    ("repeat_decay",),
    ("work", WORK),
)
"""All that a decoder remembers. No packet needs any of it to be parsed."""


@kernel
def decode_frames(band: Record, state: Record, data: Octets, edges: Integers, output: Pcm) -> None:
    """Decode the packets that lie one after another in `data`, each into a row of `output`."""
    for index in range(len(output)):
        read_packet(band, data[edges[index] : edges[index + 1]], state.work)
        _synthesise(band, state, output[index])
        state.frame_number = (state.frame_number + 1) & 0xFFFF


@routine
def _synthesise(band: Record, state: Record, output: Pcm) -> None:
    kind = state.work.frame.kind
    if kind == SILENCE or (kind == LOST and state.kind != COMFORT_NOISE and state.lost == LONGEST_CONCEALMENT):
        state.kind, state.lost = SILENCE, 0
    elif kind != LOST:
        for k in range(band.order + 1):
            state.shaping_q16[k] = state.work.shaping_q16[k]
    if kind == COMFORT_NOISE:
        _start_comfort_noise(band, state)
    if kind in (UNVOICED, VOICED):
        signal = _speech(band, state)
    elif state.kind == SILENCE:
        _fall_silent(band, state, output)
        return
    else:
        signal = _stand_in(band, state)
    colour(band, state, signal, output)
    for t in range(band.samples):
        state.earlier_residual[t], state.residual[t] = state.residual[t], state.residual[band.samples + t]


@routine
def _speech(band: Record, state: Record) -> Integers:
    """The residual of a frame that has atoms."""
    size, work, frame = band.samples, state.work, state.work.frame
    concealed = np.empty(band.conceal_overlap, np.int64)
    if state.lost:
        repeat_period(band, state)
        for t in range(len(concealed)):
            concealed[t] = state.residual[size + t]

    signal = inverse_dct(band, work.remainder.coefficients)
    add_atoms(band, frame, signal)
    fill_spectrum(band, work, state.noise_spectrum)
    noise = make_noise(band, state.noise_spectrum, state.frame_number)
    follow_pulses(band, signal, noise)
    apply_gain(band, frame, signal)
    apply_gain(band, frame, noise)

    restore_harmonics(band, frame, signal, state.residual)
    for t in range(size):
        signal[t] = state.residual[size + t]
    strength_q15 = band.postfilter_q15 - (band.postfilter_fade_q15 * _depth_reached(work) >> 8)
    if frame.kind == VOICED and strength_q15 > 0:
        postfilter(band, frame, state.residual, strength_q15, signal)
    for t in range(size):
        signal[t] = saturate(signal[t] + noise[t])
    if state.lost:
        blend_in(band, concealed, signal)

    if frame.kind == UNVOICED:
        for b in range(size):
            state.noise_spectrum[b] = UNIT_LEVEL + work.context.spectrum[b] + band.conceal_noise
    state.kind, state.lost, state.noise_gain = frame.kind, 0, log_gain(band, frame, size * 3 // 4)
    return signal


@routine
def _depth_reached(work: Record) -> int:
    """How far the error lies under the speech, on average, in the band of the first harmonics."""
    total = 0
    for b in range(_LOW_BINS):
        total += UNIT_LEVEL + work.context.spectrum[b] - work.remainder.spread[b] - work.remainder.trim
    return max(total // _LOW_BINS, 0)


@routine
def _start_comfort_noise(band: Record, state: Record) -> None:
    for b in range(band.samples):
        state.noise_spectrum[b] = UNIT_LEVEL + state.work.context.spectrum[b]
    state.kind, state.lost, state.noise_gain = COMFORT_NOISE, 0, log_gain(band, state.work.frame, 0)


@routine
def _stand_in(band: Record, state: Record) -> Integers:
    """The residual of a pause, which is steady noise, or of a lost frame, which is fading noise and repetition."""
    size = band.samples
    if state.kind == COMFORT_NOISE:
        for t in range(size):
            state.residual[size + t] = 0
    else:
        if not state.lost:
            find_repeat(band, state)
            if state.kind == UNVOICED:
                state.repeat_decay += band.conceal_unvoiced
        repeat_period(band, state)
        state.noise_gain -= fade(band, state.lost)
        state.lost += 1
    signal = make_noise(band, state.noise_spectrum, state.frame_number)
    gain_q16 = exp2(state.noise_gain + 16 * OCTAVE)
    for t in range(size):
        signal[t] = saturate(shift(signal[t] * gain_q16, 16) + state.residual[size + t])
    return signal


@routine
def _fall_silent(band: Record, state: Record, output: Pcm) -> None:
    state.last_output = 0
    for k in range(band.order):
        state.tilted[k] = 0
    for t in range(band.samples):
        output[t] = state.earlier_residual[t] = state.residual[t] = 0

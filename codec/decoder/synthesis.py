"""The decoder's block diagram: from a parsed packet, or from none, to one frame of samples."""

import numpy as np

from ..arrays import Int32s, Pcm
from ..format.atoms import add_atoms
from ..format.band import Band
from ..format.fixed_point import OCTAVE, SIGNAL_LIMIT, clamp32, exp2, saturate, shift
from ..format.frame import Frame
from ..format.gain import apply_gain, log_gain, ramp_slope_q16
from ..format.header import COMFORT_NOISE, LOST, SILENCE, UNVOICED, VOICED, has_atoms, has_envelope
from ..format.limits import MAX_SIZE
from ..format.ltp import ltp_synthesis
from ..format.transform import inverse_dct
from ..kernels import local_zeros, routine
from .noise import fill_spectrum, follow_envelope, follow_pulses, make_noise
from .plc import LONGEST_CONCEALMENT, blend_in, conceal, repeat_period
from .postfilter import postfilter
from .state import FRAME_NUMBERS, DecoderState
from .synthesis_filter import synthesis_filter


@routine
def synthesise(band: Band, frame: Frame, state: DecoderState, output: Pcm) -> None:
    header = frame.header
    signal = local_zeros(MAX_SIZE, np.int32)
    gives_up = header.kind == LOST and state.kind != COMFORT_NOISE and state.lost == LONGEST_CONCEALMENT
    if header.kind == SILENCE or gives_up:
        state.kind = SILENCE
        state.lost = 0
    if has_atoms(header):
        _speech(band, frame, state, signal)
    if has_envelope(header):
        _remember(band, frame, state)
    if state.kind == SILENCE:
        _forget(state)
    elif not has_atoms(header):
        _missing_frame(band, state, signal)
    synthesis_filter(band, state, signal, output)
    _move_on(band, state)


@routine
def _speech(band: Band, frame: Frame, state: DecoderState, signal: Int32s) -> None:
    """The residual of a frame that has atoms."""
    size = band.samples
    residual = state.residual
    concealed = local_zeros(MAX_SIZE, np.int32)
    noise = local_zeros(MAX_SIZE, np.int32)
    if state.lost:
        repeat_period(band, state)
        concealed[:size] = residual[size : 2 * size]

    inverse_dct(band, frame.remainder.coefficients, signal)
    add_atoms(band, frame.header, frame.atoms, signal)
    fill_spectrum(band, frame, state)
    make_noise(band, state, noise)
    follow_pulses(band, signal, noise)
    apply_gain(band, frame.header, signal, noise)

    ltp_synthesis(band, frame.header, signal, residual)
    signal[:size] = residual[size : 2 * size]
    postfilter(band, frame, residual, signal)
    for t in range(size):
        signal[t] = clamp32(signal[t] + noise[t], -SIGNAL_LIMIT, SIGNAL_LIMIT)
    if state.lost:
        blend_in(band, concealed, signal)


@routine
def _remember(band: Band, frame: Frame, state: DecoderState) -> None:
    """Keep the frame's filter, and the noise that is to go on if no packet follows it."""
    header = frame.header
    size = band.samples
    state.kind = header.kind
    state.lost = 0
    state.noise_gain = log_gain(header.level, ramp_slope_q16(band, header), size, size * 3 // 4)
    state.shaping_q16[:] = frame.envelope.shaping_q16
    if header.kind != VOICED:
        follow_envelope(band, frame, band.conceal_noise if header.kind == UNVOICED else 0, state)


@routine
def _missing_frame(band: Band, state: DecoderState, signal: Int32s) -> None:
    """Steady noise in a pause (CNG), or else fading noise and repetition (PLC)."""
    size = band.samples
    if state.kind == COMFORT_NOISE:
        state.residual[size : 2 * size] = 0
    else:
        conceal(band, state)
    make_noise(band, state, signal)
    gain_q16 = exp2(state.noise_gain + 16 * OCTAVE)
    for t in range(size):
        signal[t] = saturate(shift(gain_q16 * signal[t], 16) + state.residual[size + t])


@routine
def _forget(state: DecoderState) -> None:
    state.last_output = 0
    state.tilted[:] = 0
    state.residual[:] = 0


@routine
def _move_on(band: Band, state: DecoderState) -> None:
    size = band.samples
    state.earlier_residual[:size] = state.residual[:size]
    state.residual[:size] = state.residual[size : 2 * size]
    state.frame_number = (state.frame_number + 1) % FRAME_NUMBERS

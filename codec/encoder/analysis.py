"""From preprocessed samples to a frame's header: LPC, pitch and gain. None of it depends on the frame's bits."""

from typing import Annotated

from ..arrays import Floats, Int32s, Pcm
from ..compiling.jit import routine
from ..compiling.records import Record
from ..format.band import Band
from ..format.envelope import Envelope, expand_envelope
from ..format.fixed_point import OCTAVE, log2
from ..format.header import SILENCE, FrameHeader
from ..format.limits import MAX_ORDER, MAX_SIZE
from .config import Config
from .gain_analysis import choose_gain
from .lpc_analysis import measure_lsfs
from .lsf_quantiser import Beam, quantise_lsfs
from .preprocessing import Input
from .target import analysis_filter, ltp_analysis
from .voicing import choose_voicing, true_period_q3

_PEAK_FALL = 1
"""The running peak of the level falls by this logarithm each frame, about 1 dB a second."""


class Analysis(Record):
    """One frame on its way through the encoder. Signals have `SIGNAL_BITS` fractional bits."""

    samples: Annotated[Pcm, MAX_SIZE]  # as they came, until `remove_rumble` has seen them
    rumble: float  # the recent mean square of what that takes out
    pitch_hint: float  # another estimator's period in samples, 0 if that found no pitch, or NO_HINT
    lsfs: Annotated[Floats, MAX_ORDER]  # angles, before quantising
    header: FrameHeader
    period_q3: int  # of the voice, where the header may have a multiple; 0 if unvoiced
    envelope: Envelope
    residual: Annotated[Int32s, 2 * MAX_SIZE]  # through the tilt and A(z/γ): the frame before, then this one
    innovation: Annotated[Int32s, MAX_SIZE]  # this frame's residual less the LTP's prediction
    remainder: Annotated[Int32s, MAX_SIZE]  # the DCT of what the atoms leave of that, without the gain


class Analyser(Record):
    """What the analysis carries from frame to frame."""

    peak: int  # the logarithm of the recent loudest frame's size
    residual: Annotated[Int32s, MAX_SIZE]  # of the last frame
    beam: Beam  # scratch space


@routine
def analyse(band: Band, config: Config, source: Input, mean_bytes: float, state: Analyser, analysis: Analysis) -> None:
    size, header, residual = band.samples, analysis.header, analysis.residual[:]
    header.detail = _choose_detail(band, config, source, mean_bytes, state)
    for t in range(size):
        residual[t], state.residual[t] = state.residual[t], 0
    if source.is_silent:
        header.kind = SILENCE
        return
    measure_lsfs(band, config, source.emphasised, analysis.lsfs)
    quantise_lsfs(band, config, analysis.lsfs, state.beam, header)
    expand_envelope(band, header, analysis.envelope)
    analysis_filter(band, analysis.envelope, source.tilted, state.residual)
    for t in range(size):
        residual[size + t] = state.residual[t]
    choose_voicing(band, config, residual, analysis.pitch_hint, header)
    analysis.period_q3 = true_period_q3(band, header, residual)
    ltp_analysis(band, header, residual, analysis.innovation)
    choose_gain(band, config, analysis.innovation, header)


@routine
def _choose_detail(band: Band, config: Config, source: Input, mean_bytes: float, state: Analyser) -> int:
    """How finely to send the envelope: by the rate, and by how loud the frame is beside the recent ones."""
    energy = 0
    for t in range(band.samples // 4, band.samples * 5 // 4):
        energy += int(source.emphasised[t]) * int(source.emphasised[t])
    level = log2(energy) // 2
    state.peak = max(state.peak - _PEAK_FALL, level)
    score = log2(round(16 * mean_bytes)) - 4 * OCTAVE + (config.detail_favour_q8 * (level - state.peak) >> 8)
    return int(score >= config.middle_detail) + int(score >= config.finest_detail)

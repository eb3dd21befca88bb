"""The analysis of one frame, step by step: the filters at the input, LPC, pitch and gain."""

from typing import Annotated

from ...arrays import Floats, Int32s, Pcm
from ...format.band import Band
from ...format.envelope import Envelope, expand_envelope
from ...format.fixed_point import OCTAVE, log2
from ...format.header import SILENCE, FrameHeader
from ...format.limits import MAX_ORDER, MAX_SIZE
from ...kernels import Record, routine
from ..config import Config
from ..config.tuning import Tuning
from ..plan import Plan
from .gain import choose_gain
from .lpc import measure_lsfs
from .lsf_quantiser import quantise_lsfs
from .preprocessing import Input, preprocess
from .rumble import Rumble, remove_rumble
from .target import analysis_filter, ltp_analysis
from .voicing import choose_voicing, true_period_q3

_PEAK_FALL = 1
"""The running peak of the level falls by this logarithm each frame, about 1 dB a second."""


class Analysis(Record):
    """One frame on its way through the encoder. Signals have `SIGNAL_BITS` fractional bits."""

    samples: Annotated[Pcm, MAX_SIZE]  # as they came, less any rumble
    rumble: float  # the recent mean square of that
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

    rumble: Rumble
    source: Input
    peak: int  # the logarithm of the recent loudest frame's size
    residual: Annotated[Int32s, MAX_SIZE]  # of the last frame


@routine
def analyse(band: Band, config: Config, plan: Plan, state: Analyser, analysis: Analysis) -> None:
    """Of the samples and the pitch hint that `analysis` has been given. It must see every frame, in order."""
    size = band.samples
    header, residual = analysis.header, analysis.residual
    analysis.rumble = remove_rumble(band, analysis.samples, state.rumble)
    preprocess(band, plan.tuning, analysis.samples, state.source)
    header.detail = _choose_detail(band, plan.tuning, plan.budget.heard_bytes, state)
    residual[:size] = state.residual[:size]
    if state.source.is_silent:
        header.kind = SILENCE
        state.residual[:] = 0
        return
    measure_lsfs(band, config.analysis, state.source.emphasised, analysis.lsfs)
    quantise_lsfs(band, config.analysis, plan.effort.beam, analysis.lsfs, header)
    expand_envelope(band, header, analysis.envelope)
    analysis_filter(band, analysis.envelope, state.source.tilted, state.residual)
    residual[size : 2 * size] = state.residual[:size]
    choose_voicing(band, config.analysis, plan.tuning, residual, analysis.pitch_hint, header)
    analysis.period_q3 = true_period_q3(band, header, residual)
    ltp_analysis(band, header, residual, analysis.innovation)
    choose_gain(band, plan.tuning, analysis.innovation, header)


@routine
def _choose_detail(band: Band, tuning: Tuning, mean_bytes: float, state: Analyser) -> int:
    """How finely to send the envelope: by the rate, and by how loud the frame is beside the recent ones."""
    energy = 0
    for t in range(band.samples // 4, band.samples * 5 // 4):
        energy += state.source.emphasised[t] * state.source.emphasised[t]
    level = log2(energy) // 2
    state.peak = max(state.peak - _PEAK_FALL, level)
    score = log2(round(16 * mean_bytes)) - 4 * OCTAVE + (tuning.detail_favour_q8 * (level - state.peak) >> 8)
    return int(score >= tuning.middle_detail) + int(score >= tuning.finest_detail)

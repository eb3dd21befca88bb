"""What the enhancer is told of a frame: its samples, and what the decoder knew when it made them."""

from typing import Annotated

import numpy as np

from ..arrays import Pcm, Singles
from ..decoder.state import DecoderState
from ..format.band import Band
from ..format.fixed_point import OCTAVE, SIGNAL_BITS
from ..format.frame import Frame
from ..format.gain import UNIT_LEVEL
from ..format.header import COMFORT_NOISE, SILENCE, UNVOICED, VOICED, has_atoms, period_q3
from ..format.limits import FLAT_RAMP, MAX_ORDER, MAX_SIZE
from ..kernels import Record, kernel, local_zeros, routine, sqrt
from ..kernels.maths import LN_2, log
from ..kernels.vectors import LANES
from .spectra import BANDS, BINS, GATHER, SPECTRUM, Transform

FACTS = 8
IS_COMFORT_NOISE = 2  # among the facts
_CODED_BINS = 4  # the format's bins of 25 Hz in one of ours


class SideInfo(Record):
    """All zeros stands for digital silence."""

    samples: Annotated[Pcm, MAX_SIZE]
    excitation: Annotated[Singles, MAX_SIZE]  # the coded residual without the noise fill, in steps of a sample
    envelope: Annotated[Singles, BANDS]  # the level that the header promises, in octaves
    snr: Annotated[Singles, BANDS]  # how far the coding error is expected to lie under that, in octaves
    facts: Annotated[Singles, FACTS]  # the frame's kind, loss, period, glide, ramp and size, each scaled to about 1


@kernel
def describe_frame(
    band: Band, transform: Transform, frame: Frame, state: DecoderState, samples: Pcm, info: SideInfo
) -> None:
    """From a decoder that has just made `samples` of `frame`."""
    header = frame.header
    is_coded = has_atoms(frame.header)
    facts = info.facts
    for t in range(band.samples):
        info.samples[t] = samples[t]
        info.excitation[t] = state.residual[t] / (1 << SIGNAL_BITS)
    info.envelope[:] = 0
    info.snr[:] = 0
    if state.kind != SILENCE:
        _describe_spectrum(band, transform, frame, state, info)
    facts[0], facts[1] = state.kind == VOICED, state.kind == UNVOICED
    facts[IS_COMFORT_NOISE] = state.kind == COMFORT_NOISE
    facts[3] = sqrt(state.lost)
    facts[4] = log(period_q3(band, header) / (3 * band.samples)) if header.kind == VOICED else 0.0
    facts[5] = header.glide / 2 if is_coded else 0.0
    facts[6] = (header.ramp - FLAT_RAMP) / 2 if is_coded else 0.0
    facts[7] = log(frame.length) - 2 if is_coded else 0.0


@routine
def _describe_spectrum(band: Band, transform: Transform, frame: Frame, state: DecoderState, info: SideInfo) -> None:
    """A missing frame has the envelope of the last one that arrived."""
    response = local_zeros(SPECTRUM, np.float64)  # of A(z/γ)
    for panel in range(SPECTRUM // LANES):
        for k in range(MAX_ORDER + 1):
            coefficient = float(state.shaping_q16[k])
            for lane in range(LANES):
                response[panel * LANES + lane] += coefficient * float(transform.to_spectrum[panel, k, lane])
    for b in range(transform.hop):
        promised = error = 0
        for coded in range(_CODED_BINS * b, _CODED_BINS * (b + 1)):
            promised += frame.envelope.spectrum[coded]
            error += frame.remainder.spread[coded] + frame.remainder.trim - UNIT_LEVEL
        shaping = log(response[b] * response[b] + response[BINS + b] * response[BINS + b] + 1) * (0.5 / LN_2) - 16
        height = UNIT_LEVEL + state.noise_gain + promised / _CODED_BINS - band.tilt_response[_CODED_BINS * b + 2]
        level = np.float32(height / OCTAVE - shaping - SIGNAL_BITS)
        snr = min(max((promised - error) / (_CODED_BINS * OCTAVE), -2.0), 6.0) if has_atoms(frame.header) else 0.0
        for index in range(BANDS):
            info.envelope[index] += GATHER[b, index] * level
            info.snr[index] += GATHER[b, index] * snr

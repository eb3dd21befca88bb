"""What the enhancer is told of a frame: its samples, and what the decoder knew when it made them."""

from typing import Annotated

import numpy as np

from ..arrays import Pcm, Singles
from ..compiling.jit import fast_kernel, fast_routine
from ..compiling.records import Record
from ..decoder.state import DecoderState
from ..format.band import Band
from ..format.fixed_point import OCTAVE, SIGNAL_BITS
from ..format.frame import Frame
from ..format.gain import UNIT_LEVEL
from ..format.header import COMFORT_NOISE, SILENCE, UNVOICED, VOICED, has_atoms, period_q3
from ..format.limits import FLAT_RAMP, MAX_ORDER, MAX_SIZE
from .spectra import BANDS, BINS, GATHER, sinusoids

FACTS = 8
IS_COMFORT_NOISE = 2  # among the facts
_CODED_BINS = 4  # the format's bins of 25 Hz in one of ours
_WAVES = np.array([sinusoids(length)[:, : MAX_ORDER + 1] for length in (BINS, 2 * BINS)])


class SideInfo(Record):
    """All zeros stands for digital silence."""

    samples: Annotated[Pcm, MAX_SIZE]
    excitation: Annotated[Singles, MAX_SIZE]  # the coded residual without the noise fill, in steps of a sample
    envelope: Annotated[Singles, BANDS]  # the level that the header promises, in octaves
    snr: Annotated[Singles, BANDS]  # how far the coding error is expected to lie under that, in octaves
    facts: Annotated[Singles, FACTS]  # the frame's kind, loss, period, glide, ramp and size, each scaled to about 1


@fast_kernel
def describe_frame(band: Band, frame: Frame, state: DecoderState, samples: Pcm, info: SideInfo) -> None:
    """From a decoder that has just made `samples` of `frame`."""
    header, is_coded, facts = frame.header, has_atoms(frame.header), info.facts
    for t in range(band.samples):
        info.samples[t], info.excitation[t] = samples[t], state.residual[t] / (1 << SIGNAL_BITS)
    for index in range(BANDS):
        info.envelope[index] = info.snr[index] = 0
    if state.kind != SILENCE:
        _describe_spectrum(band, frame, state, info)
    facts[0], facts[1] = state.kind == VOICED, state.kind == UNVOICED
    facts[IS_COMFORT_NOISE] = state.kind == COMFORT_NOISE
    facts[3] = np.sqrt(state.lost)
    facts[4] = np.log(period_q3(band, header) / (3 * band.samples)) if header.kind == VOICED else 0.0
    facts[5] = header.glide / 2 if is_coded else 0.0
    facts[6] = (header.ramp - FLAT_RAMP) / 2 if is_coded else 0.0
    facts[7] = np.log(frame.coder.length) - 2 if is_coded else 0.0


@fast_routine
def _describe_spectrum(band: Band, frame: Frame, state: DecoderState, info: SideInfo) -> None:
    """A missing frame has the envelope of the last one that arrived."""
    waves = _WAVES[band.samples // MAX_SIZE]
    for b in range(band.samples // _CODED_BINS):
        cosine = sine = promised = error = 0.0
        for k in range(MAX_ORDER + 1):
            cosine += state.shaping_q16[k] * waves[b, k]
            sine += state.shaping_q16[k] * waves[BINS + b, k]
        for coded in range(_CODED_BINS * b, _CODED_BINS * (b + 1)):
            promised += frame.envelope.spectrum[coded] / _CODED_BINS
            error += (frame.remainder.spread[coded] + frame.remainder.trim - UNIT_LEVEL) / _CODED_BINS
        shaping = np.log2(cosine * cosine + sine * sine + 1) / 2 - 16
        level = (UNIT_LEVEL + state.noise_gain + promised - band.tilt_response[_CODED_BINS * b + 2]) / OCTAVE - shaping
        snr = min(max((promised - error) / OCTAVE, -2.0), 6.0) if has_atoms(frame.header) else 0.0
        for index in range(BANDS):
            info.envelope[index] += GATHER[b, index] * np.float32(level - SIGNAL_BITS)
            info.snr[index] += GATHER[b, index] * np.float32(snr)

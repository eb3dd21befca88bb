"""The fixed filters at the encoder's input: DC removal, then pre-emphasis for the LPC and the tilt for the residual."""

from typing import Annotated

from ...arrays import Int32s, Pcm
from ...format.band import Band
from ...format.fixed_point import SIGNAL_BITS, saturate, shift
from ...format.limits import MAX_ORDER, MAX_SIZE
from ...kernels import Record, routine
from ..config.analysis_tables import LPC_WINDOW
from ..config.tuning import Tuning

_EMPHASIS_BITS = 4
"""Fractional bits of the emphasised signal: few enough that its squares add up within 64 bits."""


class Input(Record):
    """The latest frame through the filters. Signals have `SIGNAL_BITS` fractional bits, unless they say otherwise."""

    is_silent: bool  # if every sample was 0
    last_sample: int
    last_centred: int  # that sample without DC
    emphasised: Annotated[Int32s, LPC_WINDOW]  # a quarter of the frame before, then this one; `_EMPHASIS_BITS`
    tilted: Annotated[Int32s, MAX_ORDER + MAX_SIZE]  # the end of the frame before, then this one


@routine
def preprocess(band: Band, tuning: Tuning, samples: Pcm, state: Input) -> None:
    size = band.samples
    emphasised = state.emphasised
    tilted = state.tilted
    emphasised[: size // 4] = emphasised[size : size + size // 4]
    tilted[:MAX_ORDER] = tilted[size : size + MAX_ORDER]
    energy = 0
    for t in range(size):
        energy += samples[t] * samples[t]
    previous = state.last_sample
    last = state.last_centred
    tilted1 = tilted[MAX_ORDER - 1]
    tilted2 = tilted[MAX_ORDER - 2]
    if not energy:  # the decoder forgets everything at a silent frame, so the filters here do too
        previous = last = tilted1 = tilted2 = 0
    # Where the offset has outlasted the sound that it came from, taking it out would put one in: let go of it smoothly.
    offset = previous - last
    release = offset // size if offset * offset * size > energy << (2 * SIGNAL_BITS + 1) else 0
    for t in range(size):
        sample = samples[t] << SIGNAL_BITS
        centred = sample - previous + release + shift(last * tuning.offset_pole_q15, 15)
        emphasised[size // 4 + t] = (centred - shift(last * tuning.emphasis_q15, 15)) >> (SIGNAL_BITS - _EMPHASIS_BITS)
        memories = band.tilt_pole1_q15 * tilted1 + band.tilt_pole2_q15 * tilted2 - band.tilt_zero_q15 * last
        tilted[MAX_ORDER + t] = now = saturate(centred + shift(memories, 15))
        previous, last, tilted1, tilted2 = sample, centred, now, tilted1
    state.is_silent = energy == 0
    state.last_sample = previous
    state.last_centred = last

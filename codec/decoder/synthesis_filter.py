"""From the residual to samples. The encoder applied a fixed tilt and then A(z/γ); this undoes both.

Between them, the two filters turn plain error in the residual into noise that hides under the speech.
"""

import numpy as np

from ..arrays import Int32s, Integers, Pcm
from ..format.band import Band
from ..format.fixed_point import SIGNAL_BITS, clamp32, saturate, shift, shift32
from ..format.limits import MAX_ORDER, MAX_SIZE
from ..kernels import inlined, local_array, local_zeros, routine, unrolled
from .state import DecoderState

_BLOCK = 8


@routine
def synthesis_filter(band: Band, state: DecoderState, residual: Int32s, output: Pcm) -> None:
    taps_q16 = local_zeros(MAX_ORDER + _BLOCK, np.int32)
    taps_q16[: MAX_ORDER + 1] = state.shaping_q16
    tilted = local_array(MAX_ORDER + MAX_SIZE, np.int32)
    tilted[:MAX_ORDER] = state.tilted
    predictions = local_array(_BLOCK, np.int64)
    plain = local_array(MAX_SIZE, np.int32)
    last = state.last_output
    for start in range(0, band.samples, _BLOCK):
        _predict_block(taps_q16, tilted[start:], predictions)
        for t in unrolled(_BLOCK):
            now = MAX_ORDER + start + t
            prediction = predictions[t]
            for back in unrolled(t, 0, -1):
                prediction += taps_q16[back] * tilted[now - back]
            tilted[now] = saturate(residual[start + t] - shift(prediction, 16))
            poles = band.tilt_pole1_q15 * tilted[now - 1] + band.tilt_pole2_q15 * tilted[now - 2]
            last = saturate(tilted[now] + shift(band.tilt_zero_q15 * last - poles, 15))
            plain[start + t] = last
    for t in range(band.samples):
        output[t] = clamp32(shift32(plain[t], SIGNAL_BITS), -32768, 32767)
    state.last_output = last
    state.tilted[:] = tilted[band.samples : band.samples + MAX_ORDER]


@inlined
def _predict_block(taps_q16: Int32s, past: Int32s, predictions: Integers) -> None:
    """What the samples before a block add to its predictions. This much does not wait on the recursion."""
    for t in range(len(predictions)):
        total = 0
        for back in unrolled(MAX_ORDER, 0, -1):
            total += taps_q16[back + t] * past[MAX_ORDER - back]
        predictions[t] = total

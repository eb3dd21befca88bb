"""From the residual to samples. The encoder applied a fixed tilt and then A(z/γ); this undoes both.

Between them, the two filters turn plain error in the residual into noise that hides under the speech.
"""

from ..arrays import Int32s, Pcm
from ..format.band import Band
from ..format.fixed_point import SIGNAL_BITS, clamp, saturate, shift
from ..format.limits import MAX_ORDER
from ..kernels import routine
from .state import DecoderState


@routine
def synthesis_filter(band: Band, state: DecoderState, residual: Int32s, output: Pcm) -> None:
    tilted, last = state.tilted, state.last_output
    for t in range(band.samples):
        total = 0
        now = MAX_ORDER + t
        for k in range(MAX_ORDER, 0, -1):
            total += state.shaping_q16[k] * tilted[now - k]
        tilted[now] = saturate(residual[t] - shift(total, 16))
        poles = band.tilt_pole1_q15 * tilted[now - 1] + band.tilt_pole2_q15 * tilted[now - 2]
        last = saturate(tilted[now] + shift(band.tilt_zero_q15 * last - poles, 15))
        output[t] = clamp(shift(last, SIGNAL_BITS), -32768, 32767)
    state.last_output = last
    tilted[:MAX_ORDER] = tilted[band.samples : band.samples + MAX_ORDER]

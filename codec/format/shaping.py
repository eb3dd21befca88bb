"""The filters that turn plain error in the residual into noise that hides under the speech.

The encoder applies a fixed tilt and then the frame's A(z/γ); the decoder undoes both.
"""

from ..arrays import Integers, Pcm, Record
from ..compiling.jit import routine
from .fixed_point import SIGNAL_BITS, clamp, saturate, shift

INPUT_MEMORY = 4
_EMPHASIS_BITS = 4
"""Fractional bits of the emphasised signal: few enough that its squares add up within 64 bits."""


@routine
def condition(
    band: Record, search: Record, memory: Integers, frame: Pcm, emphasised: Integers, tilted: Integers
) -> None:
    """Take the offset out of one frame, and emphasise it for the analysis and tilt it for the residual."""
    last_input, last, tilted1, tilted2 = memory[0], memory[1], memory[2], memory[3]
    energy = 0
    for t in range(band.samples):
        energy += int(frame[t]) * int(frame[t])
    # Where the offset has outlasted the sound that it came from, taking it out would put one in: let go of it smoothly.
    offset = last_input - last
    release = offset // band.samples if offset * offset * band.samples > energy << (2 * SIGNAL_BITS + 1) else 0
    for t in range(band.samples):
        sample = int(frame[t]) << SIGNAL_BITS
        level = sample - last_input + release + shift(last * search.offset_pole_q15, 15)
        emphasised[t] = (level - shift(last * search.emphasis_q15, 15)) >> (SIGNAL_BITS - _EMPHASIS_BITS)
        memories = band.tilt_pole1_q15 * tilted1 + band.tilt_pole2_q15 * tilted2 - band.tilt_zero_q15 * last
        tilted[t] = saturate(level + shift(memories, 15))
        last_input, last, tilted1, tilted2 = sample, level, tilted[t], tilted1
    memory[0], memory[1], memory[2], memory[3] = last_input, last, tilted1, tilted2


@routine
def whiten(band: Record, shaping_q16: Integers, tilted: Integers, residual: Integers) -> None:
    """Filter the frame that ends `tilted` by A(z/γ)."""
    for t in range(band.samples):
        residual[t] = 0
    for k in range(band.order + 1):
        past, coefficient = tilted[len(tilted) - band.samples - k :], shaping_q16[k]
        for t in range(band.samples):
            residual[t] += coefficient * past[t]
    for t in range(band.samples):
        residual[t] = saturate(shift(residual[t], 16))


@routine
def colour(band: Record, state: Record, residual: Integers, output: Pcm) -> None:
    """Filter one frame by 1/A(z/γ) and take the tilt out. `state.tilted` starts with the last `order` samples."""
    order, tilted, shaping_q16, last = band.order, state.tilted, state.shaping_q16, state.last_output
    for t in range(band.samples):
        past, total = tilted[t:], 0
        for k in range(order):
            total += shaping_q16[order - k] * past[k]
        past[order] = now = saturate(residual[t] - shift(total, 16))
        memories = (
            band.tilt_zero_q15 * last - band.tilt_pole1_q15 * past[order - 1] - band.tilt_pole2_q15 * past[order - 2]
        )
        last = saturate(now + shift(memories, 15))
        output[t] = clamp(shift(last, SIGNAL_BITS), -32768, 32767)
    state.last_output = last
    for k in range(order):
        tilted[k] = tilted[band.samples + k]

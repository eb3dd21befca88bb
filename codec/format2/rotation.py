"""Stereo: two channels are turned into two parts, so that as much as can be lies in one of them.

The parts are scaled so that they never pass the channels' peak: on the diagonal they are half the sum and difference.
"""

from ..arrays import Pcm
from ..format.fixed_point import COSINE_Q14, TURN, clamp, shift
from ..kernels import inlined, routine
from .table import DIAGONAL

ANGLE_STEP = TURN // 8 // DIAGONAL


@inlined
def turn_start(size: int) -> int:
    """Where the angle starts to move, in a frame of the narrow or the wide band."""
    return size // 10


@routine
def turn(before: int, angle: int, start: int, is_back: bool, first: Pcm, second: Pcm) -> None:
    """A frame in place, from channels to parts or back.

    The angle moves from the frame before's to its own over half a frame, from sample `start` on, so nothing clicks.
    """
    if not before and not angle:
        return
    length = len(first) // 2
    for t in range(len(first)):
        progress = clamp(t + 1 - start, 0, length)
        now = ANGLE_STEP * before
        if angle != before:
            now += ANGLE_STEP * (angle - before) * progress // length
        cosine_q14, sine_q14 = COSINE_Q14[now % TURN], COSINE_Q14[(now - TURN // 4) % TURN]
        scale_q14 = cosine_q14 + abs(sine_q14)
        if is_back:
            one = shift((cosine_q14 * first[t] - sine_q14 * second[t]) * scale_q14, 28)
            other = shift((sine_q14 * first[t] + cosine_q14 * second[t]) * scale_q14, 28)
        else:
            one = (cosine_q14 * first[t] + sine_q14 * second[t] + scale_q14 // 2) // scale_q14
            other = (cosine_q14 * second[t] - sine_q14 * first[t] + scale_q14 // 2) // scale_q14
        first[t], second[t] = clamp(one, -32768, 32767), clamp(other, -32768, 32767)

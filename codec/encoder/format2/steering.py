"""Choosing the angle by which two channels are turned into parts.

The bits that two parts need grow with the product of their powers, so it seeks the angle that makes that least. It
leaves the channels as they are unless much is gained, so that a talker to a channel stays apart.
"""

from ...arrays import Pcm
from ...format.fixed_point import COSINE_Q20, TURN
from ...format2.rotation import ANGLE_STEP
from ...format2.table import DIAGONAL, WIDEST_ANGLE
from ...kernels import Record, inlined, int32, routine

_KEPT = 0.85  # of the past at each frame
_LONGEST_PAST = 4.0
"""The past weighs no more than so many of the frame in hand, so that a soft talker is followed after a loud one."""
_CODING_NOISE = 3e-4  # of the whole power: what lies under it costs nothing
_WORTH_TURNING, _WORTH_MOVING, _DIAGONAL_FAVOUR = 2.0, 1.3, 1.1  # factors on the product
_FAR_COST = 1e-4  # for each step, which decides between two angles that swap the parts
_MASKED = 3.0
"""Over the square of a part's bytes: the share of its power under which the other part is not worth a header."""


class Steering(Record):
    angle: int
    # Recent sums of products.
    left: float
    right: float
    cross: float


@routine
def steer(left: Pcm, right: Pcm, state: Steering) -> None:
    left_energy = right_energy = cross = 0
    gap = len(left) // 160  # the difference over 1/8 ms keeps the bass from deciding
    for t in range(gap, len(left)):
        one, other = int32(left[t] - left[t - gap]), int32(right[t] - right[t - gap])
        left_energy += one * one
        right_energy += other * other
        cross += one * other
    if not left_energy + right_energy:
        return
    kept = min(_KEPT, _LONGEST_PAST * (left_energy + right_energy) / (state.left + state.right + 1))
    state.left = kept * state.left + left_energy
    state.right = kept * state.right + right_energy
    state.cross = kept * state.cross + cross

    best = 0
    least = _cost(0, state)
    for angle in range(-WIDEST_ANGLE, WIDEST_ANGLE + 1):
        cost = _cost(angle, state)
        if cost < least:
            best, least = angle, cost
    if _cost(0, state) < (_WORTH_MOVING if state.angle else _WORTH_TURNING) * least:
        state.angle = 0
    elif _cost(DIAGONAL, state) < _DIAGONAL_FAVOUR * least and state.angle > -DIAGONAL // 2:
        state.angle = DIAGONAL
    elif _cost(state.angle, state) > _WORTH_MOVING * least:
        state.angle = best


@routine
def _cost(angle: int, state: Steering) -> float:
    cosine, sine = _cosine(angle), _cosine(angle - 2 * DIAGONAL)
    whole = state.left + state.right
    first = cosine * cosine * state.left + 2 * cosine * sine * state.cross + sine * sine * state.right
    floor = _CODING_NOISE * whole
    return (first + floor) * (whole - first + floor) * (1 + _FAR_COST * abs(angle - state.angle))


@routine
def drop_masked(angle: int, part_bytes: float, first: Pcm, second: Pcm) -> None:
    """Silence a part that lies far under the other in both channels."""
    first_energy = second_energy = 0
    for t in range(len(first)):
        first_energy += first[t] * first[t]
        second_energy += second[t] * second[t]
    lesser = min(abs(_cosine(angle)), abs(_cosine(angle - 2 * DIAGONAL)))
    share = _MASKED * lesser * lesser / (part_bytes * part_bytes)
    if second_energy < share * first_energy:
        second[:] = 0
    elif first_energy < share * second_energy:
        first[:] = 0


@inlined
def _cosine(angle: int) -> float:
    return COSINE_Q20[ANGLE_STEP * angle % TURN] / (1 << 20)

"""Sixteen 32-bit floats that are added and multiplied together, for the loops that must stay in registers.

Each lane is ordinary IEEE arithmetic, so the result is the same on every CPU, however wide its own vectors are.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Int16s, Int32s, Singles
from .marks import inlined, primitive
from .numbers import bit_length

LANES = 16
_ALL_LANES = (1 << LANES) - 1


@dataclass(frozen=True)
class Vector:
    lanes: np.ndarray

    def __add__(self, other: "Vector") -> "Vector":
        return Vector(self.lanes + other.lanes)

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector(self.lanes - other.lanes)

    def __mul__(self, other: "Vector") -> "Vector":
        return Vector(self.lanes * other.lanes)

    def __truediv__(self, other: "Vector") -> "Vector":
        return Vector(self.lanes / other.lanes)


def load(array: Singles | Int16s | Int32s, start: int) -> Vector:
    return Vector(np.array(array[start : start + LANES], np.float32).reshape(LANES))


def store(array: Singles, start: int, vector: Vector) -> None:
    array[start : start + LANES] = vector.lanes


def store_alternating(array: Singles, start: int, even: Vector, odd: Vector) -> None:
    array[start : start + 2 * LANES] = np.stack([even.lanes, odd.lanes], axis=1).ravel()


def broadcast(value: float | np.float32) -> Vector:
    return Vector(np.full(LANES, value, np.float32))


@primitive
def multiply_add(first: Vector, second: Vector, addend: Vector) -> Vector:
    """It rounds once or twice, whichever the CPU does sooner. So it must never decide a bit of a stream."""
    return first * second + addend


@primitive
def minimum(first: Vector, second: Vector) -> Vector:
    return Vector(np.where(first.lanes < second.lanes, first.lanes, second.lanes))


@primitive
def maximum(first: Vector, second: Vector) -> Vector:
    return Vector(np.where(first.lanes > second.lanes, first.lanes, second.lanes))


@primitive
def square_root(vector: Vector) -> Vector:
    return Vector(np.sqrt(vector.lanes))


@primitive
def lanes_above(first: Vector, second: Vector) -> int:
    """A bit for each lane, set where `first` is the greater."""
    return int((first.lanes > second.lanes) @ (1 << np.arange(LANES)))


@primitive
def highest(vector: Vector) -> np.float32:
    return np.float32(vector.lanes.max())


@primitive
def total(vector: Vector) -> np.float32:
    """The sum of the lanes: the upper half is added to the lower, until one is left."""
    lanes = vector.lanes
    while len(lanes) > 1:
        lanes = lanes[: len(lanes) // 2] + lanes[len(lanes) // 2 :]
    return np.float32(lanes[0])


@inlined
def first_lane(lanes: int) -> int:
    """Of those that `lanes_above` has set."""
    return bit_length(lanes & -lanes) - 1


@inlined
def highest_lane(vector: Vector) -> int:
    """Where the highest value is: the last such lane, if there are several."""
    return bit_length(lanes_above(broadcast(highest(vector)), vector) ^ _ALL_LANES) - 1

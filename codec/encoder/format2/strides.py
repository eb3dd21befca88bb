"""Choosing the stride that deals a strand the bytes that it should have."""

from ...arrays import Integers
from ...format.fixed_point import log2
from ...format2.wrappers import OWN_STRIDE
from ...kernels import routine


@routine
def nearest_stride(strides: Integers, own_bytes: int, bytes_wanted: int) -> int:
    """The index of the one that comes nearest, beside a strand that has `own_bytes` at OWN_STRIDE."""
    wanted = log2(OWN_STRIDE * (4 * max(own_bytes, 0) + 1)) - log2(4 * bytes_wanted + 1)
    best = len(strides) - 1
    for index in range(len(strides)):
        if strides[index] and abs(log2(strides[index]) - wanted) < abs(log2(strides[best]) - wanted):
            best = index
    return best

"""From whatever a caller holds to checked mono samples: scaling, mixing down and cutting into blocks."""

import warnings
from array import ArrayType
from collections.abc import Iterable, Iterator
from mmap import mmap
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ringlet.bitstream.limits import HIGHEST_RATE, LOWEST_RATE

from ..arrays import Floats, Pcm
from ..errors import InputError, RingletWarning

FULL_SCALE = 32768
_MOST_CHANNELS = 8
_LARGEST_FLOAT = 100.0  # 40 dB over full scale is no overload, but integer samples that were never scaled
_MIX_BLOCK = 2048
_POLARITY_RAMP = 64


def check_rate(rate: float) -> int:
    """`rate` as an int, if it is a sample rate that Ringlet can use."""
    if not isinstance(rate, Real) or not LOWEST_RATE <= rate <= HIGHEST_RATE or rate % 1:
        shown = rate if isinstance(rate, Real) else f"a {type(rate).__name__}"
        raise InputError(f"the sample rate must be a whole number from {LOWEST_RATE} to {HIGHEST_RATE} Hz, not {shown}")
    return int(rate)


def mono_floats(samples: ArrayLike) -> Floats:
    """A checked mono copy of `samples`, with full scale at ±1. See `channel_floats` for what is accepted."""
    return mono(channel_floats(samples))


def channel_floats(samples: ArrayLike) -> Floats:
    """A checked copy of `samples`, one column to a channel, with full scale at ±1.

    Integers of 8, 16 and 32 bits span their type's range; Python's and 64-bit ones count as 16-bit samples.
    Floats may pass ±1 and are not clipped here. Channels lie along whichever axis can hold them, the last by choice.
    """
    array = _by_channel(_numbers(samples))
    if array.dtype.kind != "f":
        return _scale_integers(array)
    floats = array.astype(np.float64)
    check_finite(floats)
    if (peak := np.abs(floats).max(initial=0)) > _LARGEST_FLOAT:
        raise InputError(f"float samples belong within ±1, but these reach {peak:g}: scale them, or pass int16")
    return floats


def check_finite(block: Floats | Pcm, start: int = 0) -> None:
    """Refuse NaN and infinity in a block, mono or by channel, whose first sample is number `start` of the signal."""
    finite = np.isfinite(block)
    if not finite.all():
        place = np.unravel_index(finite.argmin(), block.shape)
        channel = f" of channel {place[1] + 1}" if block.ndim == 2 and block.shape[1] > 1 else ""
        raise InputError(f"sample {start + place[0]}{channel} is {'NaN' if np.isnan(block[place]) else 'infinite'}")


def mono(channels: Floats, advice: str = "") -> Floats:
    """The mix of a whole signal that has one column to a channel."""
    if channels.shape[1] == 1:
        return channels[:, 0]
    return np.concatenate([np.zeros(0), *mix_down([channels], advice)])


def mix_down(blocks: Iterable[Floats], advice: str = "") -> Iterator[Floats]:
    """The mean of the channels (columns), with a notice. A channel that would cancel the others is inverted first.

    The result does not depend on where the blocks fall. `advice` ends the notice.
    """
    polarities: list[_Polarity] = []
    for block in regroup(blocks, _MIX_BLOCK):
        first, *others = np.ascontiguousarray(block.T)
        if others and not polarities:
            warnings.warn(f"mixing {len(others) + 1} channels down to mono{advice}", RingletWarning, stacklevel=2)
            polarities = [_Polarity() for _ in others]
        total = first
        for polarity, channel in zip(polarities, others, strict=True):
            total = total + polarity.align(channel, total)
        yield total / block.shape[1]


def regroup(blocks: Iterable[NDArray], size: int) -> Iterator[NDArray]:
    """The same samples in blocks of `size`, and then a shorter one if any are left."""
    rest = np.zeros(0)
    for block in blocks:
        joined = np.concatenate([rest, block]) if len(rest) else block
        whole = len(joined) - len(joined) % size
        for start in range(0, whole, size):
            yield joined[start : start + size]
        rest = joined[whole:].copy()
    if len(rest):
        yield rest


def to_pcm(block: Floats | Pcm) -> Pcm:
    """Round floats to 16 bits without dither, clipping whatever lies beyond full scale."""
    if block.dtype == np.int16:
        return np.asarray(block, np.int16)
    return np.rint(np.clip(block, -1, (FULL_SCALE - 1) / FULL_SCALE) * FULL_SCALE).astype(np.int16)


def _numbers(samples: ArrayLike) -> NDArray:
    try:
        array = np.asarray(samples)
    except (ValueError, TypeError) as error:
        raise InputError("samples must be an array of numbers, with every channel of one length") from error
    if _is_bytes(samples):
        raise InputError("samples must be numbers, not bytes: use numpy.frombuffer with their type")
    if array.dtype.kind not in "iuf":
        kind = array.dtype.name if array.ndim else type(samples).__name__
        raise InputError(f"samples must be an array of integers or floats, not {kind}")
    return array


def _is_bytes(samples: object) -> bool:
    """Whether this is memory that does not say what it holds, which numpy would take for 8-bit samples."""
    if isinstance(samples, memoryview):
        is_of_8_bit_array = isinstance(samples.obj, np.ndarray | ArrayType) and samples.obj.itemsize == 1
        return samples.itemsize == 1 and not is_of_8_bit_array
    return isinstance(samples, bytes | bytearray | mmap)


def _by_channel(array: NDArray) -> NDArray:
    if array.ndim == 1:
        return array[:, np.newaxis]
    if array.ndim == 2 and 1 <= array.shape[1] <= _MOST_CHANNELS:
        return array
    if array.ndim == 2 and 1 <= array.shape[0] <= _MOST_CHANNELS:
        return array.T
    raise InputError(
        f"samples must have one dimension, or two with 1 to {_MOST_CHANNELS} channels, not the shape {array.shape}"
    )


def _scale_integers(array: NDArray) -> Floats:
    floats = array.astype(np.float64)
    bits = 8 * array.dtype.itemsize
    if bits >= 32:
        fits_16_bits = floats.min(initial=0) >= -FULL_SCALE and floats.max(initial=0) <= FULL_SCALE
        if bits == 32 and fits_16_bits and floats.any():
            raise InputError("these 32-bit samples are all but silent: if they hold 16-bit values, pass them as int16")
        if bits == 64 and not fits_16_bits:
            raise InputError("these integers pass 16 bits, so their full scale is unknown: pass int32, or floats")
    if bits == 64:
        return floats / FULL_SCALE
    return floats / 2 ** (bits - 1) - (array.dtype.kind == "u")


class _Polarity:
    """The sign that keeps one channel from cancelling the sum of those before it."""

    def __init__(self) -> None:
        self._sign = 1.0
        self._history: Floats | None = None

    def align(self, channel: Floats, others: Floats) -> Floats:
        ours, theirs = self._sign * (channel - channel.mean()), others - others.mean()
        now = np.array([(ours * theirs).sum(), (ours * ours).sum(), (theirs * theirs).sum()])
        is_first = self._history is None
        self._history = now if self._history is None else 0.9 * self._history + now
        signs = np.full(len(channel), self._sign)
        # Spaced microphones drift in and out of phase, so a turn takes lasting opposition or a near-perfect one.
        if _opposed(self._history, 0.5) or _opposed(now, 0.98):
            self._sign = -self._sign
            self._history = now * (-1, 1, 1)
            turned = np.minimum(np.arange(len(channel)) / _POLARITY_RAMP + is_first, 1)
            signs *= 1 - 2 * turned
        return signs * channel


def _opposed(moments: Floats, correlation: float) -> bool:
    product, our_energy, their_energy = moments
    return bool(product < -correlation * np.sqrt(our_energy * their_energy))

"""The decoder: a packet in, its frame out, with no look-ahead."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise

import numpy as np

from ..arrays import Pcm, Record
from ..errors import InputError
from ..format.band import load_band
from ..format.parsing import join_frames
from ..format.redundancy import bytes_to_decode
from ..settings import FRAMES_PER_SECOND, band_name
from .synthesis import STATE, decode_frames


class Decoder:
    """Turns packets into 20 ms frames at 8000 or 16000 Hz. Use each decoder from one thread at a time."""

    def __init__(self, rate: int) -> None:
        band_name(rate)
        self._band, self._state = load_band(rate), np.zeros(1, STATE)[0]

    def decode(self, packet: bytes | None, *, following: bytes | None = None) -> Pcm:
        """The frame, as int16, for any bytes. None, or a packet too short to use, is concealed from the past.

        A receiver that already holds the next packet may pass it as `following`. If `packet` is None or empty, the
        redundancy in that one is then used in its place.
        """
        return _decode(self._band, self._state, [bytes_to_decode(_checked(packet), _checked(following))])


def decode_packets(packets: Iterable[bytes], rate: int, *, first_frame: int = 0) -> Iterator[Pcm]:
    """Blocks of whole frames. An empty packet is a lost one, which the next one's redundancy stands in for.

    `first_frame` is the number of the first packet in its stream, which seeds the noise.
    """
    return decode_with(load_band(rate), packets, first_frame)


def decode_with(band: Record, packets: Iterable[bytes], first_frame: int = 0) -> Iterator[Pcm]:
    """`decode_packets` for any band, as training needs."""
    state = np.zeros(1, STATE)[0]
    state["frame_number"] = first_frame & 0xFFFF
    frames = (bytes_to_decode(*pair) for pair in pairwise(chain(packets, [b""])))
    while batch := list(islice(frames, FRAMES_PER_SECOND)):
        yield _decode(band, state, batch)


def _decode(band: Record, state: Record, frames: Sequence[bytes]) -> Pcm:
    output = np.empty((len(frames), band.samples), np.int16)
    decode_frames(band, state, *join_frames(frames), output)
    return output.reshape(-1)


def _checked(packet: object) -> bytes:
    if packet is None:
        return b""
    if not isinstance(packet, bytes | bytearray | memoryview):
        raise InputError(f"a packet is bytes, or None if it was lost, not {type(packet).__name__}")
    return bytes(packet)

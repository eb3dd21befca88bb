"""The normative decoder's kernels: a packet in, its samples out, with no look-ahead."""

from ..arrays import Integers, Pcm
from ..format.band import Band
from ..format.frame import Frame, read_packet
from ..kernels import kernel
from .state import FRAME_NUMBERS, DecoderState
from .synthesis import synthesise


@kernel
def start_decoder(first_frame: int, state: DecoderState) -> None:
    """`state` is all zeros. `first_frame` is the number in its stream of the first frame to come."""
    state.frame_number = first_frame % FRAME_NUMBERS


@kernel
def decode_packet(band: Band, packet: bytes, following: bytes, frame: Frame, state: DecoderState, output: Pcm) -> None:
    """An empty packet is a lost one, which the following one's spare replaces. `frame` is left with what it said."""
    read_packet(band, packet, following, frame)
    synthesise(band, frame, state, output)


@kernel
def decode_packets(band: Band, joined: bytes, ends: Integers, frame: Frame, state: DecoderState, output: Pcm) -> None:
    """Of packets that lie end to end. The last only lends its spare."""
    start = 0
    for index in range(len(ends) - 1):
        packet, following = joined[start : ends[index]], joined[ends[index] : ends[index + 1]]
        decode_packet(band, packet, following, frame, state, output[index * band.samples :])
        start = ends[index]

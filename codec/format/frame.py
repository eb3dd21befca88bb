"""A frame as its packet tells it, with no signal made yet: the header, then layers of atoms, then rounds."""

from ..kernels import Record, kernel, routine
from .atoms import Atoms
from .band import Band
from .envelope import Envelope, expand_envelope
from .header import FrameHeader, code_header, has_atoms, has_envelope
from .layers import code_layers
from .limits import MAX_PACKET_BYTES, MAX_ROUNDS
from .prior import Context, start_context
from .range_coder import Coder, start_reading
from .redundancy import own_span
from .refinement import Remainder, Rounds, code_path, code_trim, plan_round, start_remainder


class Frame(Record):
    """All that belongs to one packet, while it is written or read."""

    coder: Coder
    length: int  # the bytes that it was read from, with its header
    # What the packet says.
    header: FrameHeader
    atoms: Atoms
    rounds: Rounds
    # What follows from that.
    envelope: Envelope
    context: Context
    remainder: Remainder


def parse(band: Band, packet: bytes, following: bytes = b"") -> Frame:
    frame = Frame.new()
    read_packet(band, packet, following, frame)
    return frame


@kernel
def read_packet(band: Band, packet: bytes, following: bytes, frame: Frame) -> None:
    """Read the packet's own frame, or if it was lost, what the following packet has of it."""
    start, end = own_span(packet if len(packet) else following)
    read_frame(band, packet[start:end] if len(packet) else following[end:], frame, True)


@routine
def read_frame(band: Band, packet: bytes, frame: Frame, with_paths: bool) -> None:
    """Read any bytes, as far as they go."""
    frame.length = min(len(packet), MAX_PACKET_BYTES)
    frame.coder.octets[: frame.length] = packet[: frame.length]
    start_reading(frame.coder, frame.length)
    code_header(frame.coder, band, frame.header)
    read_body(band, frame, with_paths)


@routine
def read_body(band: Band, frame: Frame, with_paths: bool) -> None:
    """All that follows the header. Without paths it stops after the first trim, which is all that a cut needs."""
    coder, header, rounds, remainder = frame.coder, frame.header, frame.rounds, frame.remainder
    frame.atoms.count = frame.atoms.layers = rounds.count = 0
    if has_envelope(header):
        expand_envelope(band, header, frame.envelope)
    if not has_atoms(header):
        return
    start_context(band, header, frame.envelope, frame.context)
    code_layers(coder, band, header, frame.atoms, frame.context)
    start_remainder(band, frame.context, remainder)
    while rounds.count < MAX_ROUNDS:
        code_trim(coder, band, rounds, remainder)
        if coder.exhausted or not with_paths:
            break
        plan_round(band, remainder, rounds.count - 1)
        code_path(coder, band, rounds, remainder)

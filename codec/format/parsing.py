"""From the bytes of a packet to everything that it says, with no signal made yet."""

from collections.abc import Sequence

import numpy as np

from ringlet.bitstream.range_coder import CODER, start_reading

from ..arrays import Integers, Octets, Record, record_type
from ..compiling.jit import kernel, routine
from ..settings import MAX_PACKET_BYTES
from .envelope import predictor_q16, residual_spectrum, shaping_filter
from .frame import COMFORT_NOISE, FRAME, code_header, has_atoms
from .layers import code_layers
from .limits import MAX_ORDER, MAX_ROUNDS
from .prior import CONTEXT
from .refinement import REMAINDER, code_path, code_trim, plan_round, start_remainder

WORK = record_type(
    ("coder", CODER),
    ("frame", FRAME),
    ("shaping_q16", "i8", MAX_ORDER + 1),
    ("context", CONTEXT),
    ("remainder", REMAINDER),
)
"""All that belongs to one packet, while it is written or read."""


def join_frames(frames: Sequence[bytes]) -> tuple[Octets, Integers]:
    """The frames' bytes end to end for a kernel, and where each starts and the last ends. Excess bytes are ignored."""
    frames = [frame[:MAX_PACKET_BYTES] for frame in frames]
    return np.frombuffer(bytearray().join(frames), np.uint8), np.cumsum([0, *map(len, frames)], dtype=np.int64)


def parse(band: Record, packet: bytes) -> Record:
    """All that one frame's bytes say, as a WORK record."""
    work = np.zeros(1, WORK)[0]
    _parse(band, join_frames([packet])[0], work)
    return work


@kernel
def _parse(band: Record, packet: Octets, work: Record) -> None:
    read_packet(band, packet, work)


@routine
def expand_envelope(band: Record, work: Record) -> None:
    """Derive the shaping filter and the residual's spectrum from the frame's envelope indices."""
    predictor = predictor_q16(band, work.frame)
    shaping_filter(band, predictor, work.shaping_q16)
    residual_spectrum(band, predictor, work.context.spectrum)


@routine
def read_atoms(band: Record, packet: Octets, work: Record) -> None:
    """Read the header and the layers, and predict what they leave."""
    frame = work.frame
    frame.atom_count = frame.layers = frame.rounds = 0
    start_reading(work.coder, packet)
    code_header(work.coder, band, frame)
    if frame.kind == COMFORT_NOISE or has_atoms(frame):
        expand_envelope(band, work)
    if has_atoms(frame):
        code_layers(work.coder, band, frame, work.context)
        start_remainder(band, work.context, work.remainder)


@routine
def read_packet(band: Record, packet: Octets, work: Record) -> None:
    read_atoms(band, packet, work)
    while has_atoms(work.frame) and work.frame.rounds < MAX_ROUNDS:
        code_trim(work.coder, band, work.frame, work.remainder)
        if work.coder.exhausted:
            break
        plan_round(band, work.remainder, work.frame.rounds - 1)
        code_path(work.coder, band, work.frame, work.remainder)


@routine
def usable_length(band: Record, packet: Octets, length: int, work: Record) -> int:
    """`length`, or the little more of `packet` that it takes to settle the header."""
    while length < len(packet):
        start_reading(work.coder, packet[:length])
        code_header(work.coder, band, work.frame)
        if not work.coder.exhausted:
            break
        length += 1
    return length

"""The header that opens a packet: the frame's kind, level, envelope, pitch and ramp."""

from typing import Annotated

from ..arrays import Integers
from ..kernels import Record, inlined, routine
from .band import Band
from .limits import CODEBOOK_SIZE, FLAT_RAMP, LEVELS, MAX_STAGES, PERIODS, STEEPEST_GLIDE
from .range_coder import Coder, bits_spent, choice, start_reading, uniform

SILENCE, COMFORT_NOISE, UNVOICED, VOICED, LOST = range(5)
"""The kinds of frame. No encoder writes LOST: it keeps the first byte 255 free to mark redundancy."""


class FrameHeader(Record):
    kind: int  # one of those above
    level: int  # in steps of 3 dB
    detail: int  # 0 to 2: chooses the number of codebook stages
    lsf_indices: Annotated[Integers, MAX_STAGES]  # a codebook row for each stage
    period: int  # an index into the band's periods
    glide: int  # of the pitch, from -STEEPEST_GLIDE to STEEPEST_GLIDE
    ramp: int  # of the level, from 0 to RAMPS - 1
    bits: int  # that the header takes


@routine
def code_header(coder: Coder, band: Band, header: FrameHeader) -> None:
    """Write or read the header. A packet that ends inside it is a lost one."""
    header.kind = choice(coder, band.kind_weights, header.kind)
    code_alone(coder, band, header)


@routine
def code_alone(coder: Coder, band: Band, header: FrameHeader) -> None:
    """The fields after the kind, with no earlier header to go by."""
    if has_envelope(header):
        header.level = uniform(coder, LEVELS, header.level)
        header.detail = uniform(coder, len(band.stage_counts), header.detail)
    if has_envelope(header) and not coder.exhausted:
        for stage in range(band.stage_counts[header.detail]):
            header.lsf_indices[stage] = uniform(coder, CODEBOOK_SIZE, header.lsf_indices[stage])
    if header.kind == VOICED:
        header.period = uniform(coder, PERIODS, header.period)
    code_motion(coder, band, header)


@routine
def code_motion(coder: Coder, band: Band, header: FrameHeader) -> None:
    """The glide and the ramp, which end a header."""
    if header.kind == VOICED:
        header.glide = choice(coder, band.glide_weights, header.glide + STEEPEST_GLIDE) - STEEPEST_GLIDE
    else:
        header.period = header.glide = 0
    if has_atoms(header):
        header.ramp = choice(coder, band.ramp_weights[header.kind - UNVOICED], header.ramp)
    else:
        header.ramp = FLAT_RAMP
    if coder.exhausted:
        header.kind = LOST
    header.bits = bits_spent(coder)


@routine
def usable_length(coder: Coder, band: Band, header: FrameHeader, length: int, longest: int) -> int:
    """`length`, or the little more of the coder's `longest` bytes that it takes to read the whole header."""
    while length < longest:
        start_reading(coder, length)
        code_header(coder, band, header)
        if not coder.exhausted:
            break
        length += 1
    return length


@inlined
def has_envelope(header: FrameHeader) -> bool:
    return COMFORT_NOISE <= header.kind <= VOICED


@inlined
def has_atoms(header: FrameHeader) -> bool:
    """Whether layers of atoms and rounds of refinement follow the header."""
    return UNVOICED <= header.kind <= VOICED


@inlined
def period_q3(band: Band, header: FrameHeader) -> int:
    """The pitch period at the middle of the frame, in eighths of a sample; 0 unless the frame is voiced."""
    return band.periods[header.period] if header.kind == VOICED else 0

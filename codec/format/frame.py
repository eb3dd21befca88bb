"""What one packet says about its 20 ms, and the syntax of the header that opens it."""

from ringlet.bitstream.range_coder import Coder, bits_spent, choice, uniform

from ..arrays import Record, record_type
from ..compiling.jit import inlined, routine
from . import limits

SILENCE, COMFORT_NOISE, UNVOICED, VOICED, LOST = range(5)
"""The kinds of frame. No encoder writes LOST: it keeps the first byte 255 free to mark redundancy."""
LAYER, FAMILY, FREQUENCY, ONSET, PHASE = range(5)
"""The columns of `atoms`."""

FRAME = record_type(
    ("kind",),
    ("level",),  # in steps of 3 dB
    ("detail",),  # chooses the number of envelope stages
    ("envelope", "i8", limits.MAX_STAGES),
    ("period",),  # an index into the band's periods
    ("glide",),  # the papers' c, from -STEEPEST_GLIDE to STEEPEST_GLIDE
    ("ramp",),  # the papers' g
    ("header_bits",),
    ("layers",),  # whole layers; `atoms` may also hold a part of the next
    ("layer_bits", "i8", limits.MAX_LAYERS),  # the bits spent by the end of each
    ("atom_count",),
    ("atoms", "i8", (limits.MAX_ATOMS + 1, 5)),  # a spare row lets the syntax look at the next atom
    ("rounds",),  # rounds of refinement that were begun
    ("trims", "i8", limits.MAX_ROUNDS),
    ("path_lengths", "i8", limits.MAX_ROUNDS),
    ("paths", "i1", (limits.MAX_ROUNDS, limits.MAX_ROUND_BITS)),
)


@routine
def code_header(coder: Coder, band: Record, frame: Record) -> None:
    """Write or read the header. A packet that ends inside it is a lost one."""
    frame.kind = choice(coder, band.kind_weights, frame.kind)
    if COMFORT_NOISE <= frame.kind <= VOICED:
        frame.level = uniform(coder, limits.LEVELS, frame.level)
        frame.detail = uniform(coder, len(band.stage_counts), frame.detail)
        for stage in range(0 if coder.exhausted else band.stage_counts[frame.detail]):
            frame.envelope[stage] = uniform(coder, limits.CODEBOOK_SIZE, frame.envelope[stage])
    if frame.kind == VOICED:
        frame.period = uniform(coder, limits.PERIODS, frame.period)
        frame.glide = choice(coder, band.glide_weights, frame.glide + limits.STEEPEST_GLIDE) - limits.STEEPEST_GLIDE
    else:
        frame.period = frame.glide = 0
    if has_atoms(frame):
        frame.ramp = choice(coder, band.ramp_weights[frame.kind - UNVOICED], frame.ramp)
    else:
        frame.ramp = limits.FLAT_RAMP
    if coder.exhausted:
        frame.kind = LOST
    frame.header_bits = bits_spent(coder)


@inlined
def has_atoms(frame: Record) -> bool:
    """Whether layers of atoms and rounds of refinement follow the header."""
    return UNVOICED <= frame.kind <= VOICED


@inlined
def period_q3(band: Record, frame: Record) -> int:
    """The pitch period at the middle of the frame, in eighths of a sample; 0 unless the frame is voiced."""
    return band.periods[frame.period] if frame.kind == VOICED else 0


@routine
def copy_header(source: Record, target: Record) -> None:
    target.kind, target.level, target.detail = source.kind, source.level, source.detail
    target.period, target.glide, target.ramp = source.period, source.glide, source.ramp
    for stage in range(limits.MAX_STAGES):
        target.envelope[stage] = source.envelope[stage]

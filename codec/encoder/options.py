"""What a user may ask of the encoder, as kernels and C programs see it."""

from ..format.limits import MAX_PACKET_BYTES
from ..kernels import Record
from ..settings import Settings


class Options(Record):
    """The fields are those of `Settings`, which says what they mean and what they may be."""

    kbps: float
    redundancy: float  # no more than half of `kbps` is used
    effort: int
    max_bytes: int
    constant: bool
    dtx: bool


def options_of(settings: Settings) -> Options:
    options = Options.new()
    options.kbps, options.redundancy = float(settings.kbps), float(settings.redundancy)
    options.effort, options.max_bytes = settings.effort, min(settings.max_bytes, MAX_PACKET_BYTES)
    options.constant, options.dtx = bool(settings.constant), bool(settings.dtx)
    return options

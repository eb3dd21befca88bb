"""What a user may ask of the encoder, as kernels and C programs see it."""

from ..format2.limits import LONGEST_PACKET
from ..kernels import Record
from ..settings import Settings


class Options(Record):
    """The fields are those of `Settings`, which says what they mean and what they may be."""

    kbps: float
    redundancy: float  # no more than half of `kbps` is used
    reach: float  # in seconds; 0 for the packet before
    effort: int
    max_bytes: int
    constant: bool
    dtx: bool


def options_of(settings: Settings) -> Options:
    options = Options.new()
    options.kbps, options.redundancy = float(settings.kbps), float(settings.redundancy)
    options.reach = float(settings.reach or 0)
    options.effort, options.max_bytes = settings.effort, min(settings.max_bytes or LONGEST_PACKET, LONGEST_PACKET)
    options.constant, options.dtx = bool(settings.constant), bool(settings.dtx)
    return options

"""Packets of format 2 from random bytes, which the range decoder reads as decisions that no encoder would make."""

from collections.abc import Callable
from itertools import accumulate
from random import Random

from ringlet.format.header import has_envelope
from ringlet.format2.limits import MAX_CHANNELS, MAX_FRAMES, SPARE_MARK, TOP_MARK
from ringlet.format2.packet import Lead, read_lead
from ringlet.format2.table import Table
from ringlet.mode import Mode

from ..plain_decoder.format2.table import LAYOUT_WEIGHTS

_FIRST_BYTES = [0, *accumulate(LAYOUT_WEIGHTS)]
_LONGEST_TABLE = 258
_LOUDEST_MODERATE = 22


def is_moderate(table: Table) -> bool:
    """Whole, and quiet enough that little is clipped, since clipping hides a decoder's mistakes."""
    headers = table.headers[: table.frames * table.channels]
    return table.length > 0 and all(header.level <= _LOUDEST_MODERATE for header in headers if has_envelope(header))


def first_byte(mode: Mode, rng: Random) -> bytes:
    """One that opens a table in this mode."""
    layout = (MAX_CHANNELS * (mode.band != "narrow") + mode.channels - 1) * MAX_FRAMES + mode.frames - 1
    return bytes([rng.randrange(_FIRST_BYTES[layout], _FIRST_BYTES[layout + 1])])


def random_table(mode: Mode, rng: Random, is_wanted: Callable[[Table], bool] = is_moderate) -> bytes:
    """One with no byte to spare, unless it is one that is not whole."""
    while True:
        data, lead = first_byte(mode, rng) + rng.randbytes(_LONGEST_TABLE), Lead.new()
        read_lead(data, lead)
        if is_wanted(lead.table):
            return data[: lead.length]


def spare_wrapper(lag: int, far_share: int, near_share: int) -> bytes:
    return bytes([SPARE_MARK + lag - 1, far_share << 4 | near_share])


def top_wrapper(share: int) -> bytes:
    return bytes([TOP_MARK + share])


def random_wrappers(rng: Random) -> bytes:
    """Sometimes with a pair of spares too many."""
    lags = [rng.choice((1, 2, 3, rng.randint(1, 50))) for _ in range(rng.choice((0, 0, 1, 1, 2, 2, 3)))]
    spares = b"".join(spare_wrapper(lag, rng.randrange(16), rng.randrange(16)) for lag in lags)
    return spares + rng.choice((b"", top_wrapper(rng.randrange(16))))

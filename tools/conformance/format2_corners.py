"""The recipes for format 2's decoder vectors that are put together byte by byte."""

from collections.abc import Callable
from functools import partial
from random import Random

from ringlet.format.header import COMFORT_NOISE, SILENCE, UNVOICED, VOICED, has_atoms
from ringlet.format.range_coder import Coder, finish, start_writing
from ringlet.format2.limits import LONGEST_PACKET, MAX_LAG
from ringlet.format2.table import WIDEST_ANGLE, Table
from ringlet.format2.top_levels import MOST_STEPS, Top, code_bases, code_pass
from ringlet.format2.wrappers import OWN_STRIDE, TOP_STRIDES
from ringlet.mode import Mode

from .random_tables import first_byte, is_moderate, random_table, random_wrappers, spare_wrapper, top_wrapper
from .streams import stream_in

_NARROW = Mode("narrow", 2)
_EVEN_TOP = top_wrapper(TOP_STRIDES.tolist().index(OWN_STRIDE))


def _is_speech(table: Table) -> bool:
    headers = table.headers[: table.frames * table.channels]
    return is_moderate(table) and all(has_atoms(header) and header.level > 10 for header in headers)


def _random(mode: Mode, count: int) -> bytes:
    """Random wrappers, tables and strands, of which some are cut short and some lost."""
    rng, packets = Random(count), []
    for _ in range(count):
        packet = random_wrappers(rng) + random_table(mode, rng) + rng.randbytes(rng.randrange(50 * mode.parts))
        packets += rng.choices((packet, packet[: rng.randrange(len(packet))], b""), (7, 2, 1))
    return stream_in(mode, packets)


def _any_bytes(mode: Mode, count: int) -> bytes:
    """At any level, so that the arithmetic saturates."""
    rng = Random(count)
    packets = [first_byte(mode, rng) + rng.randbytes(rng.randrange(200)) for _ in range(count)]
    return stream_in(mode, [_EVEN_TOP + packet for packet in packets] + [rng.randbytes(30), b"\xff" * 9, b"\0" * 9])


def _angles() -> bytes:
    """From one end of their range to the other, and on through a loss."""
    rng, mode = Random(0), Mode("narrow", 2, 2)

    def turned(angle: int) -> bytes:
        return random_table(mode, rng, lambda table: table.angles[0] == angle and _is_speech(table)) + rng.randbytes(30)

    packets = [turned(angle) for angle in (WIDEST_ANGLE, -WIDEST_ANGLE, 0, -1, -40, 40, 40, 13)]
    return stream_in(mode, [*packets, b"", turned(-7)[:1], turned(-30)[:3], turned(-30)])


def _seals() -> bytes:
    """Tables that lack their last byte, have just that, or have one more; and some whose seal is broken."""
    rng = Random(0)
    tables = [random_table(_NARROW, rng, _is_speech) + rng.randbytes(1) for _ in range(40)]
    broken = [random_table(_NARROW, rng, _is_unsealed)[:30] for _ in range(8)]
    return stream_in(_NARROW, [table[:end] for table in tables for end in (-2, -1, None)] + broken)


def _is_unsealed(table: Table) -> bool:
    return not table.length and has_atoms(table.headers[0])


def _top_extremes() -> bytes:
    """The highest and the lowest base levels and steps, beside each kind of frame."""
    rng, mode, packets = Random(0), Mode("full", 2), []
    tops = [b"\xff" * 300, b"\0" * 9, b"\x10" + b"\0" * 299, b"\x60" + b"\xff" * 9, b"\x80", rng.randbytes(300)]
    for kind in (VOICED, UNVOICED, COMFORT_NOISE):
        for top in tops:
            table = random_table(mode, rng, partial(_is_of_kind, kind))
            dealt = top if kind == COMFORT_NOISE else bytes(x for byte in top for x in (rng.randrange(256), byte))
            packets.append(_EVEN_TOP + table + dealt)
        packets.append(b"")
    noise, silence = (random_table(mode, rng, partial(_is_of_kind, kind)) for kind in (COMFORT_NOISE, SILENCE))
    loud = _EVEN_TOP + noise + _plain_top(12, 0)
    for move in range(-MOST_STEPS, -3):
        packets += [loud, _EVEN_TOP + noise + _plain_top(1, move)]
    return stream_in(mode, [*packets, loud, silence, noise, loud, _EVEN_TOP + noise + _plain_top(0, 0), noise])


def _plain_top(base: int, move: int) -> bytes:
    """That of one part: a base level, and a first pass that moves every cell alike."""
    coder, table, top = Coder.new(), Table.new(), Top.new()
    table.frames = table.channels = 1
    table.headers[0].kind = COMFORT_NOISE
    top.parts[0].base = base
    top.parts[0].steps[:] = move
    start_writing(coder)
    code_bases(coder, table, top)
    code_pass(coder, table, 0, 0, top)
    return bytes(coder.octets[: finish(coder)])


def _is_of_kind(kind: int, table: Table) -> bool:
    return is_moderate(table) and table.headers[0].kind == kind


def _wrappers() -> bytes:
    """Spares that tie, that lie at the longest lag, or that have spares; and wrappers and lengths past all reason."""
    rng = Random(0)

    def own(size: int = 20) -> bytes:
        return random_table(_NARROW, rng, _is_speech) + rng.randbytes(size)

    def carrying(lag: int, spare: bytes, is_near: bool = False) -> bytes:
        """With no body, so that every byte after its table is the spare's."""
        table = random_table(_NARROW, rng, partial(_is_of_kind, COMFORT_NOISE))
        return (spare_wrapper(2 * lag - 1, 0, 9) if is_near else spare_wrapper(lag, 9, 0)) + table + spare

    packets = [b"", carrying(1, own(40)[:25]), carrying(2, own(40)[:25])]
    packets += [b"", carrying(1, own(5)), carrying(2, own(30), is_near=True)]
    packets += [b"", carrying(1, own(), is_near=True), own()[:2], carrying(1, own())]
    packets += [b"", b"", carrying(1, carrying(1, own())), b"", carrying(1, spare_wrapper(3, 5, 5) + own())]
    packets += [b"", spare_wrapper(1, 9, 9) * 2 + own(90), b"", spare_wrapper(1, 9, 9) * 3 + own(90)]
    packets += [own(), spare_wrapper(1, 9, 9), spare_wrapper(1, 9, 9)[:1], _EVEN_TOP, _EVEN_TOP * 2 + own()]
    packets += [_EVEN_TOP + own(), own(300), spare_wrapper(MAX_LAG, 15, 15) * 2 + own(LONGEST_PACKET + 900)]
    packets += [b""] * MAX_LAG + [carrying(MAX_LAG, own())]
    return stream_in(_NARROW, packets)


def corner_recipes() -> dict[str, Callable[[], bytes]]:
    return {
        "random-narrow": partial(_random, Mode("narrow", 2, 1, 3), 40),
        "random-stereo-wide": partial(_random, Mode("wide", 2, 2, 2), 16),
        "random-stereo-full": partial(_random, Mode("full", 2, 2, 2), 8),
        "any-bytes-narrow": partial(_any_bytes, Mode("narrow", 2, 2, 6), 6),
        "any-bytes-full": partial(_any_bytes, Mode("full", 2, 2), 8),
        "angles-narrow": _angles,
        "seals-narrow": _seals,
        "top-extremes-full": _top_extremes,
        "wrappers-narrow": _wrappers,
    }

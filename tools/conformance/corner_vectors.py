"""Recipes for the decoder vectors that each catch a known mistake. tools/native/mutations.py shows that they do."""

import re
from collections.abc import Callable, Iterator
from functools import partial

import ringlet
from ringlet.bitstream.header import Header
from ringlet.bitstream.ogg import CAPTURE
from ringlet.bitstream.writer import write_stream
from ringlet.format.redundancy import MARK, join_packet
from ringlet.mode import Mode
from ringlet.settings import BAND_RATES, band_name

from . import signals
from .streams import stream_of

_SILENCE = bytes(2)
_FRAME_NUMBERS = 65536
# Random bytes, found by comparing a decoder with its mutants. In order: a tie where the cepstrum rounds, equality in
# the postfilter's likeness test, an atom whose energy is a perfect square, and noise that saturates after its gain.
_RARE_PACKETS = {
    8000: (
        "1da08da48d0bd8f2c981e68066960ea7f4f68aa36983a486e5ac453898",
        "ddab042f995bb0bb49972562530555bd9dee",
        "f4fdd62b9a8323669e7befb3d6e40a8e7f20e557add86727456e261598ef7a8cec50b786",
        "8d654bf8c98375952b3ac67db7bd7c2b",
    ),
    16000: (
        "c2fe4d4cc70dda7009c889c7744f613fd70dae5297f2c6ac344e672e57205b1a1ea966e5b6",
        "e42193d074d13d4f63f6d6267cedd5a15c",
        "df5ad3663778e58276b53f7d6e2827432f7212cf2b0dfe6152cdeff4da0ac8b9659c209c",
        "9151abb5aa0481f0ebd21f4c565a10ddcf536ea4c9",
    ),
}


def _spoken(rate: int, seconds: float) -> list[bytes]:
    return ringlet.packets(ringlet.encode(signals.speech(rate, 0.3, seconds), rate, 8))


def _long(rate: int) -> bytes:
    """Speech across the frames where a counter of 8, 15 or 16 bits wraps, and empty packets between."""
    word, packets = _spoken(rate, 0.16), list[bytes]()
    for wrap in (256, _FRAME_NUMBERS // 2, _FRAME_NUMBERS):
        packets += [b""] * (wrap - len(word) // 2 - len(packets)) + word
    return stream_of(packets, rate)


def _spares(rate: int) -> bytes:
    """Own bytes and spares that look like packets with redundancy, and empty own bytes before a spare."""
    first, second, third = _spoken(rate, 0.06)
    nested, with_spare = join_packet(second, first), join_packet(third, second)
    packets = [first, join_packet(nested, first), third, b"", join_packet(third, nested)]
    for hollow in (join_packet(b"", b""), join_packet(b"", first), bytes([MARK, 9]), bytes([MARK]), second[:2]):
        packets += [hollow, with_spare]
    return stream_of(packets, rate)


def _loss_runs(rate: int) -> bytes:
    """Speech that comes back just before, as, and just after concealment runs out."""
    word = _spoken(rate, 0.06)
    return stream_of([*word, *(packet for run in (9, 10, 11, 12) for packet in [b""] * run + word)], rate)


def _rare_arithmetic(rate: int) -> bytes:
    return stream_of([packet for rare in _RARE_PACKETS[rate] for packet in (bytes.fromhex(rare), _SILENCE)], rate)


def _joined_bands(rate: int) -> bytes:
    """Speech after a stream in the other band.

    That stream is so short and silent that its output is the same at its coded rate and at its source's, which is the
    speech's. So a decoder that resamples a file to its first source's rate passes too.
    """
    (other,) = set(BAND_RATES.values()) - {rate}
    packets = [_SILENCE] if other < rate else []
    opening = b"".join(write_stream(Header(Mode(band_name(other)), rate), {}, packets, lambda: len(packets)))
    return opening + stream_of(_spoken(rate, 0.2), rate)


def _pages(rate: int) -> list[bytes]:
    """The header, the tags, and audio pages of 50, 50, 9 and 1 packets."""
    return re.split(b"(?=" + CAPTURE + b")", stream_of(_spoken(rate, 2.2), rate))[1:]


def _damaged_checksum(rate: int) -> bytes:
    pages = _pages(rate)
    pages[3] = pages[3][:-1] + bytes([pages[3][-1] ^ 1])
    return b"".join(pages)


def _damaged_lost_page(rate: int) -> bytes:
    pages = _pages(rate)
    return b"".join(pages[:3] + pages[4:])


def _damaged_truncated(rate: int) -> bytes:
    pages = _pages(rate)
    return b"".join(pages[:3]) + pages[3][: len(pages[3]) // 3]


def corner_recipes() -> Iterator[tuple[str, Callable[[], bytes]]]:
    either_band = {
        "spares": _spares,
        "loss-runs": _loss_runs,
        "rare-arithmetic": _rare_arithmetic,
        "joined-bands": _joined_bands,
    }
    # These do not depend on the band, and are half the size in the narrow one.
    narrow_only = {
        "long": _long,
        "damaged-checksum": _damaged_checksum,
        "damaged-lost-page": _damaged_lost_page,
        "damaged-truncated": _damaged_truncated,
    }
    for band, rate in BAND_RATES.items():
        for name, recipe in (either_band | narrow_only if band == "narrow" else either_band).items():
            yield f"{name}-{band}", partial(recipe, rate)

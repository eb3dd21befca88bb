"""Packets in, the pages of one stream out, as the packets arrive."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, islice

from .header import Header
from .ogg import FIRST, LAST, Page, in_pages, pack_page
from .tags import pack_tags

_PACKETS_PER_PAGE = 50


def write_stream(
    header: Header, tags: Mapping[str, str], packets: Iterable[bytes], length: Callable[[], int]
) -> Iterator[bytes]:
    """The pages of a stream. `length` is asked for the number of source samples once the packets have run out."""
    packets = iter(packets)
    opening = list(islice(packets, _PACKETS_PER_PAGE))
    header_packet, tags_packet = header.pack(), pack_tags(tags)
    # Ogg wants joined streams to differ in serial number, and the same input must give the same bytes.
    serial = zlib.crc32(b"".join([header_packet, tags_packet, *opening])) >> 1
    yield pack_page(Page(FIRST, 0, serial, 0, [header_packet]))
    yield pack_page(Page(0 if opening else LAST, 0, serial, 1, [tags_packet]))

    count = 0
    for sequence, (group, is_last) in enumerate(_paginate(chain(opening, packets), header.mode.frames), start=2):
        count += len(group)
        granule = header.last_granule(length()) if is_last else header.granule_of(count)
        if header.packets_in(granule) != count:
            raise ValueError(f"{count} packets do not match a length of {granule} samples")
        yield pack_page(Page(LAST if is_last else 0, granule, serial, sequence, group))


def _paginate(packets: Iterator[bytes], frames: int) -> Iterator[tuple[list[bytes], bool]]:
    """Each page's packets, and whether it is the last.

    The last packet has a page to itself: only that page tells the exact length, so it is made a small target.
    """
    held = list(islice(packets, 1))
    while more := list(islice(packets, _PACKETS_PER_PAGE // frames)):
        yield from ((group, False) for group in in_pages(held + more[:-1]))
        held = more[-1:]
    if held:
        yield held, True

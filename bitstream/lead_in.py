"""The empty packets that open a trimmed stream of format 2, inside its skip. They only count its frames."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from .header import Header


def split_lead_in(header: Header, packets: Iterable[bytes]) -> tuple[int, Iterator[bytes]]:
    """How many of a stream's first packets are empty and wholly skipped, and the packets after those."""
    rest, count = iter(packets), 0
    for packet in islice(rest, header.skipped_packets):
        if packet:
            return count, chain([packet], rest)
        count += 1
    return count, rest

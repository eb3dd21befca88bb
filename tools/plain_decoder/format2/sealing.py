"""Where the table's bytes end, and how the first body goes on from them: "The seal" in docs/format2.md."""

from ..range_decoder import Exhausted, RangeDecoder


def window(reader: RangeDecoder) -> int:
    """The last four bytes that were taken, with unknown ones as 0."""
    return int.from_bytes(reader.data[reader.position - 4 : reader.position].ljust(4, b"\0"))


def seal(reader: RangeDecoder) -> int:
    """The length of the table."""
    count = 1 if reader.width >= 1 << 26 else 2
    cell = 1 << (32 - 8 * count)
    length = reader.position - 4 + count
    margin = (reader.offset - window(reader)) % cell
    if length > len(reader.data) or reader.offset < margin:
        raise Exhausted
    reader.narrow(margin, margin + (reader.width - margin) // cell * cell, 0)
    return length


def resume(reader: RangeDecoder, length: int, body: bytes) -> RangeDecoder:
    reader.offset -= window(reader)
    reader.data = reader.data[:length] + body
    reader.offset += window(reader)
    reader.doubt = 256 ** max(reader.position - len(reader.data), 0) - 1
    return reader

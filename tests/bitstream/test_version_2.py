"""What version 2 adds to docs/container.md, on packets that are just bytes."""

import re
from dataclasses import replace
from io import BytesIO

import pytest
from checkout import DOCS

from ringlet.bitstream.header import Header
from ringlet.bitstream.ogg import FIRST, LAST, Page, pack_page
from ringlet.bitstream.reader import read_streams
from ringlet.bitstream.writer import write_stream
from ringlet.errors import StreamError
from ringlet.mode import Mode

HEADER = Header(Mode("full", 2, 2, 3), 44100, 2, 192, 300)
PACKET_SAMPLES, SKIPPED = 2646, 177


def pages_of(packets, length, header=HEADER):
    return list(write_stream(header, {}, packets, lambda: length))


def read(pages):
    damage = []
    stream = next(read_streams(BytesIO(b"".join(pages)), damage.append))
    return list(stream.packets), stream.length, len(damage)


def test_the_specifications_example_is_what_is_written():
    (example,) = re.findall(r"^52696e676c657400.*", (DOCS / "container.md").read_text("utf-8"), re.MULTILINE)
    assert HEADER.pack() == bytes.fromhex(example)
    assert Header.unpack(bytes.fromhex(example) + b"later") == HEADER
    assert pages_of([b"\1"], 2000)[-1][6:14] == (2177).to_bytes(8, "little")


@pytest.mark.parametrize(
    ("offset", "value", "cause"),
    [(9, 3, "band 3"), (10, 0, "0 channels"), (10, 3, "3 channels"), (17, 0, "0 frames"), (17, 7, "7 frames")],
)
def test_a_bad_field_is_named(offset, value, cause):
    packet = bytearray(HEADER.pack())
    packet[offset] = value
    with pytest.raises(StreamError, match=cause):
        Header.unpack(bytes(packet))


def test_a_header_that_lacks_a_byte_is_refused():
    with pytest.raises(StreamError, match="too short"):
        Header.unpack(HEADER.pack()[:23])


def test_the_longest_packets_are_spread_over_more_pages():
    packets, length = [bytes([number]) * 4096 for number in range(40)], 40 * PACKET_SAMPLES - SKIPPED
    assert read(pages_of(packets, length)) == (packets, length, 0)


def test_a_missing_page_keeps_the_timing_and_truncation_counts_the_skip():
    pages = pages_of([b"\1"] * 60, 60 * PACKET_SAMPLES - SKIPPED)  # of 16 packets each
    assert read([*pages[:3], pages[4]]) == ([b"\1"] * 16 + [b""] * 16 + [b"\1"] * 16, 48 * PACKET_SAMPLES - SKIPPED, 2)


def test_a_skip_past_the_end_leaves_nothing():
    header = pack_page(Page(FIRST, 0, 1, 0, [replace(HEADER, skip=2**32 - 1).pack()]))
    rest = [Page(0, 0, 1, 1, [b"RingTags"]), Page(LAST, 100, 1, 2, [b"\1"])]
    assert read([header, *map(pack_page, rest)]) == ([b"\1"], 0, 0)


def test_the_limit_on_gaps_counts_frames():
    opening = [Page(FIRST, 0, 1, 0, [HEADER.pack()]), Page(0, 0, 1, 1, [b"RingTags"])]
    last = Page(LAST, 6001 * PACKET_SAMPLES, 1, 100, [b"\1"])
    with pytest.raises(StreamError, match=r"gaps of 360\.00 s"):
        read(map(pack_page, [*opening, last]))

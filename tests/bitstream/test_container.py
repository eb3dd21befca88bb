"""The Ogg mapping of docs/container.md, on packets that are just bytes."""

import os
import re
import shutil
import subprocess
import sys
import tracemalloc
from io import BytesIO
from itertools import islice, repeat

import pytest
from checkout import DOCS
from hypothesis import given
from hypothesis import strategies as st

from ringlet.bitstream.damage import damage_policy
from ringlet.bitstream.header import Header
from ringlet.bitstream.limits import most_bad_pages, most_lost_packets
from ringlet.bitstream.ogg import CONTINUED, FIRST, LAST, Page, pack_page, with_checksum
from ringlet.bitstream.reader import Bookmark, read_streams
from ringlet.bitstream.seekable import can_seek
from ringlet.bitstream.summary import summarise
from ringlet.bitstream.tag_rules import check_tags
from ringlet.bitstream.writer import write_stream
from ringlet.errors import RingletWarning, StreamError
from ringlet.mode import Mode
from ringlet.tools.benchmarks import fuzz_ogg

HEADER = Header(Mode("wide"), 44100, 2)
TAGS = {"title": "Été = 夏\n"}
PACKETS = [bytes([number]) * (1 + number % 7) for number in range(180)]
LENGTH = 180 * 882 - 100
PAGES = list(write_stream(HEADER, TAGS, PACKETS, lambda: LENGTH))  # header, tags, then 50, 50, 50, 29 and 1 packets
FILE = b"".join(PAGES)
WHOLE = (HEADER, TAGS, PACKETS, LENGTH)
SERIAL = int.from_bytes(FILE[14:18], "little")


def read(data):
    """The contents of each stream, and the damage reported."""
    damage = []
    streams = read_streams(BytesIO(data), damage.append)
    return [(each.header, each.tags, list(each.packets), each.length) for each in streams], damage


def with_page(number, page):
    return b"".join([*PAGES[:number], page, *PAGES[number + 1 :]])


def patched(page, offset, replacement):
    return with_checksum(page[:offset] + replacement + page[offset + len(replacement) :])


def flipped(page, offset):
    return page[:offset] + bytes([page[offset] ^ 0x40]) + page[offset + 1 :]


def after_gaps(*gaps):
    """A file of one-packet pages, each after a consistent gap of so many packets."""
    pages, count, sequence = PAGES[:2], 0, 1
    for gap in gaps:
        count, sequence = count + gap + 1, sequence + gap // 50 + 2
        pages.append(pack_page(Page(0, count * 882, SERIAL, sequence, [b"x"])))
    return b"".join(pages)


def test_the_specifications_example_is_what_is_written():
    text = (DOCS / "container.md").read_text(encoding="utf-8")
    example = [bytes.fromhex(line) for line in re.findall(r"^4f67675300.*", text, re.MULTILINE)]
    assert list(write_stream(HEADER, {"title": "Hi"}, [b"\1\2\3", b"", b"\4\5"], lambda: 2000)) == example


@given(st.binary(min_size=27, max_size=300))
def test_the_checksum_is_oggs(page):
    crc = 0
    for byte in page[:22] + bytes(4) + page[26:]:
        crc ^= byte << 24
        for _ in range(8):
            crc = (crc << 1) ^ (0x104C11DB7 if crc >> 31 else 0)
    assert with_checksum(page) == page[:22] + crc.to_bytes(4, "little") + page[26:]


@pytest.mark.parametrize("program", ["oggz-validate", "ogginfo"])
@pytest.mark.spawns
def test_libogg_accepts_the_pages_and_notices_a_bad_one(program, tmp_path):
    if not shutil.which(program):
        pytest.skip(f"needs {program}")

    def complains(data):
        (tmp_path / "file.ogg").write_bytes(data)
        result = subprocess.run([program, "file.ogg"], cwd=tmp_path, capture_output=True, text=True, check=False)
        return bool(result.returncode) or "warning" in (result.stdout + result.stderr).lower()

    empty = b"".join(write_stream(HEADER, {}, [], lambda: 0))
    silent = b"".join(write_stream(HEADER, {}, [b""] * 120, lambda: 120 * 882))
    assert not any(map(complains, [FILE, empty, silent, FILE + silent]))
    assert complains(with_page(6, flipped(PAGES[6], 22)))


@given(st.integers(1000, 768_000), st.lists(st.binary(max_size=600), max_size=4), st.integers(0, 110), st.integers(0))
def test_packets_and_the_exact_length_come_back(rate, packets, empty, shortfall):
    packets = packets + [b""] * empty
    length = max(0, len(packets) * rate // 50 - shortfall % (rate // 50))
    data = b"".join(write_stream(Header(Mode("narrow"), rate), {}, packets, lambda: length))
    assert read(data) == ([(Header(Mode("narrow"), rate), {}, packets, length)], [])


def test_the_container_costs_77_bytes_a_second():
    def size(packets):
        return sum(map(len, write_stream(HEADER, {}, [b""] * packets, lambda: packets * 882)))

    assert size(3000) == 108 + 60 * 77


def test_pages_flow_while_packets_arrive_and_the_reverse():
    assert len(list(islice(write_stream(HEADER, {}, repeat(b"x"), lambda: 0), 5))) == 5
    source = BytesIO(FILE)
    stream = next(read_streams(source, pytest.fail))
    assert list(islice(stream.packets, 50)) == PACKETS[:50]
    assert source.tell() == sum(map(len, PAGES[:3]))


def test_a_source_may_give_one_byte_at_a_time():
    class Trickle(BytesIO):
        def read(self, size):
            return super().read(1)

    stream = next(read_streams(Trickle(with_page(3, b"junk" + PAGES[3])), [].append))
    assert list(stream.packets) == PACKETS


def test_reading_takes_memory_for_a_page_and_not_for_the_file():
    source = BytesIO(
        b"".join(write_stream(HEADER, {}, repeat(bytes(100), 30_000), lambda: 30_000 * 882)) + bytes(10**6)
    )
    tracemalloc.start()
    (summary,) = summarise(source, [].append)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200_000
    assert (summary.seconds, summary.kbps, summary.packets, summary.largest_packet) == (600, 40, 30_000, 100)


@pytest.mark.spawns
def test_a_summary_needs_no_numpy():
    code = "import sys, ringlet.bitstream.summary, ringlet.bitstream.damage; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_joined_files_are_read_one_after_the_other():
    narrow = Header(Mode("narrow"), 8000)
    other = b"".join(write_stream(narrow, {}, [b"a"], lambda: 7))
    assert read(FILE + FILE + other + FILE) == ([WHOLE, WHOLE, (narrow, {}, [b"a"], 7), WHOLE], [])


def test_any_corrupt_byte_of_an_audio_page_loses_that_page_alone():
    expected = [(HEADER, TAGS, PACKETS[:50] + [b""] * 50 + PACKETS[100:], LENGTH)]
    for page in [b"", PAGES[3][:100], *(flipped(PAGES[3], offset) for offset in range(len(PAGES[3])))]:
        assert read(with_page(3, page)) == (
            expected,
            ["the stream is damaged: the audio from 1.00 s to 2.00 s is lost"],
        )


def test_a_corrupt_last_page_loses_one_packet():
    streams, damage = read(with_page(6, flipped(PAGES[6], 8)))
    assert streams == [(HEADER, TAGS, PACKETS[:-1], 179 * 882)]
    assert damage == ["the stream is truncated: it ends early, at 3.58 s"]


@pytest.mark.parametrize(
    "page", [b"", flipped(PAGES[1], 40), patched(PAGES[1], 36, b"\xff"), patched(PAGES[1], 44, b"\xff")]
)
def test_bad_tags_cost_no_audio(page):
    streams, (damage,) = read(with_page(1, page))
    assert streams == [(HEADER, {}, PACKETS, LENGTH)]
    assert "tags" in damage


BEFORE_PAGE_3 = len(b"".join(PAGES[:3]))


@pytest.mark.parametrize(
    "stray", [PAGES[2], b"OggS\0 junk" * 9, b"O", patched(PAGES[4], 14, b"????"), b"junk" + PAGES[2] * 2], ids=range(5)
)
def test_stray_bytes_are_counted_and_cost_no_audio(stray):
    assert read(with_page(3, stray + PAGES[3])) == (
        [WHOLE],
        [f"the stream is damaged: {len(stray)} stray bytes before byte {BEFORE_PAGE_3 + len(stray)} are ignored"],
    )


@pytest.mark.parametrize("stray", [b"trailer", FILE[50:]], ids=range(2))
def test_stray_bytes_at_the_end_are_counted(stray):
    assert read(FILE + stray) == ([WHOLE], [f"the stream is damaged: {len(stray)} stray bytes at the end are ignored"])


def test_a_missing_page_is_damage_even_if_it_held_no_time():
    renumbered = patched(PAGES[6], 18, (7).to_bytes(4, "little"))
    assert read(with_page(6, renumbered)) == ([WHOLE], ["the stream is damaged: a page is missing at 3.58 s"])


@pytest.mark.parametrize(
    ("before", "page"),
    [
        (3, patched(PAGES[3], 5, bytes([CONTINUED]))),
        (3, patched(PAGES[3], 5, bytes([FIRST]))),
        (3, patched(PAGES[3], 14, b"????")),
        (3, PAGES[4]),
        (1, patched(PAGES[2], 18, b"\1")),
    ],
    ids=range(5),
)
def test_a_page_that_is_cut_short_counts_only_if_it_was_due(before, page):
    ((_, _, packets, _),), _ = read(b"".join(PAGES[:before]) + page[:-1])
    assert packets == PACKETS[: 50 * (before == 3)]


def test_a_file_truncated_anywhere_gives_every_whole_packet_it_holds():
    ends, offset = [], len(PAGES[0] + PAGES[1])
    for page in PAGES[2:]:
        offset += 27 + page[26]
        for size in page[27 : 27 + page[26]]:
            offset += size
            ends.append(offset)
    for size in range(len(PAGES[0]), len(FILE)):
        ((_, _, packets, length),), (damage,) = read(FILE[:size])
        held = sum(end <= size for end in ends)
        assert (packets, length) == (PACKETS[:held], held * 882)
        assert "truncated" in damage


def test_a_file_after_a_truncated_one_is_whole():
    streams, (damage,) = read(b"".join(PAGES[:3]) + PAGES[3][:90] + FILE)
    assert streams == [(HEADER, TAGS, PACKETS[:50], 44100), WHOLE]
    assert "truncated" in damage


def test_damage_warns_a_few_times_or_is_an_error():
    data = after_gaps(*[50] * 30)
    with pytest.warns(RingletWarning) as caught:
        summarise(BytesIO(data), damage_policy(strict=False))
    assert [str(warning.message) for warning in caught][9:] == [
        "the stream is damaged: the audio from 9.18 s to 10.18 s is lost",
        "the stream has more damage, which is not listed",
    ]
    with pytest.raises(StreamError, match=r"from 0\.00 s to 1\.00 s"):
        summarise(BytesIO(data), damage_policy(strict=True))


REFUSALS = {
    "it is empty": b"",
    "does not begin with an Ogg page": b"hello",
    "is WAV": b"RIFF\n\0\0\0WAVEfmt ",
    "is FLAC": b"fLaC\0\0\0\x22",
    "is MP3": b"ID3\4\0",
    "is MP4": b"\0\0\0\x20ftypM4A ",
    "^this is Ogg Opus": pack_page(Page(FIRST, 0, 1, 0, [b"OpusHead\1\1"])),
    r"from byte \d+ on is Ogg Vorbis": FILE + pack_page(Page(FIRST, 0, 1, 0, [b"\1vorbis"])),
    "another codec": pack_page(Page(FIRST, 0, 1, 0, [])),
    "header is damaged": flipped(FILE, 40),
    "cut short": FILE[:30],
    "missing": FILE[len(PAGES[0]) :],
    "version 3, newer": pack_page(Page(FIRST, 0, 1, 0, [b"Ringlet\0\3"])),
    "too short": pack_page(Page(FIRST, 0, 1, 0, [b"Ringlet\0\1"])),
    "version 0": with_page(0, patched(PAGES[0], 36, b"\0")),
    "band 2": with_page(0, patched(PAGES[0], 37, b"\2")),
    "codes 2 channels": with_page(0, patched(PAGES[0], 38, b"\2")),
    "no channels": with_page(0, patched(PAGES[0], 39, bytes(2))),
    "rate of 0 Hz": with_page(0, patched(PAGES[0], 41, bytes(4))),
    "rate of 4294967295 Hz": with_page(0, patched(PAGES[0], 41, b"\xff" * 4)),
    "header page .* malformed": with_page(0, patched(PAGES[0], 5, bytes([FIRST | LAST]))),
    "tags .* malformed": with_page(1, patched(PAGES[1], 6, b"\1")),
    "whole packets": with_page(3, patched(PAGES[3], 5, bytes([CONTINUED]))),
    "impossible length of 18446744073709551615": with_page(6, patched(PAGES[6], 6, b"\xff" * 8)),
    "impossible length of 0": with_page(4, patched(PAGES[4], 6, bytes(8))),
    "impossible length of 158761": with_page(6, patched(PAGES[6], 6, (180 * 882 + 1).to_bytes(8, "little"))),
    r"gaps of 86400\.00 s": after_gaps(50 * 86400),
    r"gaps of 310\.00 s": after_gaps(*[500] * 1000),
    r"gaps of 400\.00 s": after_gaps(10_000) * 2,
    "pages are bad": FILE + b"OggS\0" * 100_000,
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals_name_their_cause(cause):
    with pytest.raises(StreamError, match=cause):
        read(REFUSALS[cause])


@pytest.mark.parametrize(
    "page",
    [
        Page(FIRST, 1, SERIAL, 0, [HEADER.pack()]),
        Page(FIRST, 0, SERIAL, 1, [HEADER.pack()]),
        Page(FIRST, 0, SERIAL, 0, [HEADER.pack(), b""]),
        Page(FIRST | CONTINUED, 0, SERIAL, 0, [HEADER.pack()]),
    ],
    ids=range(4),
)
def test_each_fault_of_a_header_page_is_refused_alone(page):
    with pytest.raises(StreamError, match="header page at byte 0 is malformed"):
        read(with_page(0, pack_page(page)))


@pytest.mark.parametrize("rate", [1000, 768_000])
def test_the_extreme_rates_are_valid(rate):
    assert Header.unpack(Header(Mode("narrow"), rate).pack()) == Header(Mode("narrow"), rate)


def test_the_limits_are_those_of_the_specification():
    assert [most_bad_pages(offset) for offset in (0, 999, 1000)] == [1000, 1000, 1001]
    assert [most_lost_packets(offset) for offset in (0, 7, 8)] == [15_000, 15_000, 15_001]
    longest_gap = 15_000 + len(PAGES[0] + PAGES[1]) // 8
    read(after_gaps(longest_gap))
    with pytest.raises(StreamError, match="gaps"):
        read(after_gaps(longest_gap + 1))
    assert 1000 <= len(FILE) < 1900
    read(FILE + b"OggS\0" * 1006)  # The last of them lies between bytes 6000 and 7000.
    with pytest.raises(StreamError, match="1007 of its pages are bad"):
        read(FILE + b"OggS\0" * 1007)


def test_a_page_holds_255_segments():
    assert pack_page(Page(0, 0, 0, 0, [bytes(255), bytes(254)]))[26:30] == bytes([3, 255, 0, 254])
    assert pack_page(Page(0, 0, 0, 0, [b""] * 255))[26] == 255
    with pytest.raises(StreamError, match="too large for one Ogg page"):
        pack_page(Page(0, 0, 0, 0, [b""] * 256))


def test_pages_hold_50_packets_and_the_last_one():
    assert [page[26] for page in write_stream(HEADER, {}, PACKETS, lambda: LENGTH)] == [1, 1, 50, 50, 50, 29, 1]
    with pytest.raises(ValueError, match="180 packets do not match a length of 5 samples"):
        list(write_stream(HEADER, {}, PACKETS, lambda: 5))


def test_a_summary_counts_and_places_each_stream():
    no_audio = b"".join(write_stream(HEADER, {}, [], lambda: 0))
    gappy = b"".join(write_stream(HEADER, TAGS, [b"", b"abc", b"", b"a", b""], lambda: 4001))
    first, second = summarise(BytesIO(no_audio + gappy), pytest.fail)
    assert (first.offset, first.packets, first.largest_packet, first.kbps) == (0, 0, 0, 0)
    assert (second.offset, second.tags, second.empty_packets, second.largest_packet) == (len(no_audio), TAGS, 3, 3)
    assert (second.kbps, second.length_at(16000)) == (0.32, 1452)


def test_a_stream_goes_on_from_any_bookmark_in_any_order():
    packets = [number.to_bytes(2) for number in range(1300)]
    pages = list(write_stream(HEADER, {}, packets, lambda: 1300 * 882 - 5))
    source = BytesIO(FILE + b"".join(pages))
    _, summary = summarise(source, pytest.fail)
    assert summary.bookmarks == [
        Bookmark(len(FILE + b"".join(pages[: page + 1])), count, page)
        for count, page in ((0, 1), (450, 10), (950, 20), (1299, 27))
    ]
    source.seek(0)
    stream = next(read_streams(source, pytest.fail, summary.offset))
    for bookmark in reversed(summary.bookmarks):
        stream.seek(bookmark)
        assert (stream.bookmark, stream.length) == (bookmark, bookmark.packets * 882)
        assert (list(stream.packets), stream.length) == (packets[bookmark.packets :], 1300 * 882 - 5)


def test_bookmarks_are_not_repeated_in_a_long_gap():
    (summary,) = summarise(BytesIO(after_gaps(2000)), [].append)
    assert [bookmark.packets for bookmark in summary.bookmarks] == [0]


def test_a_seek_forgets_the_damage_and_the_end_that_were_met():
    longest_gap = 15_000 + len(PAGES[0] + PAGES[1]) // 8
    most_bad = b"OggS\0" * 1005
    stream = next(read_streams(BytesIO(after_gaps(longest_gap) + most_bad), [].append))
    start = stream.bookmark
    for _ in range(2):
        assert len(list(stream.packets)) == longest_gap + 1
        stream.seek(start)


def test_a_seek_allows_for_bytes_that_were_read_ahead():
    stream = next(read_streams(BytesIO(with_page(2, b"junk" * 9 + PAGES[2])), [].append))
    start = stream.bookmark
    next(stream.packets)
    stream.seek(start)
    assert list(stream.packets) == PACKETS


def test_only_a_regular_file_or_memory_can_seek(tmp_path):
    class Socket(BytesIO):
        def seekable(self):
            return False

    with (tmp_path / "file").open("wb") as file, open(os.devnull, "rb") as device:  # noqa: PTH123
        assert device.seekable()
        assert list(map(can_seek, [file, BytesIO(), device, Socket()])) == [True, True, False, False]


def test_a_gap_of_five_minutes_is_bridged():
    ((_, _, packets, _),), _ = read(after_gaps(15_000))
    assert packets == [b""] * 15_000 + [b"x"]


def test_a_longer_header_is_read():
    assert read(with_page(0, pack_page(Page(FIRST, 0, SERIAL, 0, [HEADER.pack() + b"more"])))) == ([WHOLE], [])


def test_overlong_tags_are_shortened_at_a_character_and_fit_their_page():
    with pytest.warns(RingletWarning, match="shortened"):
        tags = check_tags(dict.fromkeys(["comment", "artist", "title"], "夏" * 10_000))
    assert tags == dict.fromkeys(["title", "artist", "comment"], "夏" * 6666)
    assert read(b"".join(write_stream(HEADER, tags, [], lambda: 0))) == ([(HEADER, tags, [], 0)], [])


def test_mutated_files_are_read_or_refused():
    outcomes = {fuzz_ogg.check(data) for data in islice(fuzz_ogg.mutated_files(seed=1), 5000)}
    assert outcomes == {"intact", "damaged", "refused"}

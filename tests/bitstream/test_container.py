"""The Ogg mapping of docs/container.md, on packets that are just bytes."""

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
from ringlet.bitstream.ogg import CONTINUED, FIRST, LAST, Page, pack_page, with_checksum
from ringlet.bitstream.reader import read_streams
from ringlet.bitstream.summary import summarise
from ringlet.bitstream.tags import check_tags
from ringlet.bitstream.writer import write_stream
from ringlet.errors import InputError, RingletWarning, StreamError
from ringlet.tools.benchmarks import fuzz_ogg

HEADER = Header(16000, 44100, 2)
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
    data = b"".join(write_stream(Header(8000, rate), {}, packets, lambda: length))
    assert read(data) == ([(Header(8000, rate), {}, packets, length)], [])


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


def test_a_summary_needs_no_numpy():
    code = "import sys, ringlet.bitstream.summary, ringlet.bitstream.damage; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_joined_files_are_read_one_after_the_other():
    narrow = Header(8000, 8000)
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


@pytest.mark.parametrize(
    "data",
    [
        with_page(3, PAGES[3] * 2),
        with_page(3, b"OggS\0 junk" * 9 + PAGES[3]),
        with_page(3, patched(PAGES[4], 14, b"????") + PAGES[3]),
        FILE + b"trailer",
        FILE + FILE[50:],
    ],
)
def test_stray_bytes_are_reported_and_cost_no_audio(data):
    streams, (damage,) = read(data)
    assert streams == [WHOLE]
    assert "stray bytes" in damage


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
    assert len(caught) == 11
    with pytest.raises(StreamError, match=r"from 0\.00 s to 1\.00 s"):
        summarise(BytesIO(data), damage_policy(strict=True))


REFUSALS = {
    "it is empty": b"",
    "does not begin with an Ogg page": b"hello",
    "is WAV": b"RIFF\n\0\0\0WAVEfmt ",
    "is FLAC": b"fLaC\0\0\0\x22",
    "is MP3": b"ID3\4\0",
    "is MP4": b"\0\0\0\x20ftypM4A ",
    "is Ogg Opus": pack_page(Page(FIRST, 0, 1, 0, [b"OpusHead\1\1"])),
    r"from byte \d+ on is Ogg Vorbis": FILE + pack_page(Page(FIRST, 0, 1, 0, [b"\1vorbis"])),
    "another codec": pack_page(Page(FIRST, 0, 1, 0, [])),
    "header is damaged": flipped(FILE, 40),
    "cut short": FILE[:30],
    "missing": FILE[len(PAGES[0]) :],
    "version 2, newer": pack_page(Page(FIRST, 0, 1, 0, [b"Ringlet\0\2"])),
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


@pytest.mark.parametrize(("tags", "cause"), [({"album": "x"}, "no 'album'"), ({"title": 1}, "text"), ("x", "mapping")])
def test_unusable_tags_are_refused(tags, cause):
    with pytest.raises(InputError, match=cause):
        check_tags(tags)


def test_mutated_files_are_read_or_refused():
    outcomes = {fuzz_ogg.check(data) for data in islice(fuzz_ogg.mutated_files(seed=1), 5000)}
    assert outcomes == {"intact", "damaged", "refused"}

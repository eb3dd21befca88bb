"""The C decoder against the vectors, and against the Python decoder."""

import shlex
import struct
import warnings
from random import Random

import numpy as np
import pytest
from command_line import run
from streams import speech_packets, tagged_stream, wild_packets

import ringlet
from ringlet.bitstream.header import Header
from ringlet.bitstream.ogg import FIRST, LAST, Page, pack_page, with_checksum
from ringlet.mode import Mode


@pytest.mark.parametrize("version", ["1", "2"])
def test_it_passes_the_vectors(program, version):
    assert run("verify", "--format-version", version, "--decoder", f"{shlex.quote(str(program))} {{in}} {{out}}") == 0


def test_strict_it_still_passes_the_damaged_vectors(program):
    assert (
        run("verify", "--decoder", f"{shlex.quote(str(program))} --strict {{in}} {{out}}", "--only", "damaged-*") == 0
    )


@pytest.mark.parametrize("rate", [8000, 16000])
def test_random_packets_decode_as_in_python(c_decode, rate):
    stream = tagged_stream(wild_packets(rate, 6000), rate)
    done = c_decode(stream)
    assert (done.returncode, done.stderr) == (0, b"")
    np.testing.assert_array_equal(np.frombuffer(done.stdout, "<i2"), ringlet.decode(stream)[0])


def pages_of(serial, tags=b"RingTags"):
    packets = [packet[:12] for packet in speech_packets("speech-8k-narrow")[:12]]
    pages = [Page(FIRST, 0, serial, 0, [Header(Mode("narrow"), 8000).pack()]), Page(0, 0, serial, 1, [tags])]
    pages += [Page(0, 480 * (i + 1), serial, i + 2, packets[3 * i : 3 * i + 3]) for i in range(3)]
    return [pack_page(page) for page in (*pages, Page(LAST, 1900, serial, 5, packets[9:]))]


def harm(pages, rng):
    index = rng.randrange(len(pages))
    page = bytearray(pages[index])
    match rng.randrange(6):
        case 0:
            del pages[index]
        case 1:
            pages.insert(rng.randrange(len(pages)), pages[index])
        case 2:
            pages.insert(index, rng.choice([b"OggS\0", b"x", page[:30]]))
        case 3:
            pages[index:] = [page[: rng.randrange(len(page))]]
        case 4 if page:
            page[rng.randrange(len(page))] ^= 1 << rng.randrange(8)
            pages[index] = page
        case 5 if len(page) > 41:  # a field changes and the checksum holds; the band and the source's rate stay
            page[rng.choice([5, 6, 7, 8, 13, 14, 18, 21, 27, 28, 36, 38, 39])] ^= 1 << rng.randrange(8)
            pages[index] = with_checksum(bytes(page))


def assert_read_alike(c_decode, data):
    """Gives what became of the file."""
    done = c_decode(data)
    with warnings.catch_warnings(record=True, action="always") as damage:
        try:
            expected = ringlet.decode(data)[0].astype("<i2").tobytes()
        except ringlet.RingletError:
            assert (done.returncode, done.stdout) == (1, b"")
            assert done.stderr.startswith(b"error: ") and done.stderr.count(b"\n") == 1
            return "refused"
    assert (done.returncode, done.stdout, bool(done.stderr)) == (0, expected, bool(damage))
    return "damaged" if damage else "sound"


def test_damaged_files_are_read_as_in_python(c_decode):
    rng, outcomes = Random(0), set()
    for _ in range(600):
        pages = pages_of(1) + rng.choice([[], pages_of(1), pages_of(2)])
        for _ in range(rng.randint(1, 3)):
            harm(pages, rng)
        outcomes.add(assert_read_alike(c_decode, b"".join(pages)))
    assert outcomes == {"refused", "damaged", "sound"}


@pytest.mark.parametrize(
    ("entry", "outcome"),
    [
        *((entry, "sound") for entry in (b"a=", b"A_1=b=c", "t=é€😀\0".encode(), b"t=" + 600 * b"x")),
        *((entry, "damaged") for entry in (b"", b"a", b"=b", b"_=b", b"a b=c", b"t=\x80", b"t=\xc3", b"t=\xc0\x80")),
        *((entry, "damaged") for entry in (b"t=\xed\xa0\x80", b"t=\xf4\x90\x80\x80", b"t=\xe2\x28\xa1", b"t=\xf8aaaa")),
    ],
)
def test_tags_are_checked_as_in_python(c_decode, entry, outcome):
    tags = b"RingTags" + struct.pack("<H", len(entry)) + entry
    assert assert_read_alike(c_decode, b"".join(pages_of(1, tags))) == outcome


@pytest.mark.parametrize(("gap", "outcome"), [(15_000, "damaged"), (15_100, "refused")])
def test_the_limit_on_lost_packets(c_decode, gap, outcome):
    last = pack_page(Page(LAST, 160 * (gap + 1), 1, 100, [b""]))
    assert assert_read_alike(c_decode, b"".join([*pages_of(1)[:2], last])) == outcome


@pytest.mark.parametrize(("count", "outcome"), [(1000, "damaged"), (1010, "refused")])
def test_the_limit_on_bad_pages(c_decode, count, outcome):
    assert assert_read_alike(c_decode, b"".join(pages_of(1)) + count * b"OggS\0") == outcome

"""Feed the Ogg reader mutated files, and check what must hold for any input.

python -m ringlet.tools.benchmarks.fuzz_ogg --inputs 1000000
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Iterator
from io import BytesIO
from itertools import islice

from ringlet.bitstream.header import Header
from ringlet.bitstream.limits import most_lost_packets
from ringlet.bitstream.ogg import CAPTURE, with_checksum
from ringlet.bitstream.reader import read_streams
from ringlet.bitstream.writer import write_stream
from ringlet.errors import StreamError
from ringlet.mode import CODED_RATES, Mode

Contents = list[tuple[Header, dict[str, str], list[bytes], int]]

# Each field's offset in a page, and its size.
_PAGE_FIELDS = ((5, 1), (6, 8), (14, 4), (18, 4), (26, 1))  # flags, granule, serial, sequence and segments
_HEADER_FIELDS = ((36, 1), (37, 1), (38, 1), (39, 2), (41, 4), (45, 1), (46, 4), (50, 2))
_REPAIRED_SHARE = 0.85


def mutated_files(seed: int) -> Iterator[bytes]:
    """Files of one or two streams with a few faults each. Most faulty pages get a checksum that holds."""
    rng = random.Random(seed)
    streams = [_random_stream(rng) for _ in range(64)]
    while True:
        pages = [page for stream in rng.choices(streams, k=rng.choice((1, 1, 2))) for page in stream]
        for _ in range(rng.choice((1, 1, 2, 4))):
            place = rng.randrange(len(pages))
            pages[place] = _mutate(pages[place], rng.choice(pages), rng)
        data = b"".join(pages)
        yield data[: rng.randint(0, len(data))] if rng.random() < 0.1 else data


def check(data: bytes) -> str:
    """Read `data`, and say whether it was intact, damaged or refused. Any exception is a fault of the reader."""
    damage: list[str] = []
    try:
        contents = _read(data, damage)
    except StreamError as error:
        assert str(error).isprintable(), "an error is one line"
        return "refused"
    assert contents, "a file that is not refused holds a stream"
    assert sum(len(packets) for _, _, packets, _ in contents) <= len(data) + most_lost_packets(len(data))
    for header, tags, packets, length in contents:
        if header.skip and not length:
            continue  # All of it is skipped, which no writer does.
        span, granule = header.mode.frames * header.source_rate, length + header.skipped
        assert (len(packets) - 1) * span < 50 * granule <= len(packets) * span
        fresh_damage: list[str] = []
        rewritten = b"".join(write_stream(header, tags, packets, length.__int__))
        assert _read(rewritten, fresh_damage) == [(header, tags, packets, length)], "what was read can be written"
        assert not fresh_damage
    return "damaged" if damage else "intact"


def _read(data: bytes, damage: list[str]) -> Contents:
    streams = read_streams(BytesIO(data), damage.append)
    return [(stream.header, stream.tags, list(stream.packets), stream.length) for stream in streams]


def _random_stream(rng: random.Random) -> list[bytes]:
    source_rate = rng.choice((1001, 8000, 11025, 16000, 44100, 768000))
    header = Header(Mode(rng.choice(("narrow", "wide"))), source_rate)
    if rng.random() < 0.5:
        mode = Mode(rng.choice([*CODED_RATES]), 2, rng.randint(1, 2), rng.randint(1, 6))
        header = Header(mode, source_rate, skip=rng.choice((0, 1, 100)), first_frame=rng.choice((0, 1, 65535)))
    count = rng.choice((0, 1, 2, 51, 52, rng.randrange(200)))
    packets = [rng.choice((b"", CAPTURE, rng.randbytes(3), rng.randbytes(9))) for _ in range(count)]
    if packets and rng.random() < 0.2:
        packets[0] = rng.randbytes(rng.choice((254, 255, 510, 600, 5000)))
    length = max(0, header.length_of(count) - rng.randrange(header.source_rate // 200))
    return list(write_stream(header, rng.choice(({}, {"title": "Été", "other": "="})), packets, lambda: length))


def _mutate(page: bytes, other: bytes, rng: random.Random) -> bytes:
    place = rng.randint(0, len(page))
    match rng.randrange(9):
        case 0:
            return b""
        case 1:
            return rng.choice((page + other, other))
        case 2:
            return page[:place] + rng.choice((b"", CAPTURE, rng.randbytes(20))) + page[place + rng.randrange(30) :]
        case 3 | 4:
            page = page[:place] + rng.randbytes(1) + page[place + 1 :]
        case 5:  # a gap that is consistent, so that only the limits stand in its way
            pages = rng.choice((1, 60, 2**20))
            page = _add(_add(page, 18, 4, pages), 6, 8, pages * rng.choice((8000, 16000, 44100)))
        case _:
            offset, size = rng.choice(_PAGE_FIELDS + _HEADER_FIELDS)
            page = _add(page, offset, size, rng.choice((1, -1)) * rng.choice((1, 2, 4, 1 << rng.randrange(8 * size))))
    return _repair(page) if rng.random() < _REPAIRED_SHARE else page


def _add(page: bytes, offset: int, size: int, change: int) -> bytes:
    value = (int.from_bytes(page[offset : offset + size], "little") + change) % 256**size
    return page[:offset] + value.to_bytes(size, "little") + page[offset + size :]


def _repair(page: bytes) -> bytes:
    """The page at the size that its lacing claims, with a checksum that holds."""
    page = page.ljust(27, b"\0")
    head = 27 + page[26]
    size = head + sum(page[27:head])
    return with_checksum(page[:size].ljust(size, b"\0"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--inputs", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    outcomes: Counter[str] = Counter()
    slowest = 0.0
    for data in islice(mutated_files(arguments.seed), arguments.inputs):
        start = time.process_time()
        try:
            outcomes[check(data)] += 1
        except Exception as error:
            error.add_note(f"input {outcomes.total()} of seed {arguments.seed}: {data.hex()}")
            raise
        slowest = max(slowest, time.process_time() - start)
    counts = ", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common())
    print(f"{outcomes.total()} inputs and no fault: {counts}. The slowest took {slowest * 1000:.0f} ms of CPU time.")


if __name__ == "__main__":
    main()

"""Feed the decoder hostile packets, check what must hold for any bytes, and find the slowest.

RINGLET_KERNELS=checked python -m ringlet.tools.benchmarks.fuzz_packets --packets 1000000
"""

import argparse
import heapq
import time
from collections.abc import Iterator
from itertools import islice
from random import Random

import numpy as np

from ringlet.format import limits
from ringlet.format.band import Band, load_band
from ringlet.format.frame import parse
from ringlet.format.header import LOST
from ringlet.format.limits import FRAMES_PER_SECOND, MAX_PACKET_BYTES
from ringlet.format.redundancy import MARK
from ringlet.live.decoder import Decoder
from ringlet.settings import BAND_RATES

from ..conformance.random_encoder import EXTREME, random_packets

_PREFIX_EVERY = 8
_SUSPECTS, _RETIMINGS = 200, 5


def hostile_packets(rate: int, rng: Random, originals: int) -> Iterator[bytes]:
    """Noise, runs of one byte, losses, and mutations of so many packets full of extreme decisions."""
    pool = list(islice(random_packets(rate, EXTREME, rng.getrandbits(32)), originals))
    while True:
        packet = rng.choice(pool)
        place, length = rng.randint(0, len(packet)), rng.randrange(rng.choice((8, 60, 2 * MAX_PACKET_BYTES)))
        match rng.randrange(8):
            case 0 | 1:
                yield rng.randbytes(length)
            case 2:
                yield packet[:place] + rng.randbytes(length)
            case 3:
                yield packet[:place] + rng.choice((b"\0", b"\xff", rng.randbytes(1))) * length
            case 4:
                yield packet[:place] + rng.randbytes(1) + packet[place + 1 :]
            case 5:
                yield bytes([MARK, rng.randrange(256)]) + packet + rng.randbytes(length)
            case 6:
                yield from [packet] * rng.choice((1, 1, 1, 4))  # Repeats let the filters build up.
            case _:
                yield from [b""] * rng.choice((1, 1, 1, 1, 2, 12)) if rng.random() < 0.3 else [packet[:place]]


def fuzz(rate: int, count: int, seed: int, originals: int = 500) -> list[bytes]:
    """Decode so many packets in a row, and return those that seemed slowest. Any exception is a fault."""
    rng, decoder = Random(seed), Decoder(rate)
    slowest: list[tuple[float, bytes]] = [(0.0, b"")] * _SUSPECTS
    for index, packet in enumerate(islice(hostile_packets(rate, rng, originals), count)):
        try:
            start = time.thread_time()
            frame = decoder.decode(packet)
            heapq.heappushpop(slowest, (time.thread_time() - start, packet))
            assert frame.shape == (rate // FRAMES_PER_SECOND,), "any bytes are one frame"
            if index % _PREFIX_EVERY == 0:
                _check_prefix(load_band(rate), packet, rng.randint(0, len(packet)))
        except Exception as error:
            error.add_note(f"packet {index} of seed {seed} at {rate} Hz: {packet.hex()}")
            raise
    return [packet for _, packet in slowest]


def _check_prefix(band: Band, packet: bytes, length: int) -> None:
    whole, part = parse(band, packet), parse(band, packet[:length])
    assert whole.atoms.count <= limits.MAX_ATOMS and whole.rounds.count <= limits.MAX_ROUNDS, "the limits hold"
    if part.header.kind != LOST:
        same_header = bytes(part.header) == bytes(whole.header)
        same_atoms = np.array_equal(part.atoms.rows[: part.atoms.count], whole.atoms.rows[: part.atoms.count])
        same_bits = not (part.rounds.paths & ~whole.rounds.paths).any()
        assert same_header and same_atoms and same_bits, f"the first {length} bytes say nothing that the whole does not"


def _least_time(decoder: Decoder, packet: bytes) -> float:
    """One timing may include an interrupt, so this is the least of several."""
    times = []
    for _ in range(_RETIMINGS):
        start = time.thread_time()
        decoder.decode(packet)
        times.append(time.thread_time() - start)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--packets", type=int, default=1_000_000, help="in all, shared between the bands")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    count = arguments.packets // len(BAND_RATES)
    for band, rate in BAND_RATES.items():
        decoder = Decoder(rate)
        seconds, packet = max((_least_time(decoder, each), each) for each in fuzz(rate, count, arguments.seed))
        print(f"{count} {band}band packets and no fault. The slowest took {seconds * 1000:.2f} ms of CPU time:")
        print(packet.hex(), flush=True)


if __name__ == "__main__":
    main()

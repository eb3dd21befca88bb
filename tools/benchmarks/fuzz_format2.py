"""Feed hostile packets of format 2 to all that takes them, in calls and in files, and check what holds for any bytes.

RINGLET_KERNELS=checked python -m ringlet.tools.benchmarks.fuzz_format2 --runs 10000
"""

import argparse
import time
from collections.abc import Iterator
from itertools import islice
from random import Random

import numpy as np

import ringlet
from ringlet.call import Receiver, Relay, rtp
from ringlet.format.header import LOST
from ringlet.format.limits import FRAMES_PER_SECOND
from ringlet.format2.limits import LONGEST_PACKET, MAX_FRAMES
from ringlet.format2.packet import Contents, open_packet
from ringlet.live.rates import DEVICE_RATES
from ringlet.mode import CODED_RATES, Mode
from ringlet.settings import kbps_range

from ..conformance.random_tables import first_byte, random_wrappers
from ..conformance.streams import stream_in

RUN_LENGTH = 16


def random_mode(rng: Random) -> Mode:
    return Mode(rng.choice([*CODED_RATES]), 2, rng.randint(1, 2), rng.choice((1, 1, 2, rng.randint(1, MAX_FRAMES))))


def hostile_packets(mode: Mode, rng: Random) -> Iterator[bytes]:
    """Mostly in the mode, and under any wrappers: noise, runs of one byte, stumps, giants and losses."""
    while True:
        start = random_wrappers(rng) + first_byte(mode if rng.random() < 0.85 else random_mode(rng), rng)
        length = rng.randrange(rng.choice((12, 12 * mode.parts, 60 * mode.parts, 60 * mode.parts, 2 * LONGEST_PACKET)))
        match rng.randrange(8):
            case 0:
                yield rng.randbytes(length)
            case 1:
                yield start + rng.randbytes(rng.randrange(12 * mode.parts)) + rng.choice((b"\0", b"\xff")) * length
            case 2:
                yield from [b""] * rng.choice((1, 1, 3))
            case _:
                yield start + rng.randbytes(length)


def fuzz(runs: int, seed: int) -> int:
    """Return how many packets passed. Any exception is a fault."""
    rng, count = Random(seed), 0
    for run in range(runs):
        mode = random_mode(rng)
        packets = list(islice(hostile_packets(mode, rng), RUN_LENGTH))
        try:
            _check_call(packets, DEVICE_RATES[run % len(DEVICE_RATES)], rng)
            _check_relay(packets, mode, DEVICE_RATES[run % len(DEVICE_RATES)], rng)
            _check_file(packets, mode, rng)
            for packet in packets:
                _check_prefix(packet, rng.randint(0, min(len(packet), 30 * mode.parts)))
        except Exception as error:
            error.add_note(f"run {run} of seed {seed}, in {mode}: {' '.join(each.hex() or '-' for each in packets)}")
            raise
        count += len(packets)
    return count


def _check_call(packets: list[bytes], rate: int, rng: Random) -> None:
    channels = rng.randint(1, 2)
    decoder = ringlet.Decoder(rate, version=2, channels=channels, enhance=rng.random() < 0.1)
    for index, packet in enumerate(packets):
        samples = decoder.decode(packet, following=packets[index + 1 :])
        frames = samples.size / (channels * rate // FRAMES_PER_SECOND)
        assert frames in range(1, MAX_FRAMES + 1) and samples.ndim == channels, "any bytes are a few whole frames"


def _check_relay(packets: list[bytes], mode: Mode, rate: int, rng: Random) -> None:
    """With a receiver behind it, and the packets out of order."""
    relay, receiver = Relay(16), Receiver(rate, delay=rng.choice((None, 0.1)), enhance=False)
    for turn, index in enumerate(sorted(range(len(packets)), key=lambda index: index + rng.uniform(0, 4))):
        relay.kbps, relay.reach = rng.uniform(4, 128), rng.uniform(0.01, 1)
        relay.redundancy = rng.choice((None, 0, rng.uniform(0, 64), rng.uniform(0, 64)))
        header = rtp.pack_header(96, False, index, index * mode.frames * rtp.FRAME_TICKS, 0)
        if forwarded := relay.forward(header + packets[index]):
            assert forwarded.startswith(header) and len(forwarded) <= len(header) + LONGEST_PACKET, "it is still RTP"
        receiver.push(rng.choice((forwarded or b"", header + packets[index])), turn * mode.frames / FRAMES_PER_SECOND)
        for tick in range(turn * mode.frames, (turn + 1) * mode.frames):
            assert len(receiver.pull(tick / FRAMES_PER_SECOND)) == rate // FRAMES_PER_SECOND, "a pull is one frame"


def _check_file(packets: list[bytes], mode: Mode, rng: Random) -> None:
    size = mode.samples_in_packet(mode.coded_rate)
    skip = rng.randrange(2 * size)
    stream = stream_in(mode, packets, skip, first_frame=rng.choice((0, 32767, 65535, rng.randrange(65536))))
    samples, _ = ringlet.decode(stream)
    assert (len(samples), samples.ndim) == (len(packets) * size - skip, mode.channels), "no packet changes the length"

    kbps = rng.uniform(*kbps_range(mode))
    prefixes = ringlet.packets(ringlet.cut(stream, kbps))
    assert len(prefixes) == len(packets) and all(map(bytes.startswith, packets, prefixes)), "a cut leaves prefixes"
    stripped = ringlet.cut(stream, top_band=rng.random() < 0.5, redundancy=False)
    assert len(ringlet.decode(stripped)[0]) == len(samples), "stripping keeps the length"
    assert len(ringlet.decode(ringlet.cut(stream, top_band=False))[0]) == len(samples), "so does keeping the spares"


def _check_prefix(packet: bytes, length: int) -> None:
    whole, part = Contents.new(), Contents.new()
    open_packet(packet, whole)
    open_packet(packet[:length], part)
    table = part.lead.table
    headers = zip(table.headers[: table.frames * table.channels], whole.lead.table.headers, strict=False)
    same_headers = all(own.kind == LOST or bytes(own) == bytes(other) for own, other in headers)
    same_bodies = np.array_equal(part.bodies[: part.length], whole.bodies[: part.length])
    same_top = np.array_equal(part.top[: part.top_length], whole.top[: part.top_length])
    assert same_headers and same_bodies and same_top, f"the first {length} bytes say nothing that the whole does not"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=10_000, help=f"of {RUN_LENGTH} packets each")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    count = fuzz(arguments.runs, arguments.seed)
    print(f"{count} packets and no fault, in {time.process_time():.0f} s of CPU time.")


if __name__ == "__main__":
    main()

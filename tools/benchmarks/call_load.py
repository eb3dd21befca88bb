"""What calls cost: how many streams one core relays and receives, and whether a long call holds its delay and memory.

    python -m ringlet.tools.benchmarks.call_load FOLDER

The senders have 32 kb/s. The relays cut that to 16, with 7 of redundancy, and the receivers give 48 kHz, enhanced. The
last hop has 10 ms of jitter and loses 5% in runs of three. In the long call the sender's clock is also 0.1% slow.
"""

import argparse
import pickle
import time
from collections.abc import Iterator
from itertools import count, cycle, islice
from pathlib import Path

import numpy as np

from ringlet.arrays import Pcm
from ringlet.call import Receiver, Relay, Sender
from ringlet.files.packet_loss import Loss
from ringlet.format.limits import FRAMES_PER_SECOND

from .arguments import errors_as_one_line
from .clips import sample_clips
from .contenders import whole_frames
from .markdown import markdown_table
from .network import FRAME_SECONDS, Link

RATE, LISTENING_RATE = 16000, 48000
RELAYS, RECEIVERS = 500, 50
"""So many run side by side, or one's state would stay in the cache."""
_CLIPS, _ROWS = 8, 4


def new_relay() -> Relay:
    return Relay(16, redundancy=7, reach=0.2)


def last_hop(seed: int) -> Link:
    rng = np.random.default_rng(seed)
    return Link((rng.exponential(0.01) for _ in count()), Loss(5, 3, seed).pattern())


def relayed_streams(datagrams: list[bytes], relays: int) -> float:
    each, start = [new_relay() for _ in range(relays)], time.process_time()
    for datagram in datagrams:
        for relay in each:
            relay.forward(datagram)
    return relays * len(datagrams) * FRAME_SECONDS / (time.process_time() - start)


def received_streams(datagrams: list[bytes], receivers: int) -> float:
    forwarded = list(map(new_relay().forward, datagrams))
    ends = [(last_hop(seed), Receiver(LISTENING_RATE)) for seed in range(receivers)]
    start = time.process_time()
    for tick, datagram in enumerate(forwarded):
        for link, receiver in ends:
            link.send(datagram, tick * FRAME_SECONDS)
            link.play(receiver, tick * FRAME_SECONDS)
    return receivers * len(datagrams) * FRAME_SECONDS / (time.process_time() - start)


def long_call(frames: Pcm, minutes: float) -> Iterator[list[str]]:
    sender, relay, receiver, link = Sender(RATE, 32), new_relay(), Receiver(LISTENING_RATE), last_hop(0)
    said, sent, ticks = cycle(frames), 0, count()
    for row in range(1, _ROWS + 1):
        delays: list[float] = []
        for tick in islice(ticks, max(round(60 * minutes * FRAMES_PER_SECOND / _ROWS), 1)):
            while (leaves := 1.001 * sent * FRAME_SECONDS) <= tick * FRAME_SECONDS:
                link.send(relay.forward(sender.send(next(said)) or b""), leaves)
                sent += 1
            link.play(receiver, tick * FRAME_SECONDS)
            if tick % FRAMES_PER_SECOND == 0 or not delays:
                delays.append(1000 * receiver.report().delay)
        sizes = (len(pickle.dumps(party)) / 1000 for party in (sender, relay, receiver))
        yield [f"{row * minutes / _ROWS:g}", *(f"{value:.0f}" for value in (np.mean(delays), max(delays), *sizes))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of speech")
    parser.add_argument("--seconds", type=float, default=10, help="of each timed stream (default: 10)")
    parser.add_argument("--minutes", type=float, default=60, help="of the long call (default: 60)")
    arguments = parser.parse_args()
    if not (arguments.seconds >= FRAME_SECONDS and arguments.minutes > 0):
        parser.error("--seconds and --minutes must be more than 0")
    with errors_as_one_line(parser):
        speech = np.concatenate([clip.samples for clip in sample_clips(arguments.folder, RATE, _CLIPS)])
    frames = whole_frames(speech, RATE // FRAMES_PER_SECOND)
    said = islice(cycle(frames), round(arguments.seconds * FRAMES_PER_SECOND))
    datagrams = list(filter(None, map(Sender(RATE, 32).send, said)))
    relayed, received = relayed_streams(datagrams, RELAYS), received_streams(datagrams, RECEIVERS)
    print(f"One core relays {relayed:.0f} streams, or receives {received:.0f}.\n", flush=True)
    header = ["Up to minute", "Mean delay, ms", "Longest", "Sender, kB", "Relay, kB", "Receiver, kB"]
    print(markdown_table(header, list(long_call(frames, arguments.minutes))))


if __name__ == "__main__":
    main()

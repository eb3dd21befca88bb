"""Delay and sound in a call at 16 kb/s, through networks that delay packets but lose none.

    python -m ringlet.tools.benchmarks.call_jitter FOLDER

Each takes 30 ms and about 2 more. Beside the adaptive buffer is a fixed one, chosen in hindsight so that 1% of the
packets are late. Delay is from mouth to ear, with no sound card, and is found by correlation in each second. PESQ is
the mean over pieces of eight seconds.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.ndimage import median_filter
from scipy.signal import correlate

from ringlet.arrays import Floats, Pcm
from ringlet.call import Receiver, Sender
from ringlet.errors import InputError

from .arguments import errors_as_one_line
from .clips import load_clips
from .contenders import whole_frames
from .markdown import markdown_table
from .measures import mean_score, pesq, require
from .network import FRAME_SECONDS, Link

RATE, SIZE, KBPS = 16000, 320, 16
_PIECE_SECONDS = 8
_LEAST_TRANSIT = 0.03


def networks(count: int, seed: int) -> Iterator[tuple[str, float, Floats]]:
    """Its name, the length of the sender's second, and each packet's transit beyond the least."""
    rng, times = np.random.default_rng(seed), FRAME_SECONDS * np.arange(count)
    calm, queueing = rng.exponential(0.002, count), rng.gamma(2, 1 / 2, count)
    yield "calm", 1, calm
    yield "25 ms of jitter", 1, calm + 0.025 * queueing
    yield "45 ms, for the middle third", 1, calm + 0.045 * queueing * (np.arange(count) * 3 // count == 1)
    yield "a stall of 150 ms every 5 s", 1, calm + np.clip(0.15 - (times - 3) % 5, 0, None)
    yield "the sender's clock 0.2% fast", 0.998, calm
    yield "and 0.2% slow", 1.002, calm


def heard_through(receiver: Receiver, datagrams: list[bytes | None], second: float, transits: Floats) -> Pcm:
    link = Link(_LEAST_TRANSIT + transits)
    for frames_said, datagram in enumerate(datagrams, 1):
        link.send(datagram, second * frames_said * FRAME_SECONDS)
    return np.concatenate([link.play(receiver, tick * FRAME_SECONDS) for tick in range(len(datagrams) + RATE // SIZE)])


def delay_and_pesq(speech: Pcm, heard: Pcm, second: float) -> tuple[float, float]:
    # Signs alone, so that a loud word nearby cannot outweigh the right one. What is heard may run ahead by drift.
    said, got, ahead = np.sign(speech, dtype=float), np.sign(np.pad(heard, (RATE, 0)), dtype=float), RATE
    starts = np.arange(0, len(speech) - RATE + 1, RATE)
    found = [correlate(got[start : start + 3 * RATE], said[start : start + RATE], "valid").argmax() for start in starts]
    lags = median_filter(found, 3, mode="mirror") - ahead
    length = _PIECE_SECONDS * RATE
    pieces = zip(starts[1 : 1 - _PIECE_SECONDS : _PIECE_SECONDS], lags[1::_PIECE_SECONDS], strict=False)
    scores = [pesq(speech[start:][:length], heard[start + lag :][:length], RATE) for start, lag in pieces]
    return float(np.mean(lags - (second - 1) * starts)) / RATE, mean_score(scores)


def jitter_table(speech: Pcm, seeds: int) -> str:
    datagrams = list(map(Sender(RATE, KBPS).send, whole_frames(speech, SIZE)))
    results: dict[str, list[list[float]]] = {}
    for seed in range(seeds):
        for name, second, transits in networks(len(datagrams), seed):
            hindsight = float(np.quantile(transits, 0.99) - np.quantile(transits, 1 / 8))
            calls = (heard_through(Receiver(RATE, delay=d), datagrams, second, transits) for d in (None, hindsight))
            results.setdefault(name, []).append([x for heard in calls for x in delay_and_pesq(speech, heard, second)])
    rows = []
    for name, runs in results.items():
        delay, score, fixed_delay, fixed_score = np.mean(runs, axis=0)
        ours = f"{1000 * delay:.0f}", f"{score:.2f}", f"{min(run[1] for run in runs):.2f}"
        rows.append([name, *ours, f"{1000 * fixed_delay:.0f}", f"{fixed_score:.2f}"])
    return markdown_table(["Network", "Delay, ms", "PESQ", "Worst run", "Fixed: delay, ms", "Fixed: PESQ"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of speech")
    parser.add_argument("--seconds", type=int, default=60, help="the most to take of it (default: 60)")
    parser.add_argument("--every", type=int, default=2, metavar="N", help="use every Nth file (default: 2)")
    parser.add_argument("--runs", type=int, default=3, help="with other draws of each network (default: 3)")
    arguments = parser.parse_args()
    if min(arguments.seconds, arguments.every, arguments.runs) < 1:
        parser.error("--seconds, --every and --runs must be 1 or more")
    with errors_as_one_line(parser):
        require("pesq")
        clips = load_clips(arguments.folder, RATE, every=arguments.every)
        speech = np.concatenate([clip.samples for clip in clips])[: arguments.seconds * RATE]
        if len(speech) < (_PIECE_SECONDS + 1) * RATE:
            raise InputError(f"this takes {_PIECE_SECONDS + 1} s of speech or more, not {len(speech) / RATE:.1f}")
        print(jitter_table(speech, arguments.runs))


if __name__ == "__main__":
    main()

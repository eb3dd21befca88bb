"""Speed at each effort: whole files on one thread and on two, and the slowest frames of a live call.

    python -m ringlet.tools.benchmarks.speed FOLDER

The folder's speech is joined or repeated to one length. Times are by the wall clock, so run it on a quiet machine.
Quick work counts by its best run, and loading is left out. `ringlet compare` times other codecs beside Ringlet.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np

import ringlet
from ringlet.arrays import Pcm
from ringlet.encoder.tuning import EFFORTS
from ringlet.errors import RingletError
from ringlet.settings import BAND_RATES, DEFAULT_KBPS, FRAMES_PER_SECOND

from ..terminal import explain
from .clips import load_clips
from .markdown import markdown_table

_HEADER = "Band", "Effort", "Encode", "Decode", "Both", "Gain on two threads", "Live frame, ms", "Slowest 1%, ms"
_LIVE_FRAMES = 1000
_MOST_RUNS = 5
_ENOUGH_SECONDS = 0.5

Made = TypeVar("Made")


def timed(work: Callable[[], Made]) -> tuple[float, Made]:
    start = time.perf_counter()
    made = work()
    return time.perf_counter() - start, made


def best_time(work: Callable[[], Made]) -> tuple[float, Made]:
    """Slow work runs once, and quick work several times."""
    runs = [timed(work)]
    while len(runs) < _MOST_RUNS and sum(taken for taken, _ in runs) < _ENOUGH_SECONDS:
        runs.append(timed(work))
    return min(runs, key=lambda run: run[0])


def live_frame_times(samples: Pcm, rate: int, kbps: float, effort: int) -> list[float]:
    encoder, frames = ringlet.Encoder(rate, kbps, effort=effort), samples.reshape(-1, rate // FRAMES_PER_SECOND)
    return [timed(partial(encoder.encode, frame))[0] for frame in frames[:_LIVE_FRAMES]]


def speed_cells(samples: Pcm, rate: int, kbps: float, effort: int) -> list[str]:
    encode, seconds = partial(ringlet.encode, samples, rate, kbps, effort=effort), len(samples) / rate
    ringlet.decode(ringlet.encode(samples[:rate], rate, kbps))
    live_frame_times(samples[:rate], rate, kbps, effort)

    encoding, data = best_time(encode)
    decoding, _ = best_time(partial(ringlet.decode, data))
    gain = encoding / best_time(partial(encode, threads=2))[0]
    live = np.percentile(live_frame_times(samples, rate, kbps, effort), [50, 99])
    speeds = (f"{seconds / taken:.0f}" for taken in (encoding, decoding, encoding + decoding))
    return [*speeds, f"{gain:.2f}", *(f"{1000 * taken:.2f}" for taken in live)]


def speed_table(arguments: argparse.Namespace) -> str:
    rows = []
    for band, rate in BAND_RATES.items():
        speech = np.concatenate([clip.samples for clip in load_clips(arguments.folder, rate)])
        samples = np.resize(speech, arguments.seconds * rate)
        for effort in arguments.efforts:
            rows.append([band, str(effort), *speed_cells(samples, rate, arguments.bitrate, effort)])
    return markdown_table(_HEADER, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of speech")
    parser.add_argument("-b", "--bitrate", type=float, default=DEFAULT_KBPS, help="in kb/s (default: %(default)s)")
    parser.add_argument("--seconds", type=int, default=60, help="of speech (default: %(default)s)")
    parser.add_argument("--efforts", type=int, nargs="+", choices=EFFORTS, default=list(EFFORTS))
    arguments = parser.parse_args()
    if arguments.seconds < 1:
        parser.error("--seconds must be 1 or more")
    try:
        print(speed_table(arguments))
    except (RingletError, OSError) as error:
        parser.exit(1, f"error: {explain(error)}\n")
    print(f"\nSpeeds are in times real time, on {arguments.seconds} s of speech at {arguments.bitrate:g} kb/s.")


if __name__ == "__main__":
    main()

"""Ringlet's speed as a multiple of Opus's, for files and for calls, on one core.

    python -m ringlet.tools.benchmarks.speed FOLDER

The folder's speech is joined or repeated to one length. Each row's codecs take turns, and each counts by its least CPU
time, so that a busy machine slows them alike. Both are called from Python, and loading is left out.
Opus has 60 ms packets against files, and 20 ms against calls. Its own speed is given for files.
"""

import argparse
import time
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np

from ringlet.arrays import Pcm
from ringlet.encoder.config.effort import EFFORTS
from ringlet.mode import CODED_RATES
from ringlet.settings import BAND_RATES, DEFAULT_KBPS

from .arguments import errors_as_one_line
from .clips import load_clips
from .contenders import Codec, RingletEnhanced, RingletFile, RingletLive
from .markdown import markdown_table
from .peers import Opus

_HEADER = "Band", "kb/s", "Effort", "Encode", "Decode", "Both", "Both, call", "Both, enhanced", "Opus × real time"


def least_times(codecs: Sequence[Codec], samples: Pcm, rounds: int) -> list[tuple[float, float]]:
    """For each codec, the CPU seconds to encode and to decode."""
    times = np.empty((rounds, len(codecs), 2))
    for codec in codecs:
        codec.decode(codec.encode(samples[: codec.rate]))
    for turn in times:
        for codec, own in zip(codecs, turn, strict=True):
            start = time.process_time()
            stream = codec.encode(samples)
            middle = time.process_time()
            codec.decode(stream)
            own[:] = middle - start, time.process_time() - middle
    return [(encoding, decoding) for encoding, decoding in times.min(axis=0)]


def speed_cells(speech: Pcm, rate: int, kbps: float, effort: int, rounds: int) -> list[str]:
    ours = [kind(rate, kbps, effort) for kind in (RingletFile, RingletLive, RingletEnhanced)]
    rivals = [Opus(rate, kbps).against(codec) for codec in ours[:2]]
    opus, opus_call, file, call, enhanced = least_times([*rivals, *ours], speech, rounds)
    both = (sum(theirs) / sum(own) for theirs, own in ((opus, file), (opus_call, call), (opus, enhanced)))
    ratios = opus[0] / file[0], opus[1] / file[1], *both
    return [*(f"{ratio:.2f}" for ratio in ratios), f"{len(speech) / rate / sum(opus):.0f}"]


def speed_table(arguments: argparse.Namespace) -> str:
    rows = []
    for band in arguments.band or BAND_RATES:
        rate = CODED_RATES[band]
        speech = np.concatenate([clip.samples for clip in load_clips(arguments.folder, rate)])
        samples = np.resize(speech, arguments.seconds * rate)
        for kbps, effort in product(arguments.bitrate or [DEFAULT_KBPS], arguments.efforts):
            rows.append([band, f"{kbps:g}", str(effort), *speed_cells(samples, rate, kbps, effort, arguments.rounds)])
    return markdown_table(_HEADER, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of speech")
    parser.add_argument("-b", "--bitrate", type=float, action="append", help="in kb/s; may be repeated (default: 12)")
    parser.add_argument("--band", choices=CODED_RATES, action="append", help="likewise (default: narrow and wide)")
    parser.add_argument("--seconds", type=int, default=60, help="of speech (default: %(default)s)")
    parser.add_argument("--efforts", type=int, nargs="+", choices=EFFORTS, default=list(EFFORTS))
    parser.add_argument("--rounds", type=int, default=5, help="turns that each codec takes (default: %(default)s)")
    arguments = parser.parse_args()
    if min(arguments.seconds, arguments.rounds) < 1:
        parser.error("--seconds and --rounds must be 1 or more")
    with errors_as_one_line(parser):
        print(speed_table(arguments))
    print(f"\nMultiples of the speed of {Opus.version()}, on {arguments.seconds} s of speech.")


if __name__ == "__main__":
    main()

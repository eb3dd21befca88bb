"""What the commands cost from the shell: the time to start, and the time and peak memory for long recordings.

python -m ringlet.tools.benchmarks.footprint samples
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

from ringlet.errors import RingletError

from ..audio.writer import create_audio
from .clips import Clip, load_clips
from .markdown import markdown_table

_CLIP_SECONDS = 6
_REPEATS = 7
_MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(command: str, folder: Path) -> Cost:
    """Run `ringlet COMMAND` in `folder`, in a process of its own."""
    arguments = [sys.executable, "-m", "ringlet.tools", *command.split()]
    start = time.perf_counter()
    with subprocess.Popen(
        arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        assert process.stderr
        errors = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RingletError(f"ringlet {command} failed: {errors.strip()}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * _MAXRSS_BYTES / 1e6)


def start_up_table(clips: Sequence[Clip], folder: Path) -> str:
    """The first run, which nothing prepares for, and the medians of those that follow."""
    _write_speech(clips, _CLIP_SECONDS, folder / "clip.wav")
    commands = {
        "encode": "encode clip.wav clip.rlt -f",
        "decode --enhance": "decode clip.rlt back.wav -f --enhance",
        "decode": "decode clip.rlt back.wav -f",
        "cut": "cut clip.rlt cut.rlt -b 8 -f",
        "info": "info clip.rlt",
        "--help": "--help",
    }
    rows = []
    for name, command in commands.items():
        first = measure(command, folder)
        later = [measure(command, folder) for _ in range(_REPEATS)]
        seconds = statistics.median(run.seconds for run in later)
        cpu_seconds = statistics.median(run.cpu_seconds for run in later)
        megabytes = max(run.megabytes for run in (first, *later))
        rows.append([name, f"{first.seconds:.2f}", f"{seconds:.2f}", f"{cpu_seconds:.2f}", f"{megabytes:.0f}"])
    return markdown_table([f"{_CLIP_SECONDS} s clip", "First run, s", "Later runs, s", "CPU seconds", "Peak MB"], rows)


def length_table(clips: Sequence[Clip], folder: Path, lengths: Sequence[float]) -> str:
    commands = {
        "encode -j 1": "encode long.wav long.rlt -f -j 1",
        "encode -j 2": "encode long.wav long.rlt -f -j 2",
        "cut": "cut long.rlt cut.rlt -b 8 -f",
        "decode": "decode long.rlt back.wav -f",
    }
    rows = []
    for minutes in lengths:
        _write_speech(clips, 60 * minutes, folder / "long.wav")
        for name, command in commands.items():
            cost = measure(command, folder)
            rows.append(
                [name, f"{minutes:g}", f"{cost.seconds:.1f}", f"{cost.cpu_seconds:.1f}", f"{cost.megabytes:.0f}"]
            )
    return markdown_table(
        ["Command", "Minutes", "Seconds", "CPU seconds", "Peak MB"], sorted(rows, key=lambda row: row[0])
    )


def _write_speech(clips: Sequence[Clip], seconds: float, path: Path) -> None:
    left = round(seconds * clips[0].rate)
    with create_audio(path, clips[0].rate, force=True) as audio:
        for clip in cycle(clips):
            if left <= 0:
                break
            audio.write(clip.samples[:left])
            left -= len(clip.samples)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of speech, which is repeated to fill each length")
    parser.add_argument("--minutes", type=float, nargs="*", default=[6, 60], help="the lengths; none skips them")
    parser.add_argument("--rate", type=int, default=16000, help="the sample rate of the recordings")
    parser.add_argument("--no-start-up", action="store_true", help="skip the start-up times")
    arguments = parser.parse_args()
    try:
        clips = load_clips(arguments.folder, arguments.rate)
        with tempfile.TemporaryDirectory() as folder:
            if not arguments.no_start_up:
                print(start_up_table(clips, Path(folder)), end="\n\n", flush=True)
            if arguments.minutes:
                print(length_table(clips, Path(folder), arguments.minutes))
    except RingletError as error:
        parser.exit(1, f"error: {error}\n")


if __name__ == "__main__":
    main()

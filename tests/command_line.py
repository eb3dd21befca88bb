"""What the tests of the command line share: ways to run it, and something to run it on."""

import subprocess
import sys
import time

import numpy as np
import soundfile

from ringlet.tools.cli.app import main

RINGLET = [sys.executable, "-m", "ringlet.tools"]
PATIENCE_SECONDS = 300


def run(*arguments):
    """In this process. Gives the exit status."""
    return main([str(argument) for argument in arguments])


def start(*arguments, **options):
    """In a process of its own, with pipes unless told otherwise."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([*RINGLET, *map(str, arguments)], **(pipes | options))


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def vowel(seconds=1.0, rate=16000):
    """A gliding, slightly breathy voice, in int16."""
    times = np.arange(round(seconds * rate)) / rate
    phase = 2 * np.pi * (140 * times + 3 * np.sin(5 * times))
    voice = sum(np.sin(number * phase) / number for number in range(1, 24))
    return (6000 * voice + np.random.default_rng(0).normal(0, 150, len(times))).astype(np.int16)


def write_vowel(path, seconds=1.0, rate=16000, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        soundfile.write(file, vowel(seconds, rate), rate, **({"format": "WAV"} | options))
    return path


def names_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())

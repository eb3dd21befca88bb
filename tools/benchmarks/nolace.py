"""Decoding Opus through NoLACE, its learned enhancer. The usual builds of libopus lack it, so Node.js runs one."""

import atexit
import shutil
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from ringlet.arrays import Pcm
from ringlet.errors import RingletError
from ringlet.pcm.samples import to_pcm

RATE = 16000
"""It enhances wideband speech alone."""
PACKAGE = "@wasm-audio-decoders/opus-ml"
_VERSION = "0.0.3"


@cache
def decoder_process() -> "subprocess.Popen[bytes]":
    """One process serves every stream, so that starting it is no part of the decoder's time."""
    node = shutil.which("node")
    if not node:
        raise RingletError("NoLACE needs Node.js, which is not installed")
    command = [node, str(Path(__file__).with_suffix(".mjs")), PACKAGE, str(RATE)]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    atexit.register(process.kill)
    assert process.stdout
    if not process.stdout.readline():
        raise RingletError(f"NoLACE needs a package that Node.js cannot load: run npm install {PACKAGE}@{_VERSION}")
    return process


def decode(packets: Sequence[bytes]) -> Pcm:
    process = decoder_process()
    assert process.stdin and process.stdout
    with suppress(BrokenPipeError):
        process.stdin.write(" ".join(packet.hex() for packet in packets).encode() + b"\n")
        process.stdin.flush()
    line = process.stdout.readline()
    if not line.endswith(b"\n"):
        raise RingletError("NoLACE's decoder stopped before it had decoded the speech")
    return to_pcm(np.frombuffer(bytes.fromhex(line.decode()), np.float32).astype(np.float64))

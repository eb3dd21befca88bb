"""`warm_up`, from an empty cache."""

import os
import re
import subprocess
import sys

import pytest
from command_line import RINGLET

EVERY_JOB = """
import sys
import numpy as np
import ringlet
from ringlet.compiling.cache import KernelCache

ringlet.warm_up()
KernelCache.load_overload = lambda cache, *_: sys.exit(f"{cache._name} was not ready")
samples = np.random.default_rng(0).normal(0, 0.003, 96000)
for rate in (8000, 16000, 48000):
    data = ringlet.encode(samples, rate, 16, dtx=True, redundancy=4, threads=2)
    ringlet.decode(ringlet.cut(ringlet.encode(samples, rate, 16, constant=True, effort=3), 8), enhance=True)
    ringlet.decode(data, start=1)
    encoder, decoder = ringlet.Encoder(rate, dtx=True), ringlet.Decoder(rate, enhance=True)
    packets = [encoder.encode(frame) for frame in samples.reshape(-1, rate // 50)]
    assert b"" in packets
    for packet in packets:
        decoder.decode(packet)
"""


@pytest.mark.spawns
def test_warming_up_names_each_part_once_and_leaves_nothing_to_compile_or_load(tmp_path):
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "capture_output": True, "text": True}
    first = subprocess.run([*RINGLET, "warm-up"], check=True, **options)
    parts = re.findall(r"compiling the (\w+)", first.stderr)
    assert {"encoder", "decoder", "cutter", "enhancer"} <= set(parts)
    assert len(parts) == len(set(parts))
    later = subprocess.run([sys.executable, "-c", EVERY_JOB], **options)
    assert (later.returncode, later.stderr) == (0, "")

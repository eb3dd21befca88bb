"""Keeps the worked frame in docs/format.md true. Run this file as a script to write it anew."""

import re

import numpy as np
from checkout import DOCS

import ringlet
from ringlet.decoder.core import CoreDecoder
from ringlet.format.band import load_band
from ringlet.format.envelope import dequantise_lsfs, lsfs_to_predictor
from ringlet.tools.cli.trace import intermediate_values, trace_lines

PAGE = DOCS / "format.md"
BLOCK = re.compile(r"(?<=<!-- worked frame -->\n).*(?=<!-- end of worked frame -->)", re.DOTALL)
RATE = 16000


def worked_frame(packet):
    decoder, lsfs, predictor = CoreDecoder(load_band(RATE)), np.zeros(16, int), np.zeros(17, int)
    output = decoder.decode(packet)
    dequantise_lsfs(decoder.band, decoder.frame.header, lsfs)
    lsfs_to_predictor(decoder.band, lsfs, predictor)
    arrays = {
        "angle": lsfs,
        "A": predictor,
        **intermediate_values(decoder.band, decoder.frame, decoder.state),
        "output": output,
    }
    rows = [f"{name:<14}" + "".join(f"{value:>8}" for value in values[:12]) for name, values in arrays.items()]
    return "\n".join(["```", *trace_lines([packet], RATE), "```", "", "```", *rows, "```", ""])


def vowel_packet():
    time = np.arange(RATE // 5) / RATE
    since_pulse = time % (1 / 140)
    vowel = sum(np.exp(-300 * since_pulse) * np.sin(2 * np.pi * hertz * since_pulse) for hertz in (650, 1100, 2500))
    return list(ringlet.packets(ringlet.encode(0.1 * vowel, RATE, kbps=16)))[5][:40]


def test_the_worked_frame_is_what_the_decoder_gives():
    block = BLOCK.search(PAGE.read_text("utf-8"))[0]
    assert block == worked_frame(bytes.fromhex(re.search(r"own=(\w+)", block)[1]))


def test_the_worked_frame_shows_every_part_of_a_packet():
    block = BLOCK.search(PAGE.read_text("utf-8"))[0]
    for part in ("kind=VOICED", "  atom ", "  round "):
        assert part in block


if __name__ == "__main__":
    PAGE.write_text(BLOCK.sub(worked_frame(vowel_packet()), PAGE.read_text("utf-8")), "utf-8")

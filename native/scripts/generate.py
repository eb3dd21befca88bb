"""Write the parts of the C library that are made from Python. native/Makefile runs this, from the checkout's root."""

import argparse
import os
import sys
import textwrap
from pathlib import Path

from translator.program import translate
from translator.source import TranslationError

# isort: split
# The translator has just made `ringlet` mean this checkout, whether or not it is installed.
from ringlet import settings
from ringlet.bitstream.tags import LONGEST_VALUE
from ringlet.decoder.packets import decode_packet, start_decoder
from ringlet.decoder.top_band import LATE
from ringlet.encoder.analysis.voicing import NO_HINT
from ringlet.encoder.batches import analyse_batch, code_batch, pack_batch
from ringlet.encoder.calls import configure_call, encode_call_frame
from ringlet.encoder.format2.batches import analyse_packets, code_packets, protect_packets
from ringlet.encoder.format2.calls import encode_call_packet
from ringlet.encoder.format2.plan import plan_packets
from ringlet.encoder.rate_control.look_ahead import BATCH_FRAMES, BATCHES_AHEAD, add_demands, grant_demands
from ringlet.enhancer.model import make_model
from ringlet.enhancer.pipeline import FILE_DELAY_FRAMES, enhance_packet, flush_enhancer, start_enhancer
from ringlet.format2 import limits
from ringlet.format2.packet import take_spare
from ringlet.live.rates import DEVICE_RATES
from ringlet.mode import CODED_RATES, FRAME_MS, Mode
from ringlet.pcm.live_resampling import DELAY_MS, design_taps, resample_frame, start_resampler
from ringlet.playout.pipeline import HOP_MS, play_enhanced, play_packet, start_playout
from ringlet.tools.plain_decoder.ogg import CRC_TABLE

KERNELS = (
    *(start_decoder, decode_packet),
    *(make_model, start_enhancer, enhance_packet, flush_enhancer),
    *(start_resampler, design_taps, resample_frame),
    *(configure_call, encode_call_frame),
    *(analyse_batch, add_demands, grant_demands, code_batch, pack_batch),
    *(start_playout, play_packet, play_enhanced, take_spare),
    *(plan_packets, encode_call_packet, analyse_packets, code_packets, protect_packets),
)
"""Those that native/src calls. Any that these call come with them."""

_NOTICE = "// Made by native/scripts/generate.py. Change the Python, and not this file."


def constants_header() -> str:
    """What the hand-written C must agree with Python on."""
    *lower_rates, highest_rate = DEVICE_RATES
    constants: dict[str, object] = {
        "DEFAULT_KBPS": settings.DEFAULT_KBPS,
        "DEFAULT_EFFORT": settings.DEFAULT_EFFORT,
        "MAX_EFFORT": settings.MAX_EFFORT,
        "SMALLEST_CAP": settings.SMALLEST_CAP,
        "CARD_RATES": ", ".join(map(str, DEVICE_RATES)),
        "CARD_RATES_TEXT": f'"{", ".join(map(str, lower_rates))} or {highest_rate}"',
        "HIGHEST_CARD_RATE": highest_rate,
        "NO_PITCH_HINT": f"({NO_HINT})",
        "BATCH_FRAMES": BATCH_FRAMES,
        "BATCHES_AHEAD": BATCHES_AHEAD,
        "LONGEST_REACH": f"{settings.LONGEST_REACH:g}",
        "FRAME_MS": FRAME_MS,
        "FULL_RATE": limits.FULL_RATE,
        "MAX_CHANNELS": limits.MAX_CHANNELS,
        "MAX_FRAMES": limits.MAX_FRAMES,
        "MAX_LAG": limits.MAX_LAG,
        "LONGEST_PACKET": limits.LONGEST_PACKET,
        "SPARE_MARK": limits.SPARE_MARK,
        "FULL_BAND_DELAY": LATE,
        "RESAMPLING_MS": DELAY_MS,
        "HOP_MS": HOP_MS,
        "FILE_DELAY_FRAMES": FILE_DELAY_FRAMES,
        "LONGEST_TAG": LONGEST_VALUE,
        "CRC_TABLE": " \\\n    ".join(textwrap.wrap(", ".join(f"0x{crc:08X}U" for crc in CRC_TABLE), 100)),
    }
    for mode in (Mode("narrow"), Mode("wide"), *(Mode(band, 2) for band in CODED_RATES)):
        name = f"{mode.band.upper()}_{mode.version}_KBPS"
        constants[f"LEAST_{name}"], constants[f"MOST_{name}"] = settings.kbps_range(mode)
    return "\n".join([_NOTICE, *(f"#define RL_{name} {value}" for name, value in constants.items()), ""])


def weights_source(weights: bytes) -> str:
    rows = (",".join(map(str, weights[start : start + 28])) + "," for start in range(0, len(weights), 28))
    function = "ringlet_bytes ringlet_weights(void) { return (ringlet_bytes){WEIGHTS_FILE, sizeof WEIGHTS_FILE}; }"
    return "\n".join(
        [_NOTICE, '#include "ringlet.h"', "static const uint8_t WEIGHTS_FILE[] = {", *rows, "};", function, ""]
    )


def write_if_changed(path: Path, text: str) -> None:
    """So that make compiles only what it must."""
    if not path.exists() or path.read_text("utf-8") != text:
        path.write_text(text, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m native.scripts.generate", description=__doc__)
    parser.add_argument("weights", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--checked", action="store_true", help="test every index as the code runs")
    arguments = parser.parse_args()
    os.environ["RINGLET_KERNELS"] = "python"  # what makes a table may call a kernel
    try:
        files = translate(KERNELS, arguments.checked)
        files |= {"constants.h": constants_header(), "weights.c": weights_source(arguments.weights.read_bytes())}
        for name, text in files.items():
            write_if_changed(arguments.folder / name, text)
    except (TranslationError, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()

"""How true the levels from 8 to 15 kHz are: Ringlet with and without the enhancer's guess, and full-band Opus.

    python -m ringlet.tools.benchmarks.top_band FOLDER

The speech must reach 15 kHz. Three bands' levels are taken every 5 ms, wherever the original is within 35 dB of its
loudest. White noise at -78 dBFS is added to every level, so that what is too faint to matter counts for little.
Opus has 60 ms packets, and is set until it measures Ringlet's rate.
"""

import argparse
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.signal import spectrogram

from ringlet.arrays import Floats
from ringlet.errors import InputError
from ringlet.pcm.samples import mono_floats

from .arguments import errors_as_one_line
from .bench import Bench
from .clips import load_clips
from .contenders import Codec, RingletEnhanced, RingletFile
from .markdown import markdown_table
from .measures import Signal, align
from .peers import Opus, OpusAudio
from .scoring import Scorer

RATE = 48000
EDGES_HERTZ = (8000, 9600, 12000, 15000)
WINDOW_SIZE = RATE // 100
SPEECH_RANGE_DB = 35
FLOOR_DBFS = -78
TOO_LOUD_DB = 10
_EMPTY_BAND_DB = 1


def level_errors_db(original: Signal, decoded: Signal) -> Floats:
    """How much louder the aligned `decoded` is, with a row to a band and a column to a moment of speech."""
    (wanted, loudness), (heard, _) = _levels_db(original), _levels_db(decoded)
    return (heard - wanted)[:, loudness >= loudness.max() * 10 ** (-SPEECH_RANGE_DB / 10)]


def _levels_db(samples: Signal) -> tuple[Floats, Floats]:
    """The bands' levels over the floor, and the power of the whole spectrum."""
    padded = np.pad(mono_floats(samples), WINDOW_SIZE // 2)
    hertz, _, density = spectrogram(padded, RATE, "hann", WINDOW_SIZE, WINDOW_SIZE // 2, detrend=False)
    bands = np.array([density[(low <= hertz) & (hertz < high)].mean(axis=0) for low, high in pairwise(EDGES_HERTZ)])
    floor = 10 ** (FLOOR_DBFS / 10) / (RATE / 2)
    return 10 * np.log10(1 + bands / floor), density.sum(axis=0)


def top_band_table(folder: Path, kbps: float) -> str:
    bench = Bench(load_clips(folder, RATE), Scorer(()))
    if all(_levels_db(clip.samples)[0][-1].mean() < _EMPTY_BAND_DB for clip in bench.clips):
        raise InputError(f"{folder} holds no sound over {EDGES_HERTZ[-2] // 1000} kHz: use speech recorded at 48 kHz")
    ours = [RingletFile(RATE, kbps), RingletEnhanced(RATE, kbps)]
    theirs = [bench.tuned_to(kind(RATE).against(ours[0]), bench.measured_kbps(ours[0])) for kind in (Opus, OpusAudio)]
    header = ["Codec", "kb/s", "Mean error, dB", f"Levels over {TOO_LOUD_DB} dB too loud"]
    return markdown_table(header, [_row(bench, codec) for codec in (*ours, *theirs)])


def _row(bench: Bench, codec: Codec) -> list[str]:
    pairs = zip(bench.clips, bench.decoded(codec), strict=True)
    errors = [level_errors_db(clip.samples, align(clip.samples, decoded, RATE)) for clip, decoded in pairs]
    mean_error = np.mean([np.abs(each).mean() for each in errors])
    too_loud = np.mean([(each > TOO_LOUD_DB).mean() for each in errors])
    return [codec.label, f"{bench.measured_kbps(codec):.2f}", f"{mean_error:.1f}", f"{too_loud:.1%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of full-band speech")
    parser.add_argument("-b", "--bitrate", type=float, default=16, help="in kb/s (default: %(default)s)")
    arguments = parser.parse_args()
    with errors_as_one_line(parser):
        print(f"{top_band_table(arguments.folder, arguments.bitrate)}\n\nAgainst {Opus.version()}.")


if __name__ == "__main__":
    main()

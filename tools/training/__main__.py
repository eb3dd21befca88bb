"""Train or compute every table: `python -m ringlet.tools.training SPEECH_FOLDER TABLES_FOLDER`.

The committed tables are format version 1. Other tables make another format.
"""

import argparse
from pathlib import Path

from ringlet.encoder.config.effort import EFFORTS
from ringlet.encoder.config.tuning import TUNING
from ringlet.settings import BAND_RATES, DEFAULT_EFFORT

from ..benchmarks.clips import load_clips
from .design import DESIGNS
from .files import write_tables
from .formulas import common_tables
from .train import train_band


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("speech", type=Path)
    parser.add_argument("tables", type=Path)
    arguments = parser.parse_args()
    write_tables(arguments.tables / "common", common_tables())
    for name, rate in BAND_RATES.items():
        clips = [clip.samples for clip in load_clips(arguments.speech, rate)]
        tables = train_band(rate, DESIGNS[rate], TUNING[rate] | EFFORTS[DEFAULT_EFFORT], clips)
        write_tables(arguments.tables / name, tables)


if __name__ == "__main__":
    main()

"""Train format 2's tables: `python -m ringlet.tools.training.format2 SPEECH_FOLDER FULL_BAND_FOLDER TABLES_FOLDER`.

It rests on format 1's committed tables, and on the committed passes and tilt of the top band, which were designed.
"""

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ringlet.arrays import Pcm
from ringlet.mode import CODED_RATES

from ...benchmarks.clips import Clip, load_clips
from ..files import write_tables
from .headers import train_headers
from .top_band import train_top_band

_CLIPS_TO_A_SPEAKER = 4


def by_speaker(clips: Sequence[Clip]) -> list[Pcm]:
    """A few of each, so that no voice has too much say. A name is that of its speaker, then `_` and a number."""
    seen: Counter[str] = Counter()
    kept = []
    for clip in clips:
        speaker = clip.name.rpartition("_")[0]
        seen[speaker] += 1
        kept += [clip.samples] * (seen[speaker] <= _CLIPS_TO_A_SPEAKER)
    return kept


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("speech", "full_band", "tables"):
        parser.add_argument(name, type=Path)
    arguments = parser.parse_args()
    for band in ("narrow", "wide"):
        clips = by_speaker(load_clips(arguments.speech, CODED_RATES[band]))
        write_tables(arguments.tables / band, dict(train_headers(band, clips)))
    clips = by_speaker(load_clips(arguments.full_band, CODED_RATES["full"]))
    write_tables(arguments.tables, dict(train_top_band(clips)))


if __name__ == "__main__":
    main()

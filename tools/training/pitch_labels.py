"""Label speech with F0 by a vote of five published trackers, as training material for the default estimator.

OUT gets the start of each file as FLAC, and a CSV beside it, in the form that the pitch benchmark reads.
Needs: pip install praat-parselmouth pyreaper pysptk
"""

import argparse
from pathlib import Path

import numpy as np
import soundfile

from ringlet.arrays import Floats, Pcm

from ..benchmarks.clips import load_clips
from ..benchmarks.pitch import f0_at

RATE = 16000
HOP = 80
LONGEST_SECONDS = 6


def vote(tracks: list[tuple[Floats, Floats]], times: Floats) -> Floats:
    """Where most tracks are voiced, the lower median of their F0; elsewhere 0."""
    votes = np.sort([f0_at(times, *found) for found in tracks], axis=0)
    voiced = (votes > 0).sum(axis=0)
    return (len(votes) - 1 - voiced // 2).choose(votes) * (2 * voiced > len(votes))


def _five_tracks(samples: Pcm) -> list[tuple[Floats, Floats]]:
    import parselmouth
    import pyreaper
    import pysptk

    sound = parselmouth.Sound(samples / 32768, RATE)
    # Every tracker makes fewer octave errors when it is held to the speaker's own range.
    rough = sound.to_pitch_ac(0.02, pitch_floor=60, pitch_ceiling=600).selected_array["frequency"]
    lower, upper = np.percentile(rough[rough > 0], [30, 70])
    low, high = max(0.62 * lower, 50), min(1.9 * upper, 650)
    praat_ac = sound.to_pitch_ac(HOP / RATE, pitch_floor=low, pitch_ceiling=high)
    praat_cc = sound.to_pitch_cc(HOP / RATE, pitch_floor=low, pitch_ceiling=high)
    reaper_times, reaper = pyreaper.reaper(samples, RATE, minf0=low, maxf0=high)[2:4]
    rapt = pysptk.rapt(samples.astype(np.float32), RATE, HOP, min=low, max=high)
    swipe = pysptk.swipe(samples.astype(np.float64), RATE, HOP, min=low, max=high, threshold=0.25)
    # The shifts in time are those at which each tracker agrees best with the first.
    return [
        (praat_ac.xs(), praat_ac.selected_array["frequency"]),
        (praat_cc.xs() - 0.0024, praat_cc.selected_array["frequency"]),
        (reaper_times + 0.004, reaper.clip(0)),
        (np.arange(len(rapt)) * HOP / RATE + 0.006, rapt),
        (np.arange(len(swipe)) * HOP / RATE, swipe),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of clean speech")
    parser.add_argument("out", type=Path, help="a new folder")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True)
    for clip in load_clips(arguments.folder, RATE):
        samples = clip.samples[: LONGEST_SECONDS * RATE]
        times = np.arange(0, len(samples), HOP) / RATE
        path = (arguments.out / clip.name).with_suffix(".flac")
        path.parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(path, samples, RATE)
        np.savetxt(path.with_suffix(".csv"), np.c_[times, vote(_five_tracks(samples), times)], "%.3f", delimiter=",")


if __name__ == "__main__":
    main()

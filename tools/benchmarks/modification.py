"""Voice modification: PESQ after a change and its inverse, how true the pitch is, and speed.

Praat's PSOLA is measured too where praat-parselmouth is installed.
"""

import argparse
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from time import process_time

import numpy as np

from ringlet import pitch
from ringlet.arrays import Floats
from ringlet.models import modify
from ringlet.pcm.samples import mono_floats

from . import measures
from .arguments import errors_as_one_line
from .clips import Clip, load_clips
from .markdown import markdown_table, score_cell
from .pitch import f0_at

Modifier = Callable[..., Floats]

RATE = 16000
CHANGES = ((1.5, 0), (1, 4), (1, -4), (1.5, 3), (0.5, 0), (3, 0), (1, 12), (4, -12))
"""Time factors and semitones."""


def modification_table(clips: Sequence[Clip], modifiers: dict[str, Modifier], changes: Sequence[tuple]) -> str:
    modify(clips[0].samples, RATE, time=2)  # Loads the pitch tracker before any clock runs.
    rows = []
    for time, semitones in changes:
        for name, modifier in modifiers.items():
            pesqs, cents, seconds = zip(*(_trial(modifier, clip, time, semitones) for clip in clips), strict=True)
            quality = score_cell("pesq", measures.mean_score(pesqs))
            speed = sum(clip.seconds for clip in clips) / sum(seconds)
            rows.append(
                [f"{time:g}", f"{semitones:+}", name, quality, f"{measures.mean_score(cents):.1f}", f"{speed:.0f}×"]
            )
    return markdown_table(["Time", "Semitones", "Method", "Round-trip PESQ", "Cents off", "Speed"], rows, labels=3)


def _trial(modifier: Modifier, clip: Clip, time: float, semitones: float) -> tuple[float, float, float]:
    """PESQ there and back; and the pitch error and CPU time on the way there."""
    speech = mono_floats(clip.samples)
    started = process_time()
    changed = modifier(speech, RATE, time=time, semitones=semitones)
    seconds = process_time() - started
    back = modifier(changed, RATE, time=1 / time, semitones=-semitones)
    quality = measures.pesq(speech, np.pad(back, (0, len(speech)))[: len(speech)], RATE)

    times, before = pitch.track(speech, RATE)
    after = f0_at(times * time, *pitch.track(changed, RATE))
    both = (before > 0) & (after > 0)
    errors = np.abs(1200 * np.log2(after[both] / before[both]) - 100 * semitones)
    return quality, float(np.median(errors)) if both.any() else np.nan, seconds


def psola(samples: Floats, rate: int, *, time: float, semitones: float) -> Floats:
    """`modify` by Praat's pitch-synchronous overlap-add."""
    import parselmouth

    praat = parselmouth.praat.call
    sound = parselmouth.Sound(samples, rate)
    editor = praat(sound, "To Manipulation", 0.01, 60, 600)
    edits = {
        "pitch": ("Multiply frequencies", sound.xmin, sound.xmax, 2 ** (semitones / 12)),
        "duration": ("Add point", sound.xmin, time),
    }
    for kind, edit in edits.items():
        tier = praat(editor, f"Extract {kind} tier")
        praat(tier, *edit)
        praat([tier, editor], f"Replace {kind} tier")
    return praat(editor, "Get resynthesis (overlap-add)").values[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of speech, of which every second file is used")
    folder = parser.parse_args().folder
    with errors_as_one_line(parser):
        clips = load_clips(folder, RATE, every=2)
        modifiers: dict[str, Modifier] = {"Ringlet": modify}
        if find_spec("parselmouth"):
            modifiers["PSOLA"] = psola
        print(modification_table(clips, modifiers, CHANGES))


if __name__ == "__main__":
    main()

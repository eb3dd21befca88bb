"""Ringlet's lead over Opus, at equal measured rate, on speech that is harder than clean speech.

    python -m ringlet.tools.benchmarks.conditions FOLDER --singing SONGS --worst PICTURES

In each measure, Opus counts by the better of its VoIP and audio applications, with 60 ms packets.
Men and women are told apart by _m_ and _f_ in the file names. Each codec is scored against its own input, noise and
reverberation included. A level is lowered where a file would clip, and its row names the mean level that was reached.
"""

import argparse
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ringlet.pcm.samples import mono_floats
from ringlet.settings import BAND_RATES

from ..plots.plotting import literal, new_figure, save_figure, spectrogram
from .arguments import benchmark_parser, print_benchmark
from .bench import Bench, Trial
from .clips import Clip, at_level, load_clips
from .contenders import RingletEnhanced, RingletFile
from .degradations import with_noise, with_reverberation
from .markdown import markdown_table, score_cell
from .measures import TITLES, align
from .peers import Opus, OpusAudio
from .scoring import Scorer

SNR_DB = 15
RT60_SECONDS = 0.5
LEVELS_DBFS = (-46, -36, -16)
WORST_FILES = 3


def conditions_table(arguments: argparse.Namespace, scorer: Scorer) -> str:
    titles = [title for name in scorer.measures for title in (TITLES[name], "Lead")]
    rows = [row for band in BAND_RATES if getattr(arguments, band) for row in _rows(band, arguments, scorer)]
    return markdown_table(["Band", "Condition", "Files", "kb/s", "Opus kb/s", *titles], rows, labels=2)


def _rows(band: str, arguments: argparse.Namespace, scorer: Scorer) -> Iterator[list[str]]:
    rate, kind = BAND_RATES[band], RingletEnhanced if arguments.enhance else RingletFile
    for condition, bench in _conditions(rate, arguments, scorer):
        for kbps in getattr(arguments, band):
            trial = bench.trial(kind(rate, kbps, arguments.effort))
            rivals = [application(rate).against(trial.codec) for application in (Opus, OpusAudio)]
            opus = bench.best_at_measured_rate(rivals, trial.result.kbps)
            row = [band, condition, str(len(bench.clips)), f"{trial.result.kbps:.2f}", f"{opus.kbps:.2f}"]
            for name, lead in trial.result.lead_over(opus).items():
                row += [score_cell(name, trial.result.scores[name]), score_cell(name, lead, signed=True)]
            yield row
            if arguments.worst:
                _draw_worst(bench, trial, f"{band}band, {kbps:g} kb/s, {condition}", arguments.worst, arguments.force)


def _conditions(rate: int, arguments: argparse.Namespace, scorer: Scorer) -> Iterator[tuple[str, Bench]]:
    clips = load_clips(arguments.folder, rate, every=arguments.every)
    songs = load_clips(arguments.singing, rate, pattern=arguments.singing_files) if arguments.singing else []
    yield "clean", Bench(clips, scorer)
    for people, mark in (("men", "_m_"), ("women", "_f_")):
        if theirs := [clip for clip in clips if mark in clip.name]:
            yield people, Bench(theirs, scorer)
    yield f"pink noise at {SNR_DB} dB SNR", Bench([with_noise(clip, SNR_DB) for clip in clips], scorer)
    yield f"reverberation of {RT60_SECONDS} s", Bench([with_reverberation(c, RT60_SECONDS) for c in clips], scorer)
    if songs:
        yield "singing", Bench(songs, scorer)
    for dbfs in LEVELS_DBFS:
        scaled = [replace(clip, samples=at_level(clip.samples, dbfs)) for clip in clips]
        yield f"level of {_mean_dbfs(scaled):.0f} dBFS", Bench(scaled, scorer)
    yield "three encodes in a row", Bench(clips, scorer, encodes=3)


def _mean_dbfs(clips: Sequence[Clip]) -> float:
    return float(np.mean([10 * np.log10(np.mean(mono_floats(clip.samples) ** 2)) for clip in clips]))


def _draw_worst(bench: Bench, trial: Trial, title: str, folder: Path, force: bool) -> None:
    """The files that score lowest by the first measure, each beside its original."""
    measure, scores = next(iter(trial.clip_scores.items()))
    worst, decoded = np.argsort(scores)[:WORST_FILES], bench.decoded(trial.codec)
    figure, panels = new_figure(len(worst), 2, title=title, size=(16, 1 + 3 * len(worst)), sharex="row")
    for index, left, right in zip(worst, panels[::2], panels[1::2], strict=True):
        clip = bench.clips[index]
        top_db = spectrogram(left, clip.samples, clip.rate)
        spectrogram(right, align(clip.samples, decoded[index], clip.rate), clip.rate, top_db=top_db)
        left.set(title=literal(clip.name), xlabel="s")
        right.set(title=f"Ringlet: {TITLES[measure]} {score_cell(measure, scores[index])}", xlabel="s")
    folder.mkdir(parents=True, exist_ok=True)
    save_figure(figure, folder / f"{re.sub(r'[^a-zA-Z0-9.]+', '-', title)}.png", force=force)


def main() -> None:
    parser = benchmark_parser(__doc__, kbps={"narrow": [8], "wide": [13]}, every=2)
    parser.add_argument("--singing", type=Path, metavar="FOLDER", help="a folder of unaccompanied singing")
    parser.add_argument("--singing-files", default="*", metavar="PATTERN", help="which of its files to use")
    parser.add_argument("--worst", type=Path, metavar="FOLDER", help="draw each condition's worst files here")
    parser.add_argument("-f", "--force", action="store_true", help="overwrite pictures")
    print_benchmark(parser, conditions_table)


if __name__ == "__main__":
    main()

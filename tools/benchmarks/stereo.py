"""Wideband stereo: Ringlet beside the best of three ways to run Opus, on scenes that are made from mono speech.

    python -m ringlet.tools.benchmarks.stereo FOLDER

    call     a talker in each channel; the second begins a second before the first ends
    panned   the same two, each 9 dB louder on their own side
    room     one talker, 0.3 ms nearer to the left microphone, with other reflections at the right
    same     one talker, alike in both channels

Opus runs as coupled stereo, as two mono streams, and as one mono stream, in its audio application with 60 ms packets.
Each is set to measure Ringlet's rate, and the one with the best score in the first measure is shown. A score is the
mean of the channels. Balance is the error in the level between them, over stretches of 100 ms with sound in both.
Separation is how far a channel that was silent lies under the other.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from scipy.signal import fftconvolve

import ringlet
from ringlet.arrays import Floats, Pcm
from ringlet.errors import InputError
from ringlet.mode import CODED_RATES
from ringlet.pcm.samples import FULL_SCALE, to_pcm

from .arguments import benchmark_parser, print_benchmark
from .bench import Bench
from .clips import Clip, load_clips
from .markdown import markdown_table, score_cell
from .measures import TITLES, align, mean_score
from .peers import FILE_PACKET_MS, OpusAudio
from .scoring import Scorer

RATE = CODED_RATES["wide"]
TURN_SECONDS, OVERLAP_SECONDS = 4, 1
PAN_DB = 9
SPACING_MS, DECAY_MS, REFLECTIONS_DB = 0.3, 40, -9
STRETCH = RATE // 10
QUIETEST_DB = 45
"""Of sound that counts, over the last bit of a sample."""


class CoupledOpus(OpusAudio):
    channels = 2
    settings: ClassVar = {RATE: (8, 128)}


@dataclass(frozen=True)
class Outcome:
    kbps: float
    scores: dict[str, float]
    balance_db: float
    separation_db: float


def call(first: Floats, second: Floats) -> Floats:
    wait = (TURN_SECONDS - OVERLAP_SECONDS) * RATE
    return np.stack([np.pad(first, (0, wait)), np.pad(second, (wait, 0))], axis=1)


def panned(first: Floats, second: Floats) -> Floats:
    apart = call(first, second)
    return apart + 10 ** (-PAN_DB / 20) * apart[:, ::-1]


def room(first: Floats, _second: Floats) -> Floats:
    times_ms = np.arange(RATE // 4) * 1000 / RATE
    responses = np.random.default_rng(0).normal(size=(len(times_ms), 2)) * np.exp(-times_ms / DECAY_MS)[:, None]
    responses *= 10 ** (REFLECTIONS_DB / 20) / np.linalg.norm(responses, axis=0)
    responses[0, 0] = responses[round(SPACING_MS * RATE / 1000), 1] = 1
    return fftconvolve(first[:, None], responses, axes=0)[: len(first)]


def same(first: Floats, _second: Floats) -> Floats:
    return np.stack([first, first], axis=1)


def make_scenes(clips: Sequence[Clip], scene: Callable[[Floats, Floats], Floats]) -> list[Clip]:
    """One from each two clips, which are cut or repeated to the length of a turn."""
    turns = [np.resize(clip.samples, TURN_SECONDS * RATE) / FULL_SCALE for clip in clips]
    return [
        replace(clips[first], samples=to_pcm(scene(turns[first], turns[first + 1])))
        for first in range(0, len(clips) - 1, 2)
    ]


def image_db(original: Pcm, decoded: Pcm) -> tuple[float, float]:
    """The error of balance, and the separation. Each is NaN if no stretch shows it."""
    aligned = np.stack([align(*sides, RATE) for sides in zip(original.T, decoded.T, strict=True)], axis=1)
    wanted, got = _levels_db(original.astype(float)), _levels_db(aligned * FULL_SCALE)
    in_both = wanted.min(axis=1) > QUIETEST_DB
    in_one = (wanted.max(axis=1) > QUIETEST_DB) & (wanted.min(axis=1) == 0)
    wanted_lean, lean = wanted[:, 0] - wanted[:, 1], got[:, 0] - got[:, 1]
    return mean_score(np.abs(lean - wanted_lean)[in_both]), mean_score((lean * np.sign(wanted_lean))[in_one])


def stereo_table(arguments: argparse.Namespace, scorer: Scorer) -> str:
    clips = load_clips(arguments.folder, RATE, every=arguments.every)
    if len(clips) < 2:
        raise InputError("a scene needs two files of speech: add some, or lower --every")
    rows = []
    for scene in (call, panned, room, same):
        scenes = make_scenes(clips, scene)
        for kbps in arguments.wide:
            ours = _judge(scenes, *_through_ringlet(scenes, kbps, arguments), scorer)
            rivals = {way: _judge(scenes, *coded, scorer) for way, coded in _through_opus(scenes, ours.kbps)}
            way, best = max(rivals.items(), key=lambda rival: rival[1].scores[scorer.measures[0]])
            rows += [[scene.__name__, "Ringlet", *_cells(ours)], [scene.__name__, f"Opus, {way}", *_cells(best)]]
    titles = [TITLES[name] for name in scorer.measures]
    return markdown_table(["Scene", "Codec", "kb/s", *titles, "Balance, dB", "Separation, dB"], rows, labels=2)


def _through_ringlet(scenes: Sequence[Clip], kbps: float, arguments: argparse.Namespace) -> tuple[list[Pcm], float]:
    options = {"channels": 2, "effort": arguments.effort, "packet_ms": arguments.packet_ms}
    files = [ringlet.encode(scene.samples, RATE, kbps, **options) for scene in scenes]
    return [ringlet.decode(file, enhance=arguments.enhance)[0] for file in files], ringlet.info(b"".join(files))["kbps"]


def _through_opus(scenes: Sequence[Clip], kbps: float) -> Iterator[tuple[str, tuple[list[Pcm], float]]]:
    """Each way by name, with its decoded scenes and its measured rate."""
    decoded, measured = _tuned(CoupledOpus, scenes, kbps)
    yield "coupled", ([samples.reshape(-1, 2) for samples in decoded], measured)
    decoded, measured = _tuned(OpusAudio, _channels(scenes), kbps / 2)
    pairs = zip(decoded[::2], decoded[1::2], strict=True)
    yield "two streams", ([np.stack(pair, axis=1) for pair in pairs], 2 * measured)
    mixes = [replace(scene, samples=to_pcm(scene.samples.mean(axis=1) / FULL_SCALE)) for scene in scenes]
    decoded, measured = _tuned(OpusAudio, mixes, kbps)
    yield "mono", ([np.stack([samples, samples], axis=1) for samples in decoded], measured)


def _tuned(kind: type[OpusAudio], clips: Sequence[Clip], kbps: float) -> tuple[list[Pcm], float]:
    bench = Bench(clips, Scorer(()))
    opus = bench.tuned_to(kind(RATE, packet_ms=FILE_PACKET_MS), kbps)
    return bench.decoded(opus), bench.measured_kbps(opus)


def _judge(scenes: Sequence[Clip], decoded: Sequence[Pcm], kbps: float, scorer: Scorer) -> Outcome:
    scores = scorer.scores(_channels(scenes), [side for samples in decoded for side in samples.T])
    balances, separations = zip(*map(image_db, (scene.samples for scene in scenes), decoded), strict=True)
    means = {measure: mean_score(values) for measure, values in scores.items()}
    return Outcome(kbps, means, mean_score(balances), mean_score(separations))


def _channels(scenes: Sequence[Clip]) -> list[Clip]:
    return [replace(scene, samples=side.copy()) for scene in scenes for side in scene.samples.T]


def _levels_db(samples: Floats) -> Floats:
    """Of each stretch in each channel. Silence is at 0."""
    stretches = samples[: len(samples) // STRETCH * STRETCH].reshape(-1, STRETCH, 2)
    return 10 * np.log10(1 + np.square(stretches).mean(axis=1))


def _cells(outcome: Outcome) -> list[str]:
    image = ["" if np.isnan(db) else f"{db:.1f}" for db in (outcome.balance_db, outcome.separation_db)]
    return [f"{outcome.kbps:.2f}", *(score_cell(name, value) for name, value in outcome.scores.items()), *image]


def main() -> None:
    parser = benchmark_parser(__doc__, kbps={"wide": [16, 24]}, every=3)
    parser.add_argument(
        "--packet-ms", type=int, default=FILE_PACKET_MS, metavar="MS", help="Ringlet's packets (default: %(default)s)"
    )
    print_benchmark(parser, stereo_table)


if __name__ == "__main__":
    main()

"""Remakes the tables of the two pursuit papers on a folder of speech, as Markdown, for docs/papers/models.md.

A file counts as a man's or a woman's if `m` or `f` stands alone in its path, as in `p232_m_01.flac` or `f/01.wav`.
"""

import argparse
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ringlet.arrays import Floats
from ringlet.errors import RingletError
from ringlet.models.perceptual import perceptual_pursuit
from ringlet.pcm.samples import mono_floats

from ..progress import progress
from ..terminal import say
from . import measures
from .clips import Clip, load_clips
from .distortion import snr
from .harmonic_trials import RATE, VARIATIONS, Trial
from .markdown import markdown_table

ATOMS = (10, 20, 30)
PUBLISHED_SNR = {
    "men": {"bmp": (14.9, 19.8, 23.1), "smpg": (8.5, 12.0, 13.7), "pwmp": (6.4, 7.7, 8.7)},
    "women": {"bmp": (17.1, 21.9, 25.0), "smpg": (14.0, 16.3, 16.8), "pwmp": (6.7, 8.9, 9.4)},
}
PUBLISHED_HARMONIC = {
    "constant-constant": (9.9, 2.97),
    "constant-linear": (10.0, 3.23),
    "constant-quadratic": (14.5, 3.33),
    "constant-cubic": (15.1, 3.33),
    "linear-linear": (10.3, 3.32),
    "linear-quadratic": (15.1, 3.37),
    "interpolated": (16.1, 3.56, 1.63, 3.50),
    "damped": (28.1, 3.70, 1.31, 3.01),
}
"""Segmental SNR, PESQ, likelihood ratio and cepstral distance."""

_PURSUITS = ("bmp", "smpg", "pwmp")
_ON_PEAKS = ("smpg", "pwmp")


def perceptual_tables(clips: Sequence[Clip]) -> str:
    """SNR by sex beside the published figures, and what else the pursuits do."""
    runs = [(model, False) for model in _PURSUITS] + [(model, True) for model in _ON_PEAKS]
    scores = _score_each("Perceptual pursuits", clips, lambda clip: [_pursuit_scores(clip, *run) for run in runs])
    speakers = np.array([_speakers(clip.name) for clip in clips])
    by_sex, overall = [], []
    for group in sorted(set(speakers)):
        for model, snrs in zip(_PURSUITS, scores[speakers == group, : len(_PURSUITS), 0].swapaxes(0, 1), strict=True):
            cells = _beside(snrs.mean(axis=0), PUBLISHED_SNR.get(group, {}).get(model, ()), (1, 1, 1))
            spread = f"{snrs[:, 1].min():.1f} to {snrs[:, 1].max():.1f}"
            by_sex.append([f"{group}, {len(snrs)}", f"`{model}`", *cells, spread])
    for (model, peaks_only), (snrs, pesqs, taken) in zip(runs, _mean_over_clips(scores), strict=True):
        cells = [", ".join(_beside(row, (), [digits] * 3)) for row, digits in ((snrs, 1), (pesqs, 2), (taken, 1))]
        overall.append([f"`{model}`" + peaks_only * ", on peaks only", *cells])
    return "\n\n".join(
        [
            markdown_table(
                ["Files", "Model", *(f"SNR, K = {count}" for count in ATOMS), "Single files, K = 20"], by_sex, labels=2
            ),
            markdown_table(["All files, K = 10, 20, 30", "SNR", "Wideband PESQ", "Atoms taken"], overall),
        ]
    )


def harmonic_tables(clips: Sequence[Clip]) -> str:
    """`damped` and its baselines beside the published figures, and its SNR when one thing is changed."""
    published = {f"`{model}`": figures for model, figures in PUBLISHED_HARMONIC.items()}
    published["`damped`, error scaled"] = PUBLISHED_HARMONIC["damped"]

    def models(clip: Clip) -> list[list[float]]:
        trial = Trial(mono_floats(clip.samples))
        speeches = {model: trial.modelled(model) for model in PUBLISHED_HARMONIC}
        scaled = trial.with_error_scaled(speeches["damped"], PUBLISHED_HARMONIC["damped"][0])
        return [trial.scores(speech) for speech in (*speeches.values(), scaled)]

    def variations(clip: Clip) -> list[float]:
        trial = Trial(mono_floats(clip.samples))
        return [trial.segmental_snr(vary(trial)) for vary in VARIATIONS.values()]

    scores = _mean_over_clips(_score_each("Harmonic models", clips, models))
    main_rows = [
        [title, *_beside(ours, theirs, (1, 2, 2, 2, 2, 2))]
        for (title, theirs), ours in zip(published.items(), scores, strict=True)
    ]
    snrs = _mean_over_clips(_score_each("Variations", clips, variations))
    return "\n\n".join(
        [
            markdown_table(["Model", "Segmental SNR", "Raw PESQ", "LR", "CD", "LR, shifted", "CD, shifted"], main_rows),
            markdown_table(["`damped` with", *VARIATIONS], [["Segmental SNR", *_beside(snrs, (), [1] * len(snrs))]]),
        ]
    )


def _pursuit_scores(clip: Clip, model: str, peaks_only: bool) -> Floats:
    """SNR, PESQ and the mean number of atoms in a frame, for each K. A pursuit's first K atoms are its fit at K."""
    original = mono_floats(clip.samples)
    frames = list(perceptual_pursuit.analyse(model, [original], clip.rate, max(ATOMS), peaks_only))
    scores = []
    for count in ATOMS:
        kept = [
            replace(f, frequencies=f.frequencies[:count], amplitudes=f.amplitudes[:count], phases=f.phases[:count])
            for f in frames
        ]
        copy = np.concatenate(list(perceptual_pursuit.synthesise(kept, clip.rate)))[: len(original)]
        taken = sum(len(frame.phases) for frame in kept) / len(kept)
        scores.append([snr(original, copy), measures.pesq(original, copy, clip.rate), taken])
    return np.transpose(scores)


def _speakers(name: str) -> str:
    words = set(re.split(r"[\W_]+", name.lower()))
    return "men" if words & {"m", "male"} else "women" if words & {"f", "female"} else "unmarked"


def _score_each(description: str, clips: Sequence[Clip], score: Callable[[Clip], object]) -> Floats:
    scores = []
    with progress(description, len(clips)) as advance:
        for clip in clips:
            scores.append(score(clip))
            advance(1)
    return np.array(scores)


def _mean_over_clips(scores: Floats) -> Floats:
    return np.apply_along_axis(measures.mean_score, 0, scores)


def _beside(ours: Iterable[float], published: Sequence[float], digits: Sequence[int]) -> list[str]:
    """Our figures, each with the published one in brackets where there is one."""
    return [
        ("n/a" if np.isnan(value) else f"{value:.{places}f}")
        + (f" ({published[index]:.{places}f})" if index < len(published) else "")
        for index, (value, places) in enumerate(zip(ours, digits, strict=True))
    ]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args(arguments).folder
    try:
        measures.require("pesq")
        wide, narrow = load_clips(folder, 16000), load_clips(folder, RATE)
        print(f"Perceptual gradient, at 16 kHz. Published figures are in brackets.\n\n{perceptual_tables(wide)}\n")
        print("Damping factors, at 8 kHz. LR is the likelihood ratio, and CD the cepstral distance.\n")
        print(harmonic_tables(narrow))
    except RingletError as error:
        say(f"error: {error}")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())

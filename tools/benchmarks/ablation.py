"""What each coding tool buys: the change in quality without it, at the same rate.

    python -m ringlet.tools.benchmarks.ablation TRAINING_FOLDER FOLDER

The priors are refitted for the whole codec and for each variant, on the same few clips of TRAINING_FOLDER, so that no
variant pays for symbols that it never sends. The other tables and the encoder's tuning stay as they are.
"""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ringlet.decoder.core import CoreDecoder
from ringlet.encoder.config.effort import EFFORTS
from ringlet.encoder.config.tuning import TUNING
from ringlet.encoder.files import encode_with
from ringlet.format.table_files import read_tables
from ringlet.settings import BAND_RATES, DEFAULT_EFFORT, MAX_EFFORT, Settings

from .arguments import errors_as_one_line
from .clips import Clip, audio_files, load_clips
from .markdown import markdown_table
from .measures import MEASURES, TITLES, is_available, mean_score
from .scoring import Scorer, open_scorer

KBPS = {"narrow": 8, "wide": 13}


@dataclass(frozen=True)
class Variant:
    title: str
    choices: dict[str, float] = field(default_factory=dict)
    """The encoder's. In `families`, bit 0 is the long atoms; then each decay has a struck and a train family."""
    constants: dict[str, int] = field(default_factory=dict)
    """The format's."""


WHOLE = Variant("The whole codec")
VARIANTS = (
    Variant("No damping per atom: long atoms only", {"families": 0b0000001}),
    Variant("Long atoms and the middle decay only", {"families": 0b0011001}),
    Variant("No trains", {"families": 0b0101011}),
    Variant("No ramp of level", {"ramp_reach": 0}),
    Variant("No glide of pitch", {"steepest_glide": 0}),
    Variant("No masking by earlier atoms", {"masking": 0.0}),
    Variant("No atoms: the refinement alone", {"families": 0}),
    Variant("No LTP", constants={"harmonic_tap_q15": 0}),
)


@dataclass(frozen=True)
class Experiment:
    band_name: str
    effort: int
    training: Sequence[Clip]
    clips: Sequence[Clip]
    scorer: Scorer

    def columns(self) -> list[list[str]]:
        """Per measure, the whole codec's score and then each variant's change."""
        whole, *others = map(self.scores, (WHOLE, *VARIANTS))
        return [
            [f"{mean_score(whole[name]):.3f}", *(_change(whole[name], other[name]) for other in others)]
            for name in self.scorer.measures
        ]

    def scores(self, variant: Variant) -> dict[str, list[float]]:
        from ..training.train import assemble, refit_priors  # only a run of this benchmark loads training

        rate, settings = BAND_RATES[self.band_name], Settings(KBPS[self.band_name])
        choices = TUNING[rate] | EFFORTS[self.effort] | variant.choices
        tables = read_tables(self.band_name) | variant.constants
        band, config = assemble(refit_priors(rate, tables, choices, [clip.samples for clip in self.training]), choices)
        decoded = []
        for clip in self.clips:
            packets = encode_with(band, config, [clip.samples], settings)
            decoded.append(np.concatenate(list(CoreDecoder(band).decode_all(packets)))[: len(clip.samples)])
        return self.scorer.scores(self.clips, decoded)


def _change(before: Sequence[float], after: Sequence[float]) -> str:
    """The mean change over the clips, and its standard error."""
    changes = np.subtract(after, before)
    changes = changes[~np.isnan(changes)]
    if len(changes) < 2:
        return f"{changes[0]:+z.3f}" if len(changes) else "n/a"
    return f"{changes.mean():+z.3f} ± {changes.std(ddof=1) / np.sqrt(len(changes)):.3f}"


def _spread_clips(folder: Path, rate: int, count: int) -> list[Clip]:
    return load_clips(folder, rate, every=max(len(audio_files(folder)) // count, 1))[:count]


def ablation_table(arguments: argparse.Namespace, scorer: Scorer) -> str:
    header, columns = ["Variant"], [[variant.title for variant in (WHOLE, *VARIANTS)]]
    for name in arguments.bands:
        training = _spread_clips(arguments.training, BAND_RATES[name], arguments.training_clips)
        clips = _spread_clips(arguments.folder, BAND_RATES[name], arguments.clips)
        header += [f"{TITLES[measure]}, {name} {KBPS[name]} kb/s" for measure in scorer.measures]
        columns += Experiment(name, arguments.effort, training, clips, scorer).columns()
    return markdown_table(header, list(zip(*columns, strict=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("training", type=Path, help="a folder of speech to refit the priors on")
    parser.add_argument("folder", type=Path, help="a folder of other speech, to score")
    parser.add_argument("--training-clips", type=int, default=12, metavar="N", help="(default: %(default)s)")
    parser.add_argument("--clips", type=int, default=10, metavar="N", help="to score (default: %(default)s)")
    parser.add_argument("--bands", nargs="+", choices=BAND_RATES, default=list(BAND_RATES))
    parser.add_argument("--measures", nargs="+", choices=MEASURES, help="(default: pesq, estoi, and mos if installed)")
    parser.add_argument("--effort", type=int, choices=range(1, MAX_EFFORT + 1), default=DEFAULT_EFFORT)
    parser.add_argument("-j", "--jobs", type=int, default=1, help="score in this many processes")
    arguments = parser.parse_args()
    if min(arguments.clips, arguments.training_clips) < 1:
        parser.error("the numbers of clips must be 1 or more")
    measures = arguments.measures or ["pesq", "estoi", *filter(is_available, ["mos"])]
    with errors_as_one_line(parser), open_scorer(measures, arguments.jobs) as scorer:
        print(ablation_table(arguments, scorer))
    print(f"\nChanges are means over the clips, ± their standard error, at effort {arguments.effort}.")


if __name__ == "__main__":
    main()

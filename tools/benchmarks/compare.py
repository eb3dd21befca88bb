"""The work of `ringlet compare`: Ringlet beside the installed codecs, on a folder of speech."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from ringlet.arrays import Pcm
from ringlet.errors import InputError
from ringlet.mode import CODED_RATES

from ..audio.writer import create_audio
from ..progress import progress
from .bench import Bench, Result, Trial, best_of
from .clips import Clip, load_clips
from .compare_plan import CODECS, Plan, band_title
from .contenders import Codec, Ringlet, RingletFile
from .measures import align, mean_score
from .peers import CALL_PACKET_MS, Opus
from .scoring import Scorer


@dataclass(frozen=True)
class Match:
    """A trial of Ringlet, and each way to run Opus at the same measured rate, by name."""

    trial: Trial
    opus: dict[str, Result]
    opus_packet_ms: int

    @property
    def best_opus(self) -> Result:
        return best_of(self.opus.values())


@dataclass(frozen=True)
class BandReport:
    band: str
    loss: float
    clips: list[Clip]
    trials: list[Trial]
    matches: list[Match]
    original_mos: float | None
    """Distill-MOS has no reference, so the originals have a score of their own."""

    @property
    def seconds(self) -> float:
        return sum(clip.seconds for clip in self.clips)


def check_keep_folder(keep: Path, plans: Sequence[Plan], folder: Path, *, force: bool) -> None:
    """Refuse, before the long work, a place for the decoded audio that would harm something."""
    for plan in plans:
        target, source = (keep / plan.band).resolve(), folder.resolve()
        if target.is_relative_to(source) or source.is_relative_to(target):
            raise InputError(f"{keep / plan.band} overlaps {folder}: keep the decoded audio apart from the speech")
        if target.exists() and not force:
            raise InputError(f"{keep / plan.band} exists: add --force to overwrite what is in it")


def compare_band(folder: Path, plan: Plan, scorer: Scorer, *, keep: Path | None, force: bool) -> BandReport:
    clips = load_clips(folder, CODED_RATES[plan.band])
    bench = Bench(clips, scorer, plan.loss, keep=_keeper(keep / plan.band, clips, force) if keep else None)
    codecs = sorted({codec for at_rate in plan.codecs.values() for codec in at_rate}, key=_place_in_table)
    matches = []
    with progress(band_title(plan.band), len(codecs) or None) as advance:
        for codec in codecs:
            trial = bench.trial(codec)
            if plan.opus and isinstance(codec, Ringlet) and (kbps := trial.result.kbps):
                rivals = [opus.against(codec) for opus in plan.opus]
                results = {opus.name: bench.at_measured_rate(opus, kbps) for opus in rivals}
                matches.append(Match(trial, results, rivals[0].packet_ms))
            advance(1)
        if not matches:
            for opus, kbps in product(plan.opus, plan.codecs):
                bench.trials_around(opus, kbps)
    trials = [bench.trials[codec] for codec in sorted(bench.trials, key=_place_in_table)]
    return BandReport(plan.band, plan.loss, clips, trials, matches, _original_mos(clips, scorer))


def _place_in_table(codec: Codec) -> tuple[int, str, float]:
    return list(CODECS).index(codec.name), codec.label, codec.kbps


def _kept_as(codec: Codec) -> str:
    packet_ms = codec.packet_ms if isinstance(codec, Opus | RingletFile) else CALL_PACKET_MS
    return f"{codec.name}-{codec.kbps:g}" + f"-{packet_ms}ms" * (packet_ms != CALL_PACKET_MS)


def _original_mos(clips: Sequence[Clip], scorer: Scorer) -> float | None:
    if "mos" not in scorer.measures:
        return None
    return mean_score(Scorer(("mos",), scorer.pool).scores(clips, [clip.samples for clip in clips])["mos"])


def _keeper(folder: Path, clips: Sequence[Clip], force: bool) -> Callable[[Codec, Sequence[Pcm]], None]:
    """Writes the originals now, and gives a function that writes each codec's version, aligned with them."""

    def write(subfolder: str, versions: Sequence[Pcm]) -> None:
        for clip, samples in zip(clips, versions, strict=True):
            # talk.wav and talk.flac may both be there.
            path = folder / subfolder / (clip.name if clip.name.endswith(".wav") else f"{clip.name}.wav")
            path.parent.mkdir(parents=True, exist_ok=True)
            with create_audio(path, clip.rate, force=force) as audio:
                audio.write(align(clip.samples, samples, clip.rate))

    write("original", [clip.samples for clip in clips])
    return lambda codec, decoded: write(_kept_as(codec), decoded)

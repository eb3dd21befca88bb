"""The work of `ringlet compare`: Ringlet beside the installed codecs, on a folder of speech."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ringlet.arrays import Pcm
from ringlet.errors import InputError, RingletError, RingletWarning
from ringlet.settings import BAND_RATES, KBPS_RANGES, Settings

from ..audio.writer import create_audio
from ..progress import progress
from .bench import Bench, Result, Trial
from .clips import Clip, load_clips
from .contenders import Codec, RingletCut, RingletFile
from .libraries import library
from .measures import MEASURES, align, require
from .peers import PEERS, Opus
from .scoring import Scorer

CODECS = (RingletFile.name, RingletCut.name, *PEERS)
USUAL_KBPS = {"narrow": (5.5, 8, 12, 16, 24), "wide": (6, 9, 12, 16, 24)}


@dataclass(frozen=True)
class Plan:
    """The trials to run in one band."""

    band: str
    codecs: list[Codec]
    opus_kbps: Sequence[float]
    """Opus, if it is wanted, runs on either side of Ringlet's measured rates, or without Ringlet, of these."""


@dataclass(frozen=True)
class BandReport:
    band: str
    clips: list[Clip]
    trials: list[Trial]
    versus_opus: list[tuple[Trial, Result]]
    """Each trial of Ringlet, with Opus at the same measured rate."""

    @property
    def seconds(self) -> float:
        return sum(clip.seconds for clip in self.clips)


def choose_measures(asked: Sequence[str]) -> list[str]:
    """The measures asked for; by default all, or all but ViSQOL where that is missing."""
    measures = _among(asked, tuple(MEASURES), "measure")
    for measure in measures:
        try:
            require(measure)
        except RingletError as error:
            if asked or measure != "visqol":
                raise
            warnings.warn(f"going on without ViSQOL: {error}", RingletWarning, stacklevel=2)
            return [other for other in measures if other != measure]
    return measures


def plan_bands(bands: Sequence[str], codecs: Sequence[str], kbps: Sequence[float], effort: int) -> list[Plan]:
    """What to run. An empty choice means both bands, every installed codec, or the usual rates."""
    bands, codecs = _among(bands, tuple(BAND_RATES), "band"), _choose_codecs(codecs)
    Settings(effort=effort).check(BAND_RATES[bands[0]])
    for value in kbps:
        if not any(_fits(value, band) for band in bands):
            ranges = ("{} to {} kb/s {}band".format(*KBPS_RANGES[BAND_RATES[band]], band) for band in bands)
            raise InputError(f"the bit rate must be {' or '.join(ranges)}, not {value:g}")
    plans = [_plan(band, codecs, sorted({*(kbps or USUAL_KBPS[band])}), effort) for band in bands]
    if not (plans := [plan for plan in plans if plan.codecs or plan.opus_kbps]):
        raise InputError(f"nothing to compare: {' and '.join(codecs)} cannot run in that band at those rates")
    return plans


def check_keep_folder(keep: Path, plans: Sequence[Plan], folder: Path, *, force: bool) -> None:
    """Refuse, before the long work, a place for the decoded audio that would harm something."""
    for plan in plans:
        target, source = (keep / plan.band).resolve(), folder.resolve()
        if target.is_relative_to(source) or source.is_relative_to(target):
            raise InputError(f"{keep / plan.band} overlaps {folder}: keep the decoded audio apart from the speech")
        if target.exists() and not force:
            raise InputError(f"{keep / plan.band} exists: add --force to overwrite what is in it")


def compare_band(folder: Path, plan: Plan, scorer: Scorer, *, keep: Path | None, force: bool) -> BandReport:
    rate = BAND_RATES[plan.band]
    clips = load_clips(folder, rate)
    bench = Bench(clips, scorer, keep=_keeper(keep / plan.band, clips, force) if keep else None)
    versus_opus = []
    with progress(f"{plan.band}band", len(plan.codecs) or None) as advance:
        for codec in plan.codecs:
            trial = bench.trial(codec)
            if plan.opus_kbps and isinstance(codec, RingletFile) and trial.result.kbps:
                versus_opus.append((trial, bench.at_measured_rate(Opus(rate), trial.result.kbps)))
            advance(1)
        if not versus_opus:
            for kbps in plan.opus_kbps:
                bench.trials_around(Opus(rate), kbps)
    trials = sorted(bench.trials.values(), key=lambda trial: (CODECS.index(trial.codec.name), trial.codec.kbps))
    return BandReport(plan.band, clips, trials, versus_opus)


def _among(asked: Sequence[str], known: Sequence[str], kind: str) -> list[str]:
    for name in asked:
        if name.lower() not in known:
            raise InputError(f"there is no {kind} called {name!r}: choose from {', '.join(known)}")
    return [name for name in known if not asked or name in map(str.lower, asked)]


def _choose_codecs(asked: Sequence[str]) -> list[str]:
    codecs = _among(asked, CODECS, "codec")
    missing = [name for name in codecs if name in PEERS and not PEERS[name].is_installed()]
    if missing and asked:
        for name in PEERS[missing[0]].libraries:
            library(name)  # This raises the error that names it.
    if missing:
        titles = ", ".join(PEERS[name].title for name in missing)
        warnings.warn(f"not installed, and left out: {titles}", RingletWarning, stacklevel=3)
    return [name for name in codecs if name not in missing]


def _fits(kbps: float, band: str) -> bool:
    low, high = KBPS_RANGES[BAND_RATES[band]]
    return low <= kbps <= high


def _plan(band: str, names: Sequence[str], wanted_kbps: Sequence[float], effort: int) -> Plan:
    rate, rates = BAND_RATES[band], [kbps for kbps in wanted_kbps if _fits(kbps, band)]
    codecs: list[Codec] = []
    if RingletFile.name in names:
        codecs += [RingletFile(rate, kbps, effort) for kbps in rates]
    if RingletCut.name in names:
        codecs += [RingletCut(rate, kbps, effort) for kbps in rates if kbps < RingletCut.cut_from]
    for name, peer in PEERS.items():
        if name in names and peer is not Opus and rate in peer.settings:
            nearest = {min(peer.settings[rate], key=partial(_ratio_apart, kbps)) for kbps in rates}
            codecs += [peer(rate, setting) for setting in sorted(nearest)]
    return Plan(band, codecs, rates if Opus.name in names else ())


def _ratio_apart(first: float, second: float) -> float:
    return abs(math.log(first / second))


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
    return lambda codec, decoded: write(f"{codec.name}-{codec.kbps:g}", decoded)

"""From the options of `ringlet compare` to what it will run, with every mistake refused before the work."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from ringlet.errors import InputError, RingletError, RingletWarning
from ringlet.files.packet_loss import Loss
from ringlet.mode import CODED_RATES, FRAME_MS
from ringlet.settings import Settings, choose_mode, kbps_range

from .contenders import RINGLETS, Codec, ConcealingCodec, RingletCut, RingletFile
from .measures import MEASURES, is_available, require
from .peers import PEERS, Opus, OpusNolace

CODECS: dict[str, type[Codec]] = {**RINGLETS, **PEERS}


@dataclass(frozen=True)
class Defaults:
    """What is compared where the user does not choose. Codecs that do not suit the loss are dropped."""

    bands: Sequence[str]
    kbps: dict[str, Sequence[float]]
    codecs: Sequence[str]


FOR_SCORING = Defaults(
    ("narrow", "wide"),
    {"narrow": (5.5, 8, 12, 16, 24), "wide": (6, 9, 12, 16, 24), "full": (12, 16, 24, 32, 48)},
    # NoLACE runs code that it finds from the current folder, so it must be asked for.
    [name for name, kind in CODECS.items() if not issubclass(kind, OpusNolace)],
)
FOR_LISTENING = Defaults(
    ("wide",),
    {"narrow": (8,), "wide": (12,), "full": (24,)},
    (
        *("ringlet", "ringlet-enhanced", "ringlet-redundant", "ringlet-redundant-enhanced"),
        *("opus", "opus-audio", "opus-fec", "opus-audio-fec"),
    ),
)


@dataclass(frozen=True)
class Plan:
    """The trials to run in one band."""

    band: str
    codecs: dict[float, list[Codec]]
    """For each rate that was asked for, Ringlet at that rate and the fixed-rate codecs at their nearest mode."""
    opus: list[Opus]
    """The ways to run Opus, with the longest packets that any codec here calls for.

    Its settings are found later, from the rates that it measures.
    """
    loss: float
    """The share of packets that never arrive."""


def band_title(band: str) -> str:
    return "full band" if band == "full" else f"{band}band"


def choose_measures(asked: Sequence[str]) -> list[str]:
    """The measures asked for. By default all, less ViSQOL and Distill-MOS where they are missing."""
    measures = _among(asked, tuple(MEASURES), "measure")
    if not asked and not is_available("mos"):
        measures.remove("mos")
    for measure in list(measures):
        try:
            require(measure)
        except RingletError as error:
            if asked or measure != "visqol":
                raise
            warnings.warn(f"going on without ViSQOL: {error}", RingletWarning, stacklevel=2)
            measures.remove(measure)
    return measures


def plan_bands(
    bands: Sequence[str],
    codecs: Sequence[str],
    kbps: Sequence[float],
    *,
    effort: int,
    loss_percent: float,
    defaults: Defaults,
    packet_ms: int = FRAME_MS,
) -> list[Plan]:
    """What to run. `defaults` stands in for an empty choice. `packet_ms` is for Ringlet's files."""
    loss = Loss(loss_percent).percent / 100
    bands = _among(bands or defaults.bands, tuple(CODED_RATES), "band")
    names = _check_codecs(codecs, loss) if codecs else _usable_codecs(defaults.codecs, loss)
    Settings(effort=effort).check(choose_mode(CODED_RATES[bands[0]], packet_ms=packet_ms))
    if packet_ms != FRAME_MS and not any(issubclass(CODECS[name], RingletFile) for name in names):
        raise InputError("--packet-ms is for Ringlet's files, and none of the codecs to compare is one")
    for value in kbps:
        if not any(_fits(value, band, packet_ms) for band in bands):
            ranges = ("{} to {} kb/s {}".format(*_range(band, packet_ms), band_title(band)) for band in bands)
            raise InputError(f"the bit rate must be {' or '.join(ranges)}, not {value:g}")
    plans = [_plan(band, names, kbps or defaults.kbps[band], effort, packet_ms, loss) for band in bands]
    if not (plans := [plan for plan in plans if _names_in(plan)]):
        raise InputError(f"nothing to compare: {' and '.join(names)} cannot run in that band at those rates")
    if codecs and (idle := [name for name in names if not any(name in _names_in(plan) for plan in plans)]):
        message = f"left out: {' and '.join(idle)} cannot run in that band at those rates"
        warnings.warn(message, RingletWarning, stacklevel=2)
    return plans


def _among(asked: Sequence[str], known: Sequence[str], kind: str) -> list[str]:
    for name in asked:
        if name.lower() not in known:
            raise InputError(f"there is no {kind} called {name!r}: choose from {', '.join(known)}")
    return [name for name in known if not asked or name in map(str.lower, asked)]


def _check_codecs(asked: Sequence[str], loss: float) -> list[str]:
    names = _among(asked, tuple(CODECS), "codec")
    for name in names:
        if loss and not _suits(name, loss):
            choices = ", ".join(other for other in CODECS if _suits(other, loss))
            raise InputError(f"{name} does not run with --loss: choose from {choices}")
        if not _suits(name, loss):
            raise InputError(f"{name} guards against lost packets: add --loss")
        if name in PEERS:
            PEERS[name].require()
    return names


def _usable_codecs(usual: Sequence[str], loss: float) -> list[str]:
    names = [name for name in usual if _suits(name, loss)]
    if missing := [name for name in names if name in PEERS and not PEERS[name].is_installed()]:
        titles = dict.fromkeys("Opus" if issubclass(PEERS[name], Opus) else PEERS[name].title for name in missing)
        warnings.warn(f"not installed, and left out: {', '.join(titles)}", RingletWarning, stacklevel=3)
    return [name for name in names if name not in missing]


def _suits(name: str, loss: float) -> bool:
    kind = CODECS[name]
    return issubclass(kind, ConcealingCodec) and not issubclass(kind, OpusNolace) if loss else not kind.fec


def _range(band: str, packet_ms: int) -> tuple[int, int]:
    return kbps_range(choose_mode(CODED_RATES[band], band, packet_ms=packet_ms))


def _fits(kbps: float, band: str, packet_ms: int) -> bool:
    low, high = _range(band, packet_ms)
    return low <= kbps <= high


def _plan(
    band: str, names: Sequence[str], wanted_kbps: Sequence[float], effort: int, packet_ms: int, loss: float
) -> Plan:
    rate, rates = CODED_RATES[band], sorted(kbps for kbps in wanted_kbps if _fits(kbps, band, packet_ms))
    kinds = [kind for name in names if issubclass(kind := CODECS[name], Opus) and rate in kind.settings]
    codecs = {kbps: found for kbps in rates if (found := _codecs_at(kbps, band, names, effort, packet_ms)) or kinds}
    opus = [kind(rate, expected_loss=loss).against(*chain(*codecs.values())) for kind in kinds]
    return Plan(band, codecs, opus if codecs else [], loss)


def _codecs_at(kbps: float, band: str, names: Sequence[str], effort: int, packet_ms: int) -> list[Codec]:
    rate = CODED_RATES[band]
    codecs: list[Codec] = []
    for name in names:
        if name in RINGLETS:
            fits = _fits(kbps, band, packet_ms if issubclass(RINGLETS[name], RingletFile) else FRAME_MS)
            if fits and (name != RingletCut.name or kbps < RingletCut.cut_from):
                ringlet = RINGLETS[name](rate, kbps, effort, band=band)
                codecs.append(replace(ringlet, packet_ms=packet_ms) if isinstance(ringlet, RingletFile) else ringlet)
        elif not issubclass(peer := PEERS[name], Opus) and rate in peer.settings:
            codecs.append(peer(rate, min(peer.settings[rate], key=partial(_ratio_apart, kbps))))
    return codecs


def _names_in(plan: Plan) -> set[str]:
    return {codec.name for codec in chain(plan.opus, *plan.codecs.values())}


def _ratio_apart(first: float, second: float) -> float:
    return abs(math.log(first / second))

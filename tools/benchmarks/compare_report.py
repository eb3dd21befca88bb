"""The outcome of `ringlet compare` as tables and as JSON."""

import json
import math
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from ringlet.mode import FRAME_MS

from .bench import Result, Trial
from .compare import BandReport, Match
from .compare_plan import band_title
from .contenders import RingletCut, RingletFile
from .markdown import markdown_table, score_cell
from .measures import TITLES
from .peers import Opus


def conditions_line(reports: Sequence[BandReport], effort: int) -> str:
    """The versions and settings that the figures depend on."""
    codecs = [trial.codec for report in reports for trial in report.trials]
    parts = [f"Ringlet {version('ringlet')} at effort {effort}"]
    lengths = {codec.packet_ms for codec in codecs if isinstance(codec, RingletFile)} - {FRAME_MS}
    parts += [f"its files in {packet_ms} ms packets" for packet_ms in lengths]
    parts += [f"cut from {RingletCut.cut_from:g} kb/s"] if any(isinstance(c, RingletCut) for c in codecs) else []
    parts += [f"{Opus.version()} at complexity 10, VoIP unless marked audio"] if _ran_opus(reports) else []
    parts += [f"{100 * reports[0].loss:g}% of packets lost"] if reports[0].loss else []
    return "; ".join(parts)


def as_tables(reports: Sequence[BandReport], effort: int) -> str:
    sections = [f"{conditions_line(reports, effort)}. Speeds are in times real time, on one core."]
    for report in reports:
        files = f"{len(report.clips)} file{'s' * (len(report.clips) != 1)}"
        sections += [
            f"{band_title(report.band).capitalize()}: {files}, {report.seconds:.0f} s",
            _results_table(report.trials),
        ]
        if report.original_mos is not None:
            sections += [f"Distill-MOS of the originals: {score_cell('mos', report.original_mos)}"]
        if report.matches:
            sections += [_leads_heading(list(report.matches[0].opus)), _leads_table(report.matches)]
    return "\n\n".join(sections)


def as_json(reports: Sequence[BandReport], effort: int) -> str:
    document = {
        "ringlet_version": version("ringlet"),
        "opus_version": Opus.version() if _ran_opus(reports) else None,
        "effort": effort,
        "cut_from": RingletCut.cut_from,
        "loss_percent": 100.0 * reports[0].loss,
        "bands": {
            report.band: {
                "files": [clip.name for clip in report.clips],
                "seconds": report.seconds,
                "original_mos": report.original_mos,
                "results": [_result_entry(trial) for trial in report.trials],
                "leads_over_opus": [_lead_entry(match) for match in report.matches],
            }
            for report in reports
        },
    }
    return json.dumps(_rounded(document), indent=2)


def _ran_opus(reports: Sequence[BandReport]) -> bool:
    return any(isinstance(trial.codec, Opus) for report in reports for trial in report.trials)


def _results_table(trials: Sequence[Trial]) -> str:
    titles = [TITLES[measure] for measure in trials[0].result.scores]
    rows = [
        [
            trial.codec.label,
            f"{trial.codec.kbps:g}",
            f"{trial.result.kbps:.2f}",
            *(score_cell(measure, value) for measure, value in trial.result.scores.items()),
            *(f"{speed:.0f}" for speed in (trial.result.encode_speed, trial.result.decode_speed, trial.result.speed)),
        ]
        for trial in trials
    ]
    return markdown_table(["Codec", "Set to", "kb/s", *titles, "Encode", "Decode", "Both"], rows)


def _leads_heading(names: Sequence[str]) -> str:
    rival = f"in each measure the best of {', '.join(names)}" if len(names) > 1 else f"{names[0]} alone"
    return f"Lead over Opus at equal measured rate ({rival}):"


def _leads_table(matches: Sequence[Match]) -> str:
    sides = [(match.trial, match.best_opus, match.opus_packet_ms) for match in matches]
    titles = [TITLES[measure] for measure in sides[0][1].scores]
    rows = [
        [
            trial.codec.label,
            f"{trial.result.kbps:.2f}",
            f"{opus.kbps:.2f}",
            str(packet_ms),
            *(score_cell(measure, lead, signed=True) for measure, lead in trial.result.lead_over(opus).items()),
            f"{trial.result.speed / opus.speed:.2f}",
        ]
        for trial, opus, packet_ms in sides
    ]
    return markdown_table(["Codec", "kb/s", "Opus kb/s", "Opus ms", *titles, "Speed ratio"], rows)


def _identity(trial: Trial) -> dict[str, Any]:
    packets = {"packet_ms": trial.codec.packet_ms} if isinstance(trial.codec, Opus | RingletFile) else {}
    return {"codec": trial.codec.name, "setting": trial.codec.kbps, **packets, "kbps": trial.result.kbps}


def _result_entry(trial: Trial) -> dict[str, Any]:
    result = trial.result
    speeds = {"encode_speed": result.encode_speed, "decode_speed": result.decode_speed, "speed": result.speed}
    return {**_identity(trial), **result.scores, **speeds, "per_file": trial.clip_scores}


def _lead_entry(match: Match) -> dict[str, Any]:
    ours = match.trial.result
    over_each = {name: _lead(ours, opus) for name, opus in match.opus.items()}
    best = {"opus_packet_ms": match.opus_packet_ms, **_lead(ours, match.best_opus)}
    return {**_identity(match.trial), **best, "over_each": over_each}


def _lead(ours: Result, opus: Result) -> dict[str, float]:
    return {"opus_kbps": opus.kbps, **ours.lead_over(opus), "speed_ratio": ours.speed / opus.speed}


def _rounded(value: Any) -> Any:
    """`value` with its floats rounded, and with null for NaN, which JSON lacks."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    if isinstance(value, float):
        return None if math.isnan(value) else round(value, 4)
    return value

"""The outcome of `ringlet compare` as tables and as JSON."""

import json
import math
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from .bench import Result, Trial
from .compare import BandReport
from .contenders import RingletCut
from .markdown import markdown_table, score_cell
from .measures import TITLES
from .peers import Opus


def conditions_line(reports: Sequence[BandReport], effort: int) -> str:
    """The versions and settings that the figures depend on."""
    names = _codec_names(reports)
    parts = [f"Ringlet {version('ringlet')} at effort {effort}"]
    parts += [f"cut from {RingletCut.cut_from:g} kb/s"] if RingletCut.name in names else []
    parts += [f"{Opus.version()} at complexity 10"] if Opus.name in names else []
    return "; ".join(parts)


def as_tables(reports: Sequence[BandReport], effort: int) -> str:
    sections = [f"{conditions_line(reports, effort)}. Speeds are in times real time, on one core."]
    for report in reports:
        files = f"{len(report.clips)} file{'s' * (len(report.clips) != 1)}"
        sections += [f"{report.band.capitalize()}band: {files}, {report.seconds:.0f} s", _results_table(report.trials)]
        if report.versus_opus:
            sections += ["Lead over Opus at equal measured rate:", _leads_table(report.versus_opus)]
    return "\n\n".join(sections)


def as_json(reports: Sequence[BandReport], effort: int) -> str:
    document = {
        "ringlet_version": version("ringlet"),
        "opus_version": Opus.version() if Opus.name in _codec_names(reports) else None,
        "effort": effort,
        "cut_from": RingletCut.cut_from,
        "bands": {
            report.band: {
                "files": [clip.name for clip in report.clips],
                "seconds": report.seconds,
                "results": [_result_entry(trial) for trial in report.trials],
                "leads_over_opus": [_lead_entry(trial, opus) for trial, opus in report.versus_opus],
            }
            for report in reports
        },
    }
    return json.dumps(_rounded(document), indent=2)


def _codec_names(reports: Sequence[BandReport]) -> set[str]:
    return {trial.codec.name for report in reports for trial in report.trials}


def _results_table(trials: Sequence[Trial]) -> str:
    titles = [TITLES[measure] for measure in trials[0].result.scores]
    rows = [
        [
            trial.codec.title,
            f"{trial.codec.kbps:g}",
            f"{trial.result.kbps:.2f}",
            *(score_cell(measure, value) for measure, value in trial.result.scores.items()),
            *(f"{speed:.0f}" for speed in (trial.result.encode_speed, trial.result.decode_speed, trial.result.speed)),
        ]
        for trial in trials
    ]
    return markdown_table(["Codec", "Set to", "kb/s", *titles, "Encode", "Decode", "Both"], rows)


def _leads_table(pairs: Sequence[tuple[Trial, Result]]) -> str:
    titles = [TITLES[measure] for measure in pairs[0][1].scores]
    rows = [
        [
            trial.codec.title,
            f"{trial.result.kbps:.2f}",
            f"{opus.kbps:.2f}",
            *(score_cell(measure, lead, signed=True) for measure, lead in trial.result.lead_over(opus).items()),
            f"{trial.result.speed / opus.speed:.2f}",
        ]
        for trial, opus in pairs
    ]
    return markdown_table(["Codec", "kb/s", "Opus kb/s", *titles, "Speed ratio"], rows)


def _identity(trial: Trial) -> dict[str, Any]:
    return {"codec": trial.codec.name, "setting": trial.codec.kbps, "kbps": trial.result.kbps}


def _result_entry(trial: Trial) -> dict[str, Any]:
    result = trial.result
    speeds = {"encode_speed": result.encode_speed, "decode_speed": result.decode_speed, "speed": result.speed}
    return {**_identity(trial), **result.scores, **speeds, "per_file": trial.clip_scores}


def _lead_entry(trial: Trial, opus: Result) -> dict[str, Any]:
    ratio = trial.result.speed / opus.speed
    return {**_identity(trial), "opus_kbps": opus.kbps, **trial.result.lead_over(opus), "speed_ratio": ratio}


def _rounded(value: Any) -> Any:
    """`value` with its floats rounded, and with null for NaN, which JSON lacks."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    if isinstance(value, float):
        return None if math.isnan(value) else round(value, 4)
    return value

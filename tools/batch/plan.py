"""Which files of a folder are to be converted, and to where."""

import os
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from ..audio.signatures import AUDIO_SUFFIXES, HEADERLESS_SUFFIXES, VIDEO_SUFFIXES
from ..terminal import explain
from .conversions import Conversion
from .walk import is_input, place_of, walk


@dataclass(frozen=True)
class Job:
    source: Path
    target: Path
    size: int


@dataclass
class Plan:
    jobs: list[Job] = field(default_factory=list)
    done: list[Job] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    passed_over: int = 0


def output_name(source: Path, conversion: Conversion) -> str:
    """An ending that names no format, as in `take.1`, is part of the name and stays."""
    stem = source.stem if source.suffix.lower() in conversion.input_suffixes else source.name
    return stem + conversion.output_suffix


def plan_folder(folder: Path, destination: Path, conversion: Conversion, *, force: bool) -> Plan:
    """Mirror the tree of `folder` in `destination`. An output is only ever whole, so one that exists is done."""
    plan = Plan()
    by_target: defaultdict[str, list[Job]] = defaultdict(list)
    for source in walk(folder, plan.failures, avoiding=destination):
        try:
            if not is_input(source, conversion.input_suffixes, conversion.recognises):
                plan.passed_over += 1
                continue
            target = destination / source.parent.relative_to(folder) / output_name(source, conversion)
            by_target[place_of(target)].append(Job(source, target, source.stat().st_size))
        except OSError as error:
            plan.failures.append(explain(error))
    sources = {place_of(job.source) for jobs in by_target.values() for job in jobs}
    for place, all_jobs in by_target.items():
        jobs = _without_copies(all_jobs, plan)
        for job in jobs:
            if rivals := ", ".join(str(other.source) for other in jobs if other is not job):
                plan.failures.append(f"{job.source}: it would share the output {job.target} with {rivals}")
            elif place in sources:
                plan.failures.append(f"{job.source}: its output {job.target} is also an input")
            elif not force and os.path.isfile(job.target):  # noqa: PTH113 (pathlib raises for a name that is too long)
                plan.done.append(job)
            else:
                plan.jobs.append(job)
    return plan


def _without_copies(jobs: list[Job], plan: Plan) -> list[Job]:
    """Of files that would share an output, talk.wav is most often the sound of talk.mp4, and the source of talk.gsm."""
    kinds = (AUDIO_SUFFIXES - HEADERLESS_SUFFIXES, VIDEO_SUFFIXES, HEADERLESS_SUFFIXES)
    found = [alike for kind in kinds if (alike := [job for job in jobs if job.source.suffix.lower() in kind])]
    copies = [job for alike in found[1:] for job in alike]
    plan.notices += [f"{job.source}: it is passed over for {found[0][0].source}, of the same name" for job in copies]
    plan.passed_over += len(copies)
    return [job for job in jobs if job not in copies]

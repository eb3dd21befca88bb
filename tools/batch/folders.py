"""Applying a conversion to what the user named: one file, a pipe, or a whole folder."""

import os
from contextlib import closing
from pathlib import Path

from ringlet.errors import InputError, RingletError

from ..input import PIPE
from ..progress import progress
from ..terminal import say
from .conversions import Conversion
from .plan import Plan, output_name, plan_folder
from .workers import Outcomes, Task, run_locally, run_on_cluster


def convert(
    conversion: Conversion, source: Path, output: str | None, *, force: bool, jobs: int | None, scheduler: str | None
) -> None:
    """Without an `output`, it goes beside its input, or from a pipe to a pipe. A final slash marks a folder."""
    target = None if output is None else Path(output)
    workers = jobs or _available_cores()
    if source != PIPE and source.is_dir():
        _convert_folder(Task(conversion, force), source, target or source, workers, scheduler)
        return
    if scheduler is not None:
        raise InputError(f"--scheduler shares out a folder, and {source} is not one")
    if source == PIPE:
        target = target or PIPE
    elif output and output.endswith(("/", os.sep)) and source.exists():
        Path(output).mkdir(parents=True, exist_ok=True)
        target = Path(output, output_name(source, conversion))
    elif target is None or (target != PIPE and target.is_dir()):
        target = (target or source.parent) / output_name(source, conversion)
    conversion.run(source, target, force=force, threads=workers, bar=source != PIPE and source.is_file())


def _available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _convert_folder(task: Task, folder: Path, destination: Path, processes: int, scheduler: str | None) -> None:
    if destination == PIPE or (destination.exists() and not destination.is_dir()):
        raise InputError(f"{folder} is a folder, so the output must be one too, and {destination} is not")
    task.conversion.check()
    plan = plan_folder(folder, destination, task.conversion, force=task.force)
    if not (plan.jobs or plan.done or plan.failures):
        raise InputError(f"{folder} holds no file for {task.conversion.verb}")
    outcomes = run_on_cluster(task, plan.jobs, scheduler) if scheduler else run_locally(task, plan.jobs, processes)
    failures = _follow(outcomes, plan, f"{task.conversion.verb} {folder}")
    counts = {
        "written": len(plan.jobs) - len(failures),
        "skipped as already done": len(plan.done),
        "passed over as of another kind": plan.passed_over,
    }
    say(", ".join(f"{count} {what}" for what, count in counts.items() if count or what == "written"))
    if failures := sorted(failures + plan.failures):
        for failure in failures:
            say(f"failed: {failure}")
        raise RingletError(f"{len(failures)} {'file' if len(failures) == 1 else 'files'} failed")


def _follow(outcomes: Outcomes, plan: Plan, description: str) -> list[str]:
    """Show the progress and the warnings, and give the failures."""
    failures = []
    for job in plan.done:
        if job.source.stat().st_mtime > job.target.stat().st_mtime:
            say(f"warning: {job.source}: it is newer than its output, which only --force replaces")
    with progress(description, sum(job.size for job in plan.jobs), after=0) as advance, closing(outcomes):
        for job, outcome in outcomes:
            for notice in outcome.notices:
                say(f"warning: {job.source}: {notice}")
            if outcome.failure is not None:
                failures.append(f"{job.source}: {outcome.failure}")
            advance(job.size)
    return failures

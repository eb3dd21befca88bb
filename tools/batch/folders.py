"""Applying a conversion to what the user named: one file, a pipe, or a whole folder."""

import os
import sys
from contextlib import closing
from pathlib import Path

from ringlet.errors import InputError, RingletError

from ..input import PIPE, is_pipe_name
from ..output import remove_temporaries
from ..progress import progress
from ..terminal import say
from .conversions import Conversion, Decode
from .plan import Job, Plan, output_name, plan_folder
from .totals import closing_line
from .workers import Outcome, Outcomes, Task, run_locally, run_on_cluster


def convert(
    conversion: Conversion,
    source: Path,
    output: str | None,
    *,
    force: bool,
    jobs: int | None,
    scheduler: str | None,
    quiet: bool,
) -> None:
    """A final slash marks `output` as a folder. `quiet` hides the progress bar and the closing line."""
    workers = jobs or _available_cores()
    if source != PIPE and source.is_dir():
        destination = source if output is None else Path(output)
        _convert_folder(Task(conversion, force), source, destination, workers, scheduler, quiet)
        return
    if scheduler is not None:
        raise InputError(f"--scheduler shares out a folder, and {source} is not one")
    target = _target(conversion, source, output)
    bar = not quiet and source != PIPE and source.is_file()
    totals = conversion.run(source, target, force=force, threads=workers, bar=bar)
    if totals and shows_totals(quiet):
        say(f"{'standard output' if target == PIPE else target}: {closing_line([totals])}")


def shows_totals(quiet: bool) -> bool:
    return not quiet and sys.stderr.isatty()


def _target(conversion: Conversion, source: Path, output: str | None) -> Path:
    """Without an `output`, it goes beside its input, or from a pipe to a pipe."""
    if output is None:
        return PIPE if is_pipe_name(source) else source.parent / output_name(source, conversion)
    target = Path(output)
    if source == PIPE or target == PIPE:
        return target
    if output.endswith(("/", os.sep)) and source.exists():
        target.mkdir(parents=True, exist_ok=True)
    return target / output_name(source, conversion) if target.is_dir() else target


def _available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _convert_folder(
    task: Task, folder: Path, destination: Path, processes: int, scheduler: str | None, quiet: bool
) -> None:
    if destination == PIPE or (destination.exists() and not destination.is_dir()):
        raise InputError(f"{folder} is a folder, so the output must be one too, and {destination} is not")
    task.conversion.check()
    plan = plan_folder(folder, destination, task.conversion, force=task.force)
    if not (plan.jobs or plan.done or plan.failures):
        raise InputError(f"{folder} holds no file for {task.conversion.verb}")
    _warn_of_plan(plan, task.conversion)
    running = run_on_cluster(task, plan.jobs, scheduler) if scheduler else run_locally(task, plan.jobs, processes)
    outcomes = _follow(running, plan, None if quiet else f"{task.conversion.verb} {folder}")
    for parent in {job.target.parent for job in plan.jobs}:
        remove_temporaries(parent, task.label)
    if not quiet:
        say(_account(plan, list(outcomes.values())))
    failures = [f"{job.source}: {outcome.failure}" for job, outcome in outcomes.items() if outcome.failure is not None]
    if failures := sorted(failures + plan.failures):
        for failure in failures:
            say(f"failed: {failure}")
        raise RingletError(f"{len(failures)} {'file' if len(failures) == 1 else 'files'} failed")


def _warn_of_plan(plan: Plan, conversion: Conversion) -> None:
    for notice in plan.notices:
        say(f"warning: {notice}")
    for job in plan.done:
        if job.source.stat().st_mtime <= job.target.stat().st_mtime:
            continue
        if isinstance(conversion, Decode):
            advice = "which may be the original recording: choose another output folder"
        else:
            advice = "which only --force replaces"
        say(f"warning: {job.source}: it is newer than its output, {advice}")


def _follow(running: Outcomes, plan: Plan, description: str | None) -> dict[Job, Outcome]:
    """Show the warnings as they come, and a progress bar if it has a `description`."""
    outcomes = {}
    with progress(description, sum(job.size for job in plan.jobs), after=0) as advance, closing(running):
        for job, outcome in running:
            for notice in outcome.notices:
                say(f"warning: {job.source}: {notice}")
            outcomes[job] = outcome
            advance(job.size)
    return outcomes


def _account(plan: Plan, outcomes: list[Outcome]) -> str:
    passed_over = sum(outcome.is_passed_over for outcome in outcomes)
    counts = {
        "written": sum(outcome.failure is None for outcome in outcomes) - passed_over,
        "skipped as already done": len(plan.done),
        "passed over as of another kind": plan.passed_over + passed_over,
    }
    line = ", ".join(f"{count} {what}" for what, count in counts.items() if count or what == "written")
    totals = [outcome.totals for outcome in outcomes if outcome.totals]
    return f"{line}: {closing_line(totals)}" if totals and shows_totals(quiet=False) else line

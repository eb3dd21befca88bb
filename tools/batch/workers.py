"""Running a folder's jobs: in this process, in several, or on a Dask cluster. A job that fails harms no other."""

import multiprocessing
import os
import pickle
import signal
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field, replace
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, cast

from ringlet.errors import RingletError, RingletWarning

from ..audio.signatures import AUDIO_SUFFIXES, HEADERLESS_SUFFIXES
from ..audio.source import NoSound
from ..extras import import_extra
from ..output import OutputExists, temporary_label
from ..signals import exit_on_signals
from ..terminal import explain
from .conversions import Conversion
from .plan import Job
from .totals import Totals

_CONNECT_SECONDS = 10
_notices: ContextVar[list[str]] = ContextVar("notices")


@dataclass(frozen=True)
class Outcome:
    failure: str | None = None
    notices: Sequence[str] = ()
    totals: Totals | None = None
    is_passed_over: bool = False


Outcomes = Generator[tuple[Job, Outcome], None, None]


@dataclass(frozen=True)
class Task:
    """What a worker does with each job."""

    conversion: Conversion
    force: bool
    label: str = field(default_factory=lambda: os.urandom(4).hex())
    """Marks the temporary files of this run."""

    def __call__(self, job: Job) -> Outcome:
        return copy_context().run(self._run, job)

    def _run(self, job: Job) -> Outcome:
        _collect_warnings()
        notices: list[str] = []
        _notices.set(notices)
        temporary_label.set(self.label)
        try:
            job.target.parent.mkdir(parents=True, exist_ok=True)
            return Outcome(None, notices, self.conversion.run(job.source, job.target, force=self.force))
        except OutputExists:  # Dask runs a job again if its worker left, even after finishing it.
            return Outcome(None, notices)
        except MemoryError:
            return Outcome("there is not enough memory: fewer --jobs would leave more for each file", notices)
        except Exception as error:
            cause = explain(error).removeprefix(f"{job.source}: ")
            if isinstance(error, NoSound) and job.source.suffix.lower() not in AUDIO_SUFFIXES - HEADERLESS_SUFFIXES:
                return Outcome(None, [cause], is_passed_over=True)
            return Outcome(cause, notices)


def run_locally(task: Task, jobs: Sequence[Job], processes: int) -> Outcomes:
    """The outcomes as they come. multiprocessing's pools are not used: one worker's crash hangs or breaks them."""
    if min(processes, len(jobs)) <= 1:
        yield from ((job, task(job)) for job in jobs)
        return
    waiting = sorted(jobs, key=lambda job: job.size)  # Taken from the end, so that no long one is left till last.
    workers: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, Job] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < processes:
                connection = next((idle for idle in workers if idle not in busy), None) or _start(task, workers)
                busy[connection] = waiting.pop()
                with suppress(OSError):  # A worker that has died is found out below.
                    connection.send(busy[connection])
            for connection in cast(list[Connection], wait(list(busy))):
                try:
                    outcome = connection.recv()
                except (EOFError, OSError):
                    workers.pop(connection).join()
                    outcome = Outcome("the process that was working on it died")
                yield busy.pop(connection), outcome
    finally:
        for connection, worker in workers.items():
            connection.close()
            if connection in busy:
                worker.terminate()
        for worker in workers.values():
            worker.join()


def run_on_cluster(task: Task, jobs: Sequence[Job], address: str) -> Outcomes:
    """The outcomes as they come. The workers must see the files under the same absolute paths as we do."""
    distributed = import_extra("distributed", extra="cluster")
    try:
        distributed.comm.get_address_host_port(address)  # Client hangs on its way out after a malformed address.
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RingletError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        if not client.nthreads():
            warnings.warn("the cluster has no workers yet: waiting for some", RingletWarning, stacklevel=2)
        absolute = [replace(job, source=job.source.absolute(), target=job.target.absolute()) for job in jobs]
        sealed = [pickle.dumps(partial(task, job)) for job in absolute]
        # The scheduler unpickles what it is given. A lambda travels by value, so the scheduler needs no Ringlet.
        submitted = client.map(lambda call: pickle.loads(call)(), sealed, key=f"ringlet-{task.label}", pure=False)
        futures = dict(zip(submitted, jobs, strict=True))
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except ImportError as error:
                outcome = Outcome(f"its worker lacks Ringlet, or this version of it: {error}")
            except Exception as error:
                outcome = Outcome(f"the cluster failed to run it: {explain(error)}")
            yield futures.pop(future), outcome


def _start(task: Task, workers: dict[Connection, BaseProcess]) -> Connection:
    context = multiprocessing.get_context("spawn")  # A fork would copy the locks of the progress bar's thread.
    ours, theirs = context.Pipe()
    worker = context.Process(target=_serve, args=(task, theirs), daemon=True)
    # Ctrl-C reaches every process at once. Workers inherit deafness to it, and are stopped by us.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        worker.start()
        workers[ours] = worker
    finally:
        signal.signal(signal.SIGINT, handler)
    theirs.close()
    return ours


def _serve(task: Task, connection: Connection) -> None:
    with exit_on_signals(), suppress(EOFError, OSError):
        while True:
            connection.send(task(connection.recv()))


def _collect_warnings() -> None:
    """Send each warning to the job that caused it. `catch_warnings` would mix up the threads of a Dask worker."""
    warnings.simplefilter("always", RingletWarning)
    if not isinstance(warnings.showwarning, _WarningRouter):
        warnings.showwarning = _WarningRouter(warnings.showwarning)


@dataclass(frozen=True)
class _WarningRouter:
    outside_jobs: Callable[..., None]

    def __call__(self, message: Warning | str, *details: Any, **more: Any) -> None:
        notices = _notices.get(None)
        if notices is None:
            self.outside_jobs(message, *details, **more)
        elif str(message) not in notices:
            notices.append(str(message))

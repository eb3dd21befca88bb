"""Ctrl-C and `kill` as a quiet exception, so that unfinished files are removed on the way out."""

import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NoReturn

_PATIENCE_SECONDS = 2


@contextmanager
def exit_on_signals() -> Iterator[None]:
    """Unwind the block, then end the process by the signal, which is what makes a shell's loop stop too."""
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        if received and number != getattr(signal, "SIGALRM", None):
            return  # A second signal must not break off the tidying up.
        received.append(number)
        # A library's callback may swallow the exception, so the alarm raises it again.
        sys.unraisablehook = lambda _: None
        if sys.platform != "win32":
            signal.signal(signal.SIGALRM, stop)
            signal.alarm(_PATIENCE_SECONDS)
        raise SystemExit(128 + received[0])

    with ExitStack() as restore:
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) != signal.SIG_IGN:  # As under nohup.
                restore.callback(signal.signal, number, signal.signal(number, stop))
        try:
            yield
        finally:
            if received:
                _die(received[0])


def _die(number: int) -> NoReturn:
    if "multiprocessing" in sys.modules:
        for child in sys.modules["multiprocessing"].active_children():
            child.terminate()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    raise SystemExit(128 + number)  # A container's first process is immune to its own signals.

"""The `ringlet` command: finds the verb, and turns errors, warnings and signals into a line and an exit status."""

import atexit
import gc
import inspect
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from ringlet.errors import RingletError, RingletWarning

from ..signals import exit_on_signals
from ..terminal import explain, say

VERBS = (
    "encode",
    "decode",
    "cut",
    "tag",
    "info",
    "plot",
    "play",
    "warm-up",
    "verify",
    "compare",
    "pitch",
    "model",
    "modify",
    "separate",
)
_CLOSED_PIPE_STATUS = 141  # What a shell reports for a program that SIGPIPE ended.


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    _calm_the_collector()
    _prepare_streams()
    with exit_on_signals(), warnings.catch_warnings():
        warnings.simplefilter("default", RingletWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        try:
            return _run(arguments)
        except BrokenPipeError:
            return _CLOSED_PIPE_STATUS
        except typer.TyperException as error:
            say(f"error: {' '.join(error.format_message().split())}")
            return error.exit_code
        except MemoryError:
            say("error: there is not enough memory to finish")
            return 1
        except (RingletError, OSError) as error:
            say(f"error: {explain(error)}")
            return 1
        finally:
            _settle_stdout()


def _run(arguments: list[str]) -> int:
    # Building a verb takes time that `info` cannot spare, so only the one that is asked for is built.
    group = typer.main.get_command(_build_app([arguments[0]] if arguments[0] in VERBS else VERBS))
    try:
        with group.make_context("ringlet", arguments) as context:
            group.invoke(context)
    except typer.Exit as finished:
        return finished.exit_code
    sys.stdout.flush()
    return 0


def _calm_the_collector() -> None:
    """A short command would spend a third of its time seeking garbage among its imports, most of it while exiting."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _prepare_streams() -> None:
    # Started with `2>&-` or the like, we would otherwise open some file in that stream's place.
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: PTH123, SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Tags may hold what the terminal's encoding cannot.


def _settle_stdout() -> None:
    """Drop what stdout will not take, or Python would complain of it again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _build_app(verbs: Sequence[str]) -> typer.Typer:
    # Plain help: rich's takes longer to import than the whole command may take to answer.
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback(help=_help_text(_ringlet))(_ringlet)
    for verb in verbs:
        command = import_module(f".commands.{verb.replace('-', '_')}", __package__).command
        app.command(verb, help=_help_text(command))(command)
    return app


def _help_text(command: object) -> str:
    """A command's docstring, with the paragraphs that hold examples marked so that they are not reflowed."""
    paragraphs = (inspect.getdoc(command) or "").split("\n\n")
    return "\n\n".join(
        f"\b\n{paragraph}"
        if "\b" not in paragraph and any(line.startswith((" ", "ringlet ")) for line in paragraph.splitlines())
        else paragraph
        for paragraph in paragraphs
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"ringlet {version('ringlet')}")
        raise typer.Exit


def _ringlet(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """A speech codec whose packets can be cut at any byte.

    Examples:
      ringlet encode talk.wav talk.rlt -b 12
      ringlet cut talk.rlt small.rlt -b 8
      ringlet decode small.rlt back.wav
      ringlet encode --help
    """

"""`ringlet play`"""

import shlex
from io import BytesIO
from pathlib import Path
from typing import Annotated

import typer

from ringlet.errors import StreamError

from ...input import input_name, naming, open_input
from ...output import check_output, create_output
from ...terminal import say
from .options import Force

_HEAD_BYTES = 2**16  # no Ogg page is longer


def command(
    source: Annotated[
        Path | None,
        typer.Argument(metavar="IN", help="A .rlt file, or - for standard input.  [default: none]"),
    ] = None,
    target: Annotated[
        Path | None,
        typer.Argument(metavar="PAGE", help="An .html file, or -.  [default: a temporary one, opened in the browser]"),
    ] = None,
    force: Force = False,
    page: Annotated[
        Path | None, typer.Option("--page", metavar="PAGE", help="Name the page this way when there is no IN.")
    ] = None,
) -> None:
    """Play a .rlt file in the browser, or record one, and cut or lose its packets as you listen.

    The page is one file that holds the stream and the codec. It works offline. It also opens ordinary audio files, and
    saves what you hear as a .rlt file.

    Examples:
      ringlet play talk.rlt
      ringlet play talk.rlt talk.html
      ringlet play
      ringlet play --page recorder.html
    """
    from ...player.page import player_page
    from ...web.pages import check_page_name

    if target is not None and page is not None:
        raise typer.BadParameter("the page is named twice.", param_hint="'--page'")
    target = target or page
    inputs = [] if source is None else [source]
    if target is not None:
        check_page_name(target)
        check_output(target, force=force, inputs=inputs)
    text = player_page() if source is None else player_page(_read_stream(source), Path(input_name(source)).name)
    path = target or _temporary_page()
    with create_output(path, force=force, inputs=inputs) as output:
        output.write(text.encode(errors="replace"))
    if target is None:
        _open_in_browser(path, source)


def _read_stream(source: Path) -> bytes:
    from ringlet.bitstream.damage import damage_policy
    from ringlet.bitstream.reader import read_streams
    from ringlet.bitstream.summary import summarise

    with open_input(source) as file, naming(source, StreamError):
        head = file.read(_HEAD_BYTES)
        next(read_streams(BytesIO(head), lambda damage: None))  # refuses a huge wrong file without loading it
        stream = head + file.read()
        summarise(BytesIO(stream), damage_policy(strict=False))
    return stream


def _temporary_page() -> Path:
    """It is left behind, since nothing tells when the browser has read it."""
    import tempfile

    return Path(tempfile.mkdtemp(prefix="ringlet-"), "player.html")


def _open_in_browser(path: Path, source: Path | None) -> None:
    import webbrowser

    say(f"opened {path}" if webbrowser.open(path.as_uri()) else f"warning: no browser was found: open {path} in one")
    # Ubuntu's Firefox is a snap, which sees neither /tmp nor hidden folders. Nothing tells us that it failed.
    command = f"ringlet play {'--page' if source is None else shlex.quote(str(source))} ~/play.html"
    say(f"if the browser cannot read it, write a page and open that: {command}")

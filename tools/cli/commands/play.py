"""`ringlet play`"""

from io import BytesIO
from pathlib import Path
from typing import Annotated

import typer

from ringlet.errors import StreamError

from ...input import input_name, naming, open_input
from ...output import check_output, create_output
from ...terminal import say
from .options import Force


def command(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A .rlt file, or - for standard input.")],
    target: Annotated[
        Path | None,
        typer.Argument(metavar="PAGE", help="An .html file, or -.  [default: a temporary one, opened in the browser]"),
    ] = None,
    force: Force = False,
) -> None:
    """Play a .rlt file in the browser, and cut or lose its packets as you listen.

    The page is one file that holds the stream and the decoder. It works offline.

    Examples:
      ringlet play talk.rlt
      ringlet play talk.rlt talk.html
    """
    from ringlet.bitstream.damage import damage_policy
    from ringlet.bitstream.summary import summarise

    from ...player.page import player_page

    if target is not None:
        check_output(target, force=force, inputs=[source])
    with open_input(source) as file, naming(source, StreamError):
        stream = file.read()
        summarise(BytesIO(stream), damage_policy(strict=False))
    path = target or _temporary_page()
    with create_output(path, force=force, inputs=[source]) as output:
        output.write(player_page(stream, Path(input_name(source)).name).encode(errors="replace"))
    if target is None:
        _open_in_browser(path)


def _temporary_page() -> Path:
    """It is left behind, since nothing tells when the browser has read it."""
    import tempfile

    return Path(tempfile.mkdtemp(prefix="ringlet-"), "player.html")


def _open_in_browser(path: Path) -> None:
    import webbrowser

    say(f"opened {path}" if webbrowser.open(path.as_uri()) else f"warning: no browser was found: open {path} in one")

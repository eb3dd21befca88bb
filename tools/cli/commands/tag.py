"""`ringlet tag`"""

from pathlib import Path
from typing import Annotated

import typer

from .options import Artist, Comment, Tag, Title, given_tags


def command(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False, help=".rlt files.")],
    tag: Tag = None,
    title: Title = None,
    artist: Artist = None,
    comment: Comment = None,
    stream: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Which stream of a joined file to change.  [default: the first]"),
    ] = None,
) -> None:
    """Change the tags and chapters of .rlt files in place.

    Other tags stay, and the packets are not touched. An empty value removes a tag, or a whole chapter.

    Examples:
      ringlet tag talk.rlt --title "Monday's meeting" --tag date=2024-05-13
      ringlet tag *.rlt --tag album=Minutes --tag comment=
      ringlet tag book.rlt --tag CHAPTER002=12:30 --tag CHAPTER002NAME="The storm"
    """
    from ..retagging import retag_files

    if not (changes := given_tags(tag, title, artist, comment)):
        raise typer.BadParameter("say what to change, with --tag NAME=VALUE. `ringlet info` shows the tags.")
    retag_files(paths, changes, stream)

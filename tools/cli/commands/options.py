"""Arguments and options that several verbs share. Defaults belong to each command: `force: Force = False`."""

import re
from pathlib import Path
from typing import Annotated, TypedDict

import typer

from ringlet.errors import InputError

from ...audio.headerless import CODINGS, parse_raw


def kbps(text: str | float) -> float:
    """A bit rate in kb/s, which may be written as for ffmpeg: 12k."""
    try:
        return float(re.sub(r"(?i)k(b/s|bps|bit/s)?$", "", str(text)))
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a rate in kb/s, such as 12 or 12k.") from None


def time(text: str | float) -> float:
    """A time in seconds, which may be written as on a clock: 2:03.5 or 1:02:03.5."""
    from ringlet.bitstream.clock import read_time

    seconds = read_time(str(text))
    try:
        return float(text if seconds is None else seconds)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a time, such as 90, 1:30 or 1:02:03.5.") from None


class Reading(TypedDict):
    """The options of `open_audio`."""

    raw: str | None
    channel: int | None
    track: int | None


def reading(raw: str | None, channel: list[int] | None, track: list[int] | None) -> Reading:
    if raw is not None:
        try:
            parse_raw(raw)
        except InputError as error:
            raise typer.BadParameter(str(error)) from None
    return Reading(raw=raw, channel=_only("channel", channel), track=_only("track", track))


def _only(what: str, numbers: list[int] | None) -> int | None:
    """The parser would keep the last, where the user may mean them all."""
    if numbers and len(set(numbers)) > 1:
        raise typer.BadParameter(f"only one {what} can be read at a time.", param_hint=f"'--{what}'")
    return numbers[0] if numbers else None


def given_tags(
    pairs: list[str] | None, title: list[str] | None, artist: list[str] | None, comment: list[str] | None
) -> dict[str, str]:
    """As they are stored. A name that is repeated keeps all its values, and one with none stands for a removal."""
    from ringlet.bitstream.tag_rules import check_changes, join_repeated

    named = {"title": title, "artist": artist, "comment": comment}
    entries = [(name, value) for name, values in named.items() for value in values or ()]
    for pair in pairs or ():
        name, equals, value = pair.partition("=")
        if not equals:
            raise typer.BadParameter(f"{pair!r} is not NAME=VALUE.", param_hint="'--tag'")
        entries.append((name, value))
    try:
        return check_changes(join_repeated(entries))
    except InputError as error:
        raise typer.BadParameter(str(error), param_hint="'--tag'") from None


AudioIn = Annotated[Path, typer.Argument(metavar="IN", help="An audio file, or - for standard input.")]
AudioOut = Annotated[
    Path, typer.Argument(metavar="OUT", help="An audio file, in the format of its extension, or - for WAV on a pipe.")
]
Force = Annotated[bool, typer.Option("--force", "-f", help="Overwrite output that exists.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show only warnings and errors.")]
Raw = Annotated[
    str | None,
    typer.Option(
        "--raw",
        metavar="KIND",
        help=f"Read headerless mono: RATE for 16-bit little-endian PCM, or CODING[:RATE] of {', '.join(CODINGS)}.",
    ),
]
Channel = Annotated[
    list[int] | None,
    typer.Option("--channel", metavar="N", help="Take this channel, counted from 1, instead of a mix."),
]
Track = Annotated[
    list[int] | None,
    typer.Option("--track", metavar="N", help="Take this sound track, counted from 1, instead of the default one."),
]
Tag = Annotated[
    list[str] | None,
    typer.Option("--tag", metavar="NAME=VALUE", help="Set a tag of any name; may be repeated. NAME= removes it."),
]
Title = Annotated[list[str] | None, typer.Option("--title", metavar="TEXT", help="The title.")]
Artist = Annotated[list[str] | None, typer.Option("--artist", metavar="TEXT", help="An artist; may be repeated.")]
Comment = Annotated[list[str] | None, typer.Option("--comment", metavar="TEXT", help="A comment; may be repeated.")]
Plot = Annotated[Path | None, typer.Option("--plot", metavar="PICTURE", help="Also draw a picture to this file.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
StreamsIn = Annotated[
    Path, typer.Argument(metavar="IN", help="A .rlt file, a folder of them, or - for standard input.")
]
Start = Annotated[
    float, typer.Option("--start", parser=time, metavar="TIME", help="Where to begin: seconds, or as in 1:02:03.5.")
]
Seconds = Annotated[
    float | None,
    typer.Option("--seconds", parser=time, metavar="TIME", help="How much to take at most.  [default: to the end]"),
]
Strict = Annotated[bool, typer.Option("--strict", help="Refuse a damaged or truncated stream, instead of warning.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, metavar="N", help="Processes for a folder.  [default: all cores]"),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run a folder on the Dask cluster with this scheduler."),
]

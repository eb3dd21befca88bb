"""`ringlet encode`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ringlet.errors import InputError
from ringlet.mode import FRAME_MS
from ringlet.pitch.methods import METHODS
from ringlet.settings import MAX_EFFORT, Settings

from ...terminal import say
from .options import (
    Artist,
    Channel,
    Comment,
    Force,
    Quiet,
    Raw,
    Scheduler,
    Tag,
    Title,
    Track,
    given_tags,
    kbps,
    reading,
    time,
)


def command(
    source: Annotated[
        Path, typer.Argument(metavar="IN", help="An audio file, a folder of them, or - for standard input.")
    ],
    target: Annotated[
        str | None, typer.Argument(metavar="OUT", help="A .rlt file, a folder, or -.  [default: IN with .rlt]")
    ] = None,
    bitrate: Annotated[
        float,
        typer.Option(
            "--bitrate",
            "-b",
            parser=kbps,
            metavar="KBPS",
            help="The mean rate in kb/s: 4 to 32 narrow, 6 to 48 wide, 10 to 64 full, and twice those in stereo.",
        ),
    ] = Settings.kbps,
    band: Annotated[
        Literal["narrow", "wide", "full"] | None,
        typer.Option(help="Keep sound up to 4, 8 or 20 kHz.  [default: wide, or narrow for input at 8 kHz or less]"),
    ] = None,
    channels: Annotated[int, typer.Option(metavar="N", help="1 for mono, or 2 for stereo.")] = 1,
    packet_ms: Annotated[
        int, typer.Option(metavar="MS", help="How long a packet lasts: 20 to 120, in steps of 20. Longer saves bytes.")
    ] = FRAME_MS,
    effort: Annotated[
        int, typer.Option(metavar="N", help=f"How hard to search, from 1 (fastest) to {MAX_EFFORT} (best).")
    ] = Settings.effort,
    constant: Annotated[
        bool, typer.Option("--constant", "--cbr", help="Hold the rate in every packet, not just on average.")
    ] = Settings.constant,
    max_bytes: Annotated[
        int | None, typer.Option(metavar="N", help="The largest packet to write.")
    ] = Settings.max_bytes,
    dtx: Annotated[
        bool, typer.Option("--dtx", help="Send next to nothing in pauses, which decode as comfort noise.")
    ] = Settings.dtx,
    redundancy: Annotated[
        float,
        typer.Option(
            parser=kbps, metavar="KBPS", help="The part of the rate that repeats earlier packets, against loss."
        ),
    ] = Settings.redundancy,
    reach: Annotated[
        float | None,
        typer.Option(
            parser=time, metavar="TIME", help="How far back the redundancy may go, up to 1 s.  [default: one packet]"
        ),
    ] = Settings.reach,
    format_version: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="1 or 2.  [default: 1, or 2 for the full band, stereo, long packets or a reach]"
        ),
    ] = None,
    pitch: Annotated[
        str, typer.Option(metavar="NAME", help=f"The pitch estimator: {', '.join(METHODS)}.")
    ] = Settings.pitch,
    tag: Tag = None,
    title: Title = None,
    artist: Artist = None,
    comment: Comment = None,
    raw: Raw = None,
    channel: Channel = None,
    track: Track = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", "-j", min=1, metavar="N", help="Threads for a file, processes for a folder.  [default: all cores]"
        ),
    ] = None,
    scheduler: Scheduler = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Encode speech to a .rlt file.

    Reads WAV, FLAC, MP3, M4A, Ogg, WebM, telephony files, the sound of a video and more. Several channels are
    mixed down to one, or with --channels 2 to two. The source's tags and chapters are kept.

    Examples:
      ringlet encode talk.wav talk.rlt -b 12
      ringlet encode studio.wav --band full -b 24
      ringlet encode interview.flac --channels 2 -b 24 --packet-ms 120
      ringlet encode call.wav --band narrow -b 6 --dtx
      ringlet encode call.wav -b 24 --redundancy 10 --reach 0.2
      ringlet encode recordings/ coded/ -j 4
      ringlet encode meeting.mp4 -b 16k --title "Monday's meeting" --tag date=2024-05-13
      arecord -r 16000 -f S16_LE | ringlet encode - talk.rlt
    """
    from ...audio.signatures import AUDIO_SUFFIXES, VIDEO_SUFFIXES
    from ...batch.conversions import Encode
    from ...batch.folders import convert, shows_totals

    # Most often a wildcard that matched two recordings, the second of which --force would destroy.
    output = Path(target or "")
    is_named_as_recording = output.suffix.lower() in (AUDIO_SUFFIXES | VIDEO_SUFFIXES) - {".ogg"}
    if is_named_as_recording and output != source and not source.is_dir():
        raise InputError(f"{target} is named as audio, but the output is a Ringlet stream: end it in .rlt")
    if channel and channels == 2:
        raise InputError("--channel takes one channel alone, and cannot be combined with --channels 2")
    if reach is not None and not redundancy:
        say("warning: --reach protects nothing without --redundancy")
    settings = Settings(
        kbps=bitrate,
        effort=effort,
        max_bytes=max_bytes,
        constant=constant,
        dtx=dtx,
        redundancy=redundancy,
        pitch=pitch,
        reach=reach,
    )
    encode = Encode(
        settings,
        band,
        **reading(raw, channel, track),
        tags=given_tags(tag, title, artist, comment),
        checks_band=shows_totals(quiet),
        channels=channels,
        packet_ms=packet_ms,
        version=format_version,
    )
    convert(encode, source, target, force=force, jobs=jobs, scheduler=scheduler, quiet=quiet)

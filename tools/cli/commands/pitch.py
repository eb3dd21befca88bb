"""`ringlet pitch`: a recording's fundamental frequency, as CSV."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ringlet.errors import InputError
from ringlet.pitch.methods import DEFAULT_METHOD, check_method

from ...input import PIPE, input_name
from ...output import check_output, create_output
from .options import AudioIn, Channel, Force, Plot, Raw, Track, reading


def command(
    source: AudioIn,
    target: Annotated[Path, typer.Argument(metavar="OUT", help="A CSV file, or - for standard output.")] = PIPE,
    method: Annotated[str, typer.Option("--method", metavar="NAME", help="One of the methods above.")] = DEFAULT_METHOD,
    plot: Plot = None,
    raw: Raw = None,
    channel: Channel = None,
    track: Track = None,
    force: Force = False,
) -> None:
    """Write a pitch track as CSV: time in seconds, and F0 in Hz, which is 0 where there is no voice.

    Methods:
      viterbi          the most accurate, above all in noise
      autocorrelation  the codec's own
      yin              YIN, with a window that follows the period
      wavelet          the spacing of wavelet extrema, with Teager-energy voicing
      ndft             the pitch of a singer among instruments

    Examples:
      ringlet pitch talk.wav
      ringlet pitch talk.wav talk.csv --plot talk.png
      ringlet pitch song.flac song.csv --method ndft
    """
    check_method(method)

    from ringlet.pitch.tracking import track_blocks

    from ...audio.reader import open_audio
    from ...plots.pitch_plot import PitchPlot
    from ...plots.plotting import check_picture, save_figure
    from ...progress import progress

    if plot is not None:
        if os.path.realpath(plot) == os.path.realpath(target):
            raise InputError("the CSV and the picture have the same name: give each its own")
        check_picture(plot)
        check_output(plot, force=force, inputs=[source])
    with (
        open_audio(source, **reading(raw, channel, track)) as audio,
        create_output(target, force=force, inputs=[source], text=True) as table,
    ):
        picture = None if plot is None else PitchPlot(audio.rate)
        blocks = picture.watch(audio.blocks()) if picture else audio.blocks()
        table.write("time,f0\n")
        done = 0.0
        with progress("Tracking pitch", audio.frames and audio.frames / audio.rate) as advance:
            for times, f0 in track_blocks(blocks, audio.rate, method):
                table.writelines(f"{time:.3f},{hz:.2f}\n" for time, hz in zip(times, f0, strict=True))
                table.flush()
                if picture:
                    picture.add(times, f0)
                if not table.isatty():  # A bar would tear the rows.
                    advance(times[-1] - done)
                done = times[-1]
        if picture and plot:
            save_figure(picture.figure(f"{input_name(source)}: pitch by {method}"), plot, force=force, inputs=[source])

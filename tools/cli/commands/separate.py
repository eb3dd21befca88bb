"""`ringlet separate`: a song as its singer and the rest."""

from pathlib import Path
from typing import Annotated

import typer

from ...input import input_name
from .options import AudioIn, Channel, Force, Plot, Raw, Track, reading


def command(
    source: AudioIn,
    voice: Annotated[
        Path, typer.Argument(metavar="VOICE", help="An audio file for the singer, or - for WAV on a pipe.")
    ],
    rest: Annotated[Path | None, typer.Argument(metavar="REST", help="An audio file for the accompaniment.")] = None,
    method: Annotated[str, typer.Option("--method", metavar="NAME", help="One of the methods above.")] = "wiener",
    plot: Plot = None,
    raw: Raw = None,
    channel: Channel = None,
    track: Track = None,
    force: Force = False,
) -> None:
    """Lift a singer out of a mix.

    VOICE and REST are mono at the sample rate of IN, and sum to it. IN should hold one singer at a time.

    Methods:
      wiener  the best: a soft harmonic mask, weighed against a model of the accompaniment
      stft    a plain harmonic mask
      casa    auditory scene analysis in 128 gammatone channels, up to 5 kHz

    Examples:
      ringlet separate song.flac voice.wav
      ringlet separate song.flac voice.wav band.wav --plot parts.png
      ringlet separate song.flac voice.wav --method casa
    """
    from ringlet.models.separation.separator import separate_blocks

    from ...audio.parts import create_parts
    from ...audio.reader import open_audio
    from ...plots.plotting import save_figure
    from ...plots.separation_plot import SeparationPlot
    from ...progress import progress

    with open_audio(source, **reading(raw, channel, track)) as audio:
        pieces = separate_blocks(audio.blocks(), audio.rate, method)
        picture = None if plot is None else SeparationPlot(audio.rate)
        with create_parts([voice, rest], audio, source, plot=plot, force=force) as write:
            with progress("Separating", audio.frames) as advance:
                for piece in pieces:
                    write([piece.voice, piece.rest])
                    if picture:
                        picture.add(piece)
                    advance(len(piece.voice))
            if picture and plot:
                title = f"{input_name(source)}: separated by {method}"
                save_figure(picture.figure(title), plot, force=force, inputs=[source])

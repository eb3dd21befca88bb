"""`ringlet model`: audio as one of the unquantised models renders it."""

from pathlib import Path
from typing import Annotated

import typer

from ringlet.errors import InputError

from ...input import input_name
from .options import AudioIn, AudioOut, Channel, Force, Plot, Raw, Track, reading, time


def command(
    source: AudioIn,
    target: AudioOut,
    model: Annotated[str, typer.Option("--model", metavar="NAME", help="One of the models above.")] = "smpg",
    atoms: Annotated[
        int | None,
        typer.Option("--atoms", metavar="K", help="The most sinusoids in a frame.  [default: 20, or every harmonic]"),
    ] = None,
    residual: Annotated[
        Path | None,
        typer.Option("--residual", metavar="PATH", help="Also save what the model leaves. The two files sum to IN."),
    ] = None,
    plot: Plot = None,
    at: Annotated[
        float | None,
        typer.Option("--at", parser=time, metavar="TIME", help="The moment to plot.  [default: the loudest]"),
    ] = None,
    raw: Raw = None,
    channel: Channel = None,
    track: Track = None,
    force: Force = False,
) -> None:
    """Resynthesise audio with an unquantised sinusoidal model.

    Models:
      bmp           matching pursuit: the strongest sinusoids
      pwmp          those highest above the input's masking threshold
      smpg          those highest above the mask of the ones already taken
      damped        harmonics of the LPC residual, with a ramp and a glide in each frame
      interpolated  the same harmonics, joined by linear amplitude and cubic phase
      partials      tracks of sinusoids, under a window that follows the pitch

    The other baselines of damped are named AMPLITUDE-PHASE:
      constant-constant, constant-linear, constant-quadratic, constant-cubic,
      linear-linear, linear-quadratic

    Examples:
      ringlet model talk.wav out.wav --model smpg --atoms 10 --plot atoms.png
      ringlet model talk.wav out.wav --model damped --plot frames.png --at 1.2
      ringlet model talk.wav tones.wav --model partials --residual noise.wav
    """
    from ringlet.models.catalogue import split_blocks

    from ...audio.parts import create_parts
    from ...audio.reader import open_audio
    from ...plots.model_plot import ModelPlot
    from ...plots.plotting import save_figure
    from ...progress import progress

    if at is not None and plot is None:
        raise InputError("--at chooses the moment to plot: add --plot")
    with open_audio(source, **reading(raw, channel, track)) as audio:
        picture = None if plot is None else ModelPlot(model, atoms, audio.rate, at)
        pieces = split_blocks(picture.watch(audio.blocks()) if picture else audio.blocks(), audio.rate, model, atoms)
        with create_parts([target, residual], audio, source, plot=plot, force=force) as write:
            with progress(f"Fitting {model}", audio.frames) as advance:
                for piece in pieces:
                    write(piece)
                    advance(len(piece[0]))
            if picture and plot:
                save_figure(picture.figure(input_name(source)), plot, force=force, inputs=[source])

"""`ringlet decode`"""

from typing import Annotated

import typer

from .options import Force, Jobs, Quiet, Scheduler, Seconds, Start, StreamsIn, Strict, kbps


def command(
    source: StreamsIn,
    target: Annotated[
        str | None, typer.Argument(metavar="OUT", help="An audio file, a folder, or -.  [default: IN with .wav]")
    ] = None,
    bitrate: Annotated[
        float | None,
        typer.Option("--bitrate", "-b", parser=kbps, metavar="KBPS", help="Decode as if cut to this rate in kb/s."),
    ] = None,
    rate: Annotated[
        int | None, typer.Option(metavar="HZ", help="The sample rate to write.  [default: the source's]")
    ] = None,
    form: Annotated[
        str | None,
        typer.Option(
            "--format", metavar="NAME", help="wav, flac, aiff, ogg, opus, mp3 or raw.  [default: by extension, or wav]"
        ),
    ] = None,
    enhance: Annotated[bool, typer.Option("--enhance", help="Run the learned enhancer, for better sound.")] = False,
    no_top_band: Annotated[
        bool,
        typer.Option("--no-top-band", help="With --enhance, do not guess what lay over 8 kHz. A coded top band stays."),
    ] = False,
    start: Start = 0,
    seconds: Seconds = None,
    loss: Annotated[float, typer.Option(metavar="PERCENT", help="Simulate the loss of this share of packets.")] = 0,
    burst: Annotated[
        float, typer.Option(metavar="PACKETS", help="The mean length of a run of losses; 1 is random loss.")
    ] = 1,
    seed: Annotated[int, typer.Option(metavar="N", help="Decides which packets are lost.")] = 0,
    strict: Strict = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Decode a .rlt file to audio.

    The output is mono or stereo as it was coded, at the source's sample rate and of its exact length.

    Examples:
      ringlet decode talk.rlt back.wav --enhance
      ringlet decode talk.rlt quote.wav --start 12:34 --seconds 20
      ringlet decode talk.rlt lossy.flac -b 8 --loss 10 --burst 3
      ringlet decode coded/ decoded/ --format flac
      ringlet decode talk.rlt - | aplay
    """
    from ringlet.files.packet_loss import Loss
    from ringlet.files.seeking import Excerpt

    from ...batch.conversions import Decode
    from ...batch.folders import convert

    losses = Loss(loss, burst, seed) if loss else None
    decode = Decode(bitrate, rate, form, losses, strict, Excerpt(start, seconds), enhance, not no_top_band)
    convert(decode, source, target, force=force, jobs=jobs, scheduler=scheduler, quiet=quiet)

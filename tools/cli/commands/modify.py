"""`ringlet modify`: a voice at another speed or pitch."""

from typing import Annotated

import typer

from .options import AudioIn, AudioOut, Channel, Force, Raw, Track, reading


def command(
    source: AudioIn,
    target: AudioOut,
    time: Annotated[
        float, typer.Option("--time", metavar="FACTOR", help="Multiply the length by this: 0.25 (fast) to 4 (slow).")
    ] = 1.0,
    semitones: Annotated[
        float, typer.Option("--semitones", metavar="N", help="Move the pitch by this much: -12 to 12.")
    ] = 0.0,
    raw: Raw = None,
    channel: Channel = None,
    track: Track = None,
    force: Force = False,
) -> None:
    """Change a voice's speed and pitch.

    Each changes without the other, and the formants stay where they are. IN should hold one voice at a time.
    Peaks that would pass full scale are turned down smoothly, not clipped.

    Examples:
      ringlet modify talk.wav slow.wav --time 1.5
      ringlet modify talk.wav deep.wav --semitones -4
      ringlet modify song.flac both.flac --time 0.8 --semitones 3
    """
    from ringlet.bitstream.chapters import stretched_tags
    from ringlet.models.modification.modifier import modify_blocks

    from ...audio.limiter import limit
    from ...audio.reader import open_audio
    from ...audio.writer import create_audio
    from ...progress import progress

    with open_audio(source, **reading(raw, channel, track)) as audio:
        pieces = modify_blocks(audio.blocks(), audio.rate, time=time, semitones=semitones)
        tags = stretched_tags(audio.tags, time)
        with (
            create_audio(target, audio.rate, force=force, inputs=[source], tags=tags) as writer,
            progress("Modifying", audio.frames) as advance,
        ):
            for piece in limit(pieces, audio.rate):
                writer.write(piece)
                advance(len(piece) / time)

"""Synthetic recordings in the formats that people bring, and what the reader says of them."""

import io
import re
import warnings
from fractions import Fraction

import av
import numpy as np
import soundfile
from command_line import vowel

from ringlet.errors import InputError, RingletWarning
from ringlet.tools.audio.reader import open_audio

SAMPLES = vowel(0.5) / 32768


def written(samples=SAMPLES, rate=16000, tags=None, **options):
    """The bytes of a file that libsndfile writes."""
    file = io.BytesIO()
    with soundfile.SoundFile(file, "w", rate, samples.shape[1] if samples.ndim == 2 else 1, **options) as sound:
        for name, value in (tags or {}).items():
            setattr(sound, name, value)
        sound.write(samples)
    return file.getvalue()


def muxed(
    form, codec, samples=SAMPLES, rate=16000, *, layout="mono", tags=(), chapters=(), video=False, tracks=1, **options
):
    """The bytes of a file that FFmpeg writes. Each of the `tracks` is half as loud as the one before."""
    file, channels = io.BytesIO(), av.AudioLayout(layout).nb_channels
    with av.open(file, "w", form, options=options) as container:
        container.metadata.update(tags)
        if chapters:  # Each has its start and its end in ms, and its title.
            container.set_chapters(
                [
                    {
                        "id": number,
                        "start": start,
                        "end": end,
                        "time_base": Fraction(1, 1000),
                        "metadata": {"title": title},
                    }
                    for number, (start, end, title) in enumerate(chapters, 1)
                ]
            )
        picture = container.add_stream("mpeg4", 5, width=32, height=32) if video else None
        sounds = [container.add_stream(codec, rate, layout=layout) for _ in range(tracks if codec else 0)]
        for number, sound in enumerate(sounds):
            sound.codec_context.bit_rate = 48000 * channels
            sound.disposition = av.stream.Disposition.default if number == tracks - 1 else 0
        for number, sound in enumerate(sounds):
            columns = np.broadcast_to(samples.reshape(len(samples), -1), (len(samples), channels)) / 2**number
            frame = av.AudioFrame.from_ndarray(columns.astype(np.float32).reshape(1, -1), "flt", layout)
            frame.rate, frame.pts = rate, 0
            container.mux(sound.encode(frame) + sound.encode(None))
        if picture:  # It outlasts the sound by a second.
            for _ in range(round(5 * len(samples) / rate) + 5):
                container.mux(picture.encode(av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8))))
            container.mux(picture.encode(None))
    return file.getvalue()


def retimed(content, new_time, **options):
    """The same file with each sound packet at `new_time(seconds)`, or left out where that is None."""
    file = io.BytesIO()
    with av.open(io.BytesIO(content)) as old:
        form = {"mov": "mp4"}.get(name := old.format.name.partition(",")[0], name)
        with av.open(file, "w", form, options=options) as new:
            streams = [new.add_stream_from_template(stream) for stream in old.streams]
            for packet in (packet for packet in old.demux() if packet.size):
                if packet.stream.type == "audio":
                    if (time := new_time(float(packet.pts * packet.time_base))) is None:
                        continue
                    packet.pts = packet.dts = round(time / float(packet.time_base))
                packet.stream = streams[packet.stream.index]
                new.mux(packet)
    return file.getvalue()


def tone(hertz, seconds, rate=16000):
    return 0.25 * np.sin(2 * np.pi * hertz * np.arange(round(seconds * rate)) / rate)


def amplitude(samples, hertz, rate=16000):
    """That of one frequency in `samples`."""
    window = np.hanning(len(samples))
    return (
        2 * abs(np.sum(window * samples * np.exp(-2j * np.pi * hertz * np.arange(len(samples)) / rate))) / window.sum()
    )


def seconds_reported(caught):
    """How much audio the one warning says was left unread."""
    (warning,) = caught
    return float(re.search(r"about ([\d.]+) s", str(warning.message))[1])


def seconds_silent(samples, rate=16000):
    """Counted in whole milliseconds."""
    milliseconds = samples[: len(samples) - len(samples) % (rate // 1000)].reshape(-1, rate // 1000)
    return np.sum(abs(milliseconds).max(axis=1) < 1e-3) / 1000


def assert_read_or_refused(content, changes, path):
    """With some of its bytes changed, a file gives finite samples, or an error that names it."""
    changed = bytearray(content)
    for place, byte in changes.items():
        changed[place] = byte
    path.write_bytes(changed)
    with warnings.catch_warnings(action="ignore", category=RingletWarning):
        try:
            with open_audio(path) as audio:
                assert np.isfinite(audio.read()).all()
        except InputError as error:
            assert str(error).startswith(str(path))

import wave

import numpy as np
import pytest
import soundfile
from command_line import names_in, vowel

from ringlet.errors import InputError, RingletWarning
from ringlet.tools.audio import wav_writer
from ringlet.tools.audio.reader import open_audio
from ringlet.tools.audio.writer import create_audio

PCM = vowel(0.5)
TAGS = {"title": "小さな話", "artist": "Zoë", "comment": "odd"}


def write(path, samples=PCM, rate=16000, **options):
    with create_audio(path, rate, force=False, **options) as audio:
        for block in np.array_split(samples, 3):
            audio.write(block)
    return path


def test_plain_wav_is_byte_for_byte_that_of_the_standard_library(tmp_path):
    with wave.open(str(tmp_path / "expected.wav"), "wb") as expected:
        expected.setparams((1, 2, 16000, 0, "NONE", ""))
        expected.writeframes(PCM.tobytes())
    assert write(tmp_path / "ours.wav").read_bytes() == (tmp_path / "expected.wav").read_bytes()
    assert write(tmp_path / "ours.raw").read_bytes() == PCM.astype("<i2").tobytes()


@pytest.mark.parametrize(
    ("name", "form", "error"),
    [("a.WAV", "WAV", 0), ("a.flac", "FLAC", 0), ("a.aif", "AIFF", 0)]
    + [(name, form, 0.3) for name, form in (("a.ogg", "OGG"), ("a.opus", "OGG"), ("a.mp3", "MP3"))],
)
def test_the_extension_picks_the_format_and_tags_go_along(tmp_path, name, form, error):
    with soundfile.SoundFile(write(tmp_path / name, tags=TAGS)) as sound:
        assert (sound.format, sound.samplerate) == (form, 16000)
        assert np.std(sound.read() * 32768 - PCM) <= error * PCM.std()
    with open_audio(tmp_path / name) as audio:
        assert audio.tags == TAGS


def test_overloads_are_kept_in_floats_and_otherwise_clipped(tmp_path):
    loud = np.array([0.5, 1.5, -3.0])
    assert list(soundfile.read(write(tmp_path / "floats.wav", loud, floats=True))[0]) == [0.5, 1.5, -3.0]
    for name, floats in (("a.wav", False), ("a.flac", True)):
        with pytest.warns(RingletWarning, match="clipped"):
            write(tmp_path / name, loud, floats=floats)
        assert soundfile.read(tmp_path / name)[0] == pytest.approx([0.5, 1, -1], abs=1e-4)


@pytest.mark.parametrize("frames", [None, len(PCM)])
def test_output_too_large_for_riff_is_rf64(tmp_path, monkeypatch, frames):
    monkeypatch.setattr(wav_writer, "_LARGEST_RIFF", 10_000)
    monkeypatch.setattr(wav_writer, "_MOVE_BYTES", 999)
    with soundfile.SoundFile(write(tmp_path / "long.wav", tags=TAGS, frames=frames)) as sound:
        assert (sound.format, sound.title) == ("RF64", TAGS["title"])
        assert np.array_equal(sound.read(dtype="int16"), PCM)


@pytest.mark.parametrize(
    ("name", "samples", "rate", "cause"),
    [("a.m4a", PCM, 16000, "wav, flac"), ("a.opus", PCM, 44100, "48000 Hz"), ("a.flac", PCM[:0], 16000, "no samples")],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, name, samples, rate, cause):
    with pytest.raises(InputError, match=cause):
        write(tmp_path / name, samples, rate)
    assert names_in(tmp_path) == []

"""Telephony files, which have only their extension or `--raw` to say what they hold."""

import shutil
import subprocess

import numpy as np
import pytest
from command_line import vowel
from recordings import amplitude, muxed, seconds_reported, tone, written

from ringlet.errors import InputError, RingletWarning
from ringlet.tools.audio.reader import open_audio

pytestmark = pytest.mark.filterwarnings("error::ringlet.errors.RingletWarning")

SUBTYPES = {"pcm": "PCM_16", "ulaw": "ULAW", "alaw": "ALAW", "gsm": "GSM610", "vox": "VOX_ADPCM"}


def coded(coding, rate=8000):
    """Six seconds of 440 Hz."""
    if coding == "g722":
        return muxed("g722", "g722", tone(440, 6))
    return written(tone(440, 6, rate), rate, format="RAW", subtype=SUBTYPES[coding])


@pytest.fixture
def read_named(tmp_path):
    def read_named(name, content, **options):
        (tmp_path / name).write_bytes(content)
        with open_audio(tmp_path / name, **options) as audio:
            return audio.read(), audio.rate

    return read_named


def assert_is_the_tone(samples, rate):
    assert len(samples) == 6 * rate
    assert amplitude(samples, 440, rate) == pytest.approx(0.25, rel=0.05)
    assert samples.std() == pytest.approx(0.25 / np.sqrt(2), rel=0.05)


@pytest.mark.parametrize(
    ("name", "raw", "coding", "rate"),
    [
        *((f"a.{coding}", None, coding, 8000) for coding in ("ulaw", "alaw", "gsm", "vox")),
        ("a.ul", None, "ulaw", 8000),
        ("A.AL", None, "alaw", 8000),
        ("a.g722", None, "g722", 16000),
        ("a.sln", None, "pcm", 8000),
        ("a.sln16", None, "pcm", 16000),
        ("a.sln44", None, "pcm", 44100),
        ("a.ulaw", "8000", "ulaw", 8000),
        ("a.vox", "6000", "vox", 6000),
        ("a.sln", "16000", "pcm", 16000),
        ("a.sln16", "pcm", "pcm", 16000),
        ("a.sln16", "pcm:8000", "pcm", 8000),
        ("a.g722", "alaw", "alaw", 8000),
        ("a.raw", "ULAW:16000", "ulaw", 16000),
    ],
)
def test_the_extension_and_raw_decide_the_coding_and_the_rate(read_named, name, raw, coding, rate):
    samples, found_rate = read_named(name, coded(coding, rate), raw=raw)
    assert found_rate == rate
    assert_is_the_tone(samples, rate)


@pytest.mark.parametrize("coding", ["ulaw", "alaw", "gsm", "vox", "g722"])
def test_raw_names_a_coding(read, coding):
    assert_is_the_tone(read(coded(coding), raw=coding), 16000 if coding == "g722" else 8000)


def test_the_ends_of_the_g711_tables(read):
    assert list(read(b"\x80\x00\xff", raw="ulaw") * 32768) == [32124, -32124, 0]
    assert list(read(b"\xaa\x2a\xd5", raw="alaw") * 32768) == [32256, -32256, 8]


@pytest.mark.spawns
@pytest.mark.skipif(not shutil.which("sox"), reason="needs sox")
@pytest.mark.parametrize("kind", ["ul", "al", "gsm", "vox", "sln"])
def test_the_samples_are_those_that_sox_reads(read_named, kind):
    def sox(content, old, new):
        command = f"sox -V1 -D -r 8000 -c 1 -t {old} - -t {new} -".split()
        return subprocess.run(command, input=content, stdout=subprocess.PIPE, check=True).stdout

    content = sox(vowel(1, 8000).tobytes(), "s16", kind)
    expected = np.frombuffer(sox(content, kind, "s16"), np.int16)
    assert np.array_equal(read_named(f"a.{kind}", content)[0] * 32768, expected)


def test_a_header_overrules_the_extension(read_named):
    assert_is_the_tone(*read_named("a.gsm", written(tone(440, 6), format="WAV")))


def test_a_bare_rate_yields_to_an_extension_that_fixes_one(read_named):
    with pytest.warns(RingletWarning, match=r"--raw is ignored, because \.g722 is sampled at 16000 Hz"):
        assert_is_the_tone(*read_named("a.g722", coded("g722"), raw="8000"))


def test_damaged_gsm_frames_become_silence(read_named):
    content = coded("gsm")
    with pytest.warns(RingletWarning) as caught:
        samples, _ = read_named("a.gsm", content[: 33 * 200] + bytes(33 * 50) + content[33 * 250 : -1])
    assert (len(samples), seconds_reported(caught)) == (47840, 1.02)
    assert abs(samples[33600:40000]).max() < 0.002


@pytest.mark.parametrize(
    ("name", "raw", "cause"),
    [
        ("a.gsm", None, "not headerless GSM"),
        ("a.raw", None, "--raw CODING for one of ulaw, alaw, gsm, g722, vox"),
        ("a.raw", "pcm", "needs its sample rate"),
        ("a.raw", "g722:8000", "always sampled at 16000"),
        ("a.raw", "g729", "the codings are"),
        ("a.ulaw", "0", "sample rate must be"),
    ],
)
def test_a_refusal_names_its_cause(read_named, name, raw, cause):
    with pytest.raises(InputError, match=cause):
        read_named(name, coded("ulaw"), raw=raw)

import struct
import warnings

import numpy as np
import pytest
import soundfile
from command_line import vowel
from hypothesis import given
from hypothesis import strategies as st
from recordings import assert_read_or_refused, seconds_reported, written
from scipy.io import wavfile

from ringlet.errors import InputError, RingletWarning
from ringlet.tools.audio.reader import open_audio

pytestmark = pytest.mark.filterwarnings("error::ringlet.errors.RingletWarning")

PCM = vowel(0.5)
SAMPLES = PCM / 32768
DATA = PCM.astype("<i2").tobytes()


def chunk(name, body, size=None, padded=True):
    return name + struct.pack("<I", len(body) if size is None else size) + body + bytes(len(body) % 2 * padded)


def form_chunk(coding=1, channels=1, rate=16000, align=2, bits=16):
    return chunk(b"fmt ", struct.pack("<HHIIHH", coding, channels, rate, rate * align, align, bits))


def wav(*chunks):
    return chunk(b"RIFF", b"WAVE" + b"".join(chunks))


@pytest.mark.parametrize(
    ("form", "coding", "endian", "least_snr"),
    [
        ("WAV", "PCM_U8", "FILE", 25),
        ("WAV", "PCM_16", "FILE", 200),
        ("WAV", "PCM_24", "BIG", 200),
        ("WAVEX", "PCM_32", "FILE", 200),
        ("WAV", "FLOAT", "BIG", 200),
        ("WAVEX", "DOUBLE", "FILE", 200),
        ("RF64", "PCM_16", "FILE", 200),
        ("WAV", "ALAW", "FILE", 30),
        ("WAVEX", "ULAW", "FILE", 30),
        ("WAV", "IMA_ADPCM", "FILE", 15),
        ("WAV", "MS_ADPCM", "FILE", 15),
        ("WAV", "GSM610", "FILE", 6),
        ("WAV", "G721_32", "FILE", 10),
        ("WAV", "NMS_ADPCM_32", "FILE", 10),
        ("AU", "G723_40", "FILE", 10),
        ("CAF", "ALAC_16", "FILE", 200),
        ("W64", "PCM_16", "FILE", 200),
        ("NIST", "PCM_16", "FILE", 200),
        ("FLAC", "PCM_16", "FILE", 200),
        ("AIFF", "PCM_24", "FILE", 200),
        ("OGG", "VORBIS", "FILE", 15),
        ("OGG", "OPUS", "FILE", 6),
        ("MP3", "MPEG_LAYER_III", "FILE", 15),
    ],
)
def test_each_form_gives_the_samples_that_went_in(read, form, coding, endian, least_snr):
    samples = read(written(format=form, subtype=coding, endian=endian))
    padding = len(samples) - len(SAMPLES)
    assert 0 <= padding < 1024 if "ADPCM" in coding or coding.startswith("G") else padding == 0
    assert np.sum((samples[: len(SAMPLES)] - SAMPLES) ** 2) <= np.sum(SAMPLES**2) * 10 ** (-least_snr / 10)


@pytest.mark.parametrize(
    "chunks",
    [
        pytest.param([form_chunk(), chunk(b"data", DATA, 0xFFFFFFFF)], id="ffmpeg's pipe"),
        pytest.param([form_chunk(), chunk(b"data", DATA, 0x7FFFF000)], id="sox's pipe"),
        pytest.param([form_chunk(), chunk(b"data", DATA, 0x80000000)], id="arecord's pipe"),
        pytest.param([form_chunk(), chunk(b"data", DATA, 0)], id="never finished"),
        pytest.param([chunk(b"bext", b"odd"), form_chunk(), chunk(b"data", DATA)], id="odd chunk"),
        pytest.param([chunk(b"bext", b"odd", padded=False), form_chunk(), chunk(b"data", DATA)], id="unpadded"),
        pytest.param([form_chunk(), chunk(b"bext", b"odd ", 3), chunk(b"data", DATA)], id="padded with a space"),
        pytest.param([chunk(b"\xa9nam", b"text"), form_chunk(), chunk(b"data", DATA)], id="odd name"),
        pytest.param([form_chunk(), chunk(b"data", DATA), chunk(b"smpl", b"\1" * 9000)], id="long last chunk"),
        pytest.param([form_chunk(), chunk(b"data", DATA), bytes(500)], id="padded to a sector"),
        pytest.param([form_chunk(align=7), chunk(b"data", DATA)], id="wrong block size"),
    ],
)
def test_odd_chunks_and_sizes_lose_nothing(read, chunks):
    assert np.array_equal(read(wav(*chunks)), SAMPLES)


def test_a_format_chunk_may_come_last_in_a_file(saved):
    with open_audio(saved(wav(chunk(b"data", DATA), form_chunk()))) as audio:
        assert np.array_equal(audio.read(), SAMPLES)


def test_samples_past_the_stated_length_are_read(read):
    with pytest.warns(RingletWarning, match="past its stated length"):
        assert np.array_equal(read(wav(form_chunk(), chunk(b"data", DATA, 1000))), SAMPLES)


def test_chunks_after_no_samples_are_not_samples(read):
    assert len(read(wav(form_chunk(), chunk(b"data", b""), chunk(b"LIST", b"INFO")))) == 0


def test_24_bits_in_the_low_end_of_4_bytes(read):
    data = struct.pack("<3I", 0x400000, 0xC00000, 0xFFC00000)
    assert list(read(wav(form_chunk(align=4, bits=24), chunk(b"data", data)))) == [0.5, -0.5, -0.5]


@pytest.mark.parametrize("form", ["WAV", "RF64", "FLAC", "AIFF", "CAF", "AU", "W64", "NIST", "OGG", "MP3"])
def test_a_truncated_file_is_read_as_far_as_it_goes(read, form):
    content = written(vowel(6), format=form)
    whole = read(content)
    with pytest.warns(RingletWarning, match="truncated") as caught:
        part = read(content[: len(content) * 3 // 4 | 1])
    if form != "OGG":  # It states no length.
        assert seconds_reported(caught) == pytest.approx(6 - len(part) / 16000, abs=0.1)
    assert len(whole) / 2 < len(part) < len(whole)
    assert np.allclose(part[:-576], whole[: len(part) - 576], atol=1e-5)  # The last frame of MP3 may be cut too.


def test_an_mp3_that_states_no_length_or_too_short_a_one_is_read_to_its_end(read):
    loud_start = np.concatenate([np.random.default_rng(0).uniform(-0.5, 0.5, 8000), np.zeros(64000), SAMPLES])
    content = written(loud_start, format="MP3")
    second_frame = content.index(content[:2], content.index(b"Xing"))
    assert 0 <= len(read(content[second_frame:])) - len(loud_start) < 2000
    assert 0 <= len(read(content * 2)) - 2 * len(loud_start) < 5000


def test_headerless_pcm_needs_its_rate(read):
    like_an_mp3 = b"\xff\xfb\x90\x00" + DATA
    assert np.array_equal(read(like_an_mp3, raw=8000)[2:], SAMPLES)
    with pytest.raises(InputError, match="--raw RATE"):
        read(DATA)
    with pytest.warns(RingletWarning, match="has a header"):
        assert np.array_equal(read(written(format="WAV"), raw=8000), SAMPLES)


def test_channels_are_mixed_without_cancelling_or_picked(read):
    opposed = written(np.stack([SAMPLES, -SAMPLES], axis=1), format="WAV")
    with pytest.warns(RingletWarning, match="2 channels"):
        assert np.array_equal(read(opposed), SAMPLES)
    assert np.array_equal(read(opposed, channel=2), -SAMPLES)
    for channel in (0, 3):
        with pytest.raises(InputError, match="1 to 2"):
            read(opposed, channel=channel)


def test_floats_keep_their_overloads_and_nan_is_placed(read):
    samples = np.full(50000, 1.5)
    assert np.array_equal(read(written(samples, format="WAV", subtype="FLOAT")), samples)
    samples[43210] = np.nan
    with pytest.raises(InputError, match="sample 43210 is NaN"):
        read(written(samples, format="WAV", subtype="FLOAT"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\0\0\0\x20ftypM4A " + bytes(40), "header is damaged or missing"),
        (wav(form_chunk(coding=0x2000), chunk(b"data", DATA)), "0x2000 cannot be read"),
        (wav(form_chunk()), "ends before its samples"),
        (wav(form_chunk(channels=0), chunk(b"data", DATA)), "0 channels"),
        (wav(form_chunk(rate=2**30), chunk(b"data", DATA)), "sample rate"),
    ],
    ids=range(6),
)
def test_a_refusal_names_its_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_tags_after_the_samples_in_old_encodings_and_id3(saved):
    info = chunk(b"LIST", b"INFO" + chunk(b"IART", b"Zo\xeb\0") + chunk(b"INAM", b"??\0"))
    frames = [(b"TIT2", b"\1" + "話す".encode("utf-16")), (b"COMM", b"\0eng\0hi"), (b"COMM", b"\0engiTunNORM\0 00")]
    id3 = b"ID3\3\0\0\0\0\0\x7f" + b"".join(name + struct.pack(">IH", len(body), 0) + body for name, body in frames)
    with open_audio(saved(wav(form_chunk(), chunk(b"data", DATA), info, chunk(b"id3 ", id3)))) as audio:
        assert audio.tags == {"title": "話す", "artist": "Zoë", "comment": "hi"}
        assert np.array_equal(audio.read(), SAMPLES)


@given(
    coding=st.sampled_from(["PCM_24", "FLOAT", "ULAW", "IMA_ADPCM", "MS_ADPCM", "GSM610"]),
    changes=st.dictionaries(st.integers(12, 70), st.integers(0, 255), max_size=3),
)
def test_a_damaged_header_gives_samples_or_our_error(tmp_path_factory, coding, changes):
    content = written(format="WAV", subtype=coding)
    assert_read_or_refused(content, changes, tmp_path_factory.getbasetemp() / "damaged.wav")


def test_public_wav_files_agree_with_scipy_or_libsndfile(corpus):
    refused = set()
    for path in sorted(corpus.glob("wav-forms/*/*.wav")):
        try:
            with warnings.catch_warnings(action="ignore"), open_audio(path, channel=1) as audio:
                samples = audio.read()
        except InputError:
            refused.add(path.name.removeprefix("test-44100Hz-le-1ch-4bytes-"))
            continue
        if path.name == "pcmwaveformat-24bit-4byte-48kHz-stereo.wav":  # Both misread it.
            expected = np.array([-96, 8388607]) / 2**23
        elif path.name == "gsm610.wav":  # libsndfile adds a block of noise.
            expected = soundfile.read(path, 960)[0]
        elif path.name.endswith(("36bit.wav", "45bit.wav", "53bit.wav", "64bit.wav")):
            expected = wavfile.read(path)[1][:, 0] / 2**63
        else:
            expected = soundfile.read(path, always_2d=True)[0][:, 0]
        np.testing.assert_allclose(samples, expected, atol=1e-6, err_msg=path.name)
    assert refused == {"early-eof-no-data.wav", "incomplete-chunk.wav"}

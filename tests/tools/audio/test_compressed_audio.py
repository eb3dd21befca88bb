"""Recordings from phones, browsers and meetings: whole, joined, damaged and unfinished."""

import struct
import tracemalloc
import warnings
from functools import cache

import numpy as np
import pytest
from command_line import vowel
from hypothesis import given
from hypothesis import strategies as st
from recordings import (
    SAMPLES,
    amplitude,
    assert_read_or_refused,
    muxed,
    seconds_reported,
    seconds_silent,
    tone,
    written,
)

from ringlet.errors import InputError, RingletWarning
from ringlet.tools.audio import ffmpeg_reader, scanning
from ringlet.tools.audio.reader import open_audio

pytestmark = pytest.mark.filterwarnings("error::ringlet.errors.RingletWarning", "ignore:mixing")

FORMS = {
    "m4a": ("ipod", "aac", {}),
    "alac": ("ipod", "alac", {}),
    "fragmented mp4": ("mp4", "aac", {"movflags": "empty_moov", "frag_duration": "500000"}),
    "mp4 video": ("mp4", "aac", {"video": True}),
    "mkv video": ("matroska", "flac", {"video": True}),
    "webm": ("webm", "libopus", {"cluster_time_limit": "500"}),
    "live webm": ("webm", "libopus", {"cluster_time_limit": "500", "live": "1"}),
    "aac": ("adts", "aac", {}),
    "wma": ("asf", "wmav2", {}),
    "mp3": ("mp3", "libmp3lame", {}),
    "bare mp3": ("mp3", "libmp3lame", {"write_xing": "0", "id3v2_version": "0"}),
    "opus": ("ogg", "libopus", {"page_duration": "200000", "fflags": "bitexact"}),  # always the same serial number
    "ogg flac": ("ogg", "flac", {"page_duration": "200000"}),
    "flac": ("flac", "flac", {}),
    "transport stream": ("mpegts", "aac", {}),
    "aiff": ("aiff", "pcm_s16be", {"write_id3v2": "1", "tags": {"title": "a"}}),
    "caf": ("caf", "pcm_s16le", {}),
    "au": ("au", "pcm_s16be", {}),
    "wave64": ("w64", "pcm_s16le", {}),
    "wav": ("wav", "pcm_s16le", {}),
}
PCM_FORMS = ("aiff", "caf", "au", "wave64", "wav")


@cache
def recording(name, hertz=440, seconds=1, rate=16000, layout="mono"):
    form, codec, options = FORMS[name]
    return muxed(form, codec, tone(hertz, seconds, rate), rate, layout=layout, **options)


@cache
def long_recording(name):
    form, codec, options = FORMS[name]
    return muxed(form, codec, vowel(8) / 32768, **options)


def tones_heard(samples, *hertz):
    """The amplitude of each tone in the middle of its equal share of `samples`."""
    middles = (part[len(part) // 4 : -len(part) // 4] for part in np.array_split(samples, len(hertz)))
    return [amplitude(middle, each) for middle, each in zip(middles, hertz, strict=True)]


@pytest.mark.parametrize("name", FORMS)
def test_each_format_is_read_without_a_warning(read, name):
    samples = read(recording(name))
    padding = 0 if name in ("m4a", "alac", "mp4 video", "opus", "flac") else 0.15
    assert len(samples) / 16000 == pytest.approx(1, abs=padding)
    assert tones_heard(samples, 440) == pytest.approx([0.25], rel=0.1)


def test_amr_keeps_its_pauses(read):
    speech, pause_begins, no_data = b"\x3c" + bytes(range(31)), b"\x44" + bytes(5), b"\x7c"
    samples = read(b"#!AMR\n" + speech * 20 + pause_begins + no_data * 9 + speech * 20)
    assert len(samples) == 8000
    assert np.array_equal(samples[:3200], read(b"#!AMR\n" + speech * 20))
    assert samples[4800:].reshape(20, 160).any(axis=1).all()  # The pause is silence or comfort noise, by the FFmpeg.


@pytest.mark.parametrize("rate", [8000, 16000, 48000])
def test_opus_comes_at_the_rate_that_it_was_made_from(saved, rate):
    with open_audio(saved(recording("opus", rate=rate))) as audio:
        assert (audio.rate, len(audio.read())) == (rate, rate)


@pytest.mark.parametrize("form", ["mp4", "matroska", "avi"])
def test_a_video_with_no_sound_says_so(read, form):
    with pytest.raises(InputError, match="it has no sound"):
        read(muxed(form, None, video=True))


def test_of_several_tracks_the_default_is_read_and_the_rest_are_counted(read):
    with pytest.warns(RingletWarning, match=r"3 sound tracks: only number 3 is read, which leaves 2\.00 s unread"):
        samples = read(muxed("matroska", "flac", tone(440, 1), tracks=3))
    assert amplitude(samples, 440) == pytest.approx(0.25 / 4, rel=0.01)


@pytest.mark.parametrize(("form", "codec"), [("matroska", "flac"), ("mp4", "alac"), ("ogg", "flac")])
def test_a_track_is_chosen_by_its_number(read, form, codec):
    content = muxed(form, codec, tone(440, 1), tracks=3)
    heard = [amplitude(read(content, track=track), 440) for track in (1, 2, 3)]
    assert heard == pytest.approx([0.25, 0.125, 0.0625], rel=0.01)
    assert tones_heard(read(content * 2 + recording("flac"), track=2), 440, 440, 440) == pytest.approx(
        [0.125, 0.125, 0.25], rel=0.01
    )
    for track in (0, 4):
        with pytest.raises(InputError, match=f"there is no track {track}: --track must be 1 to 3"):
            read(content, track=track)


@pytest.mark.parametrize("name", ["wav", "aiff", "m4a"])
def test_a_file_of_one_track_has_no_second(read, name):
    assert len(read(recording(name), track=1)) == 16000
    with pytest.raises(InputError, match=r"there is no track 2: --track must be 1$"):
        read(recording(name), track=2)


@pytest.mark.parametrize("layout", ["mono", "stereo"])
@pytest.mark.parametrize("form", ["w64", "wav", "nut"])
def test_integers_of_64_bits(read, form, layout):
    assert np.array_equal(read(muxed(form, "pcm_s64le", layout=layout)), SAMPLES)


def test_memory_does_not_grow_with_the_length(saved):
    with open_audio(saved(muxed("flac", "flac", np.zeros(16000 * 300)))) as audio:
        tracemalloc.start()
        length = sum(map(len, audio.blocks()))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert (length, peak < 2e6) == (16000 * 300, True)


@pytest.mark.parametrize("name", FORMS)
def test_joined_files_are_read_across_changes_of_rate_and_channels(read, name):
    samples = read(recording(name) + recording(name, 700, rate=48000, layout="stereo") + recording(name))
    assert len(samples) / 16000 == pytest.approx(3, abs=0.35)
    assert tones_heard(samples, 440, 700, 440) == pytest.approx([0.25] * 3, rel=0.1)


def test_files_of_different_formats_may_be_joined(read, monkeypatch):
    monkeypatch.setattr(scanning, "_STEP_BYTES", 21)  # So that signatures straddle the steps of the search.
    names = ["wav", "mp3", "flac", "opus", "mkv video", "m4a", "aiff", "wav"]
    hertz = range(300, 1100, 100)
    samples = read(b"".join(map(recording, names, hertz)))
    assert tones_heard(samples, *hertz) == pytest.approx([0.25] * 8, rel=0.1)


def test_wav_files_from_a_pipe_may_be_joined(read):
    unknown_size = recording("wav").replace(b"data" + struct.pack("<I", 32000), b"data\xff\xff\xff\xff")
    samples = read(unknown_size + recording("wav", 700, rate=8000))
    assert len(samples) == 32000
    assert tones_heard(samples, 440, 700) == pytest.approx([0.25] * 2, rel=0.01)


def test_a_channel_is_picked_from_joined_files_of_which_one_is_mono(read):
    stereo = written(np.stack([SAMPLES, -SAMPLES], axis=1), format="FLAC")
    assert np.array_equal(read(stereo + written(format="FLAC"), channel=2), np.concatenate([-SAMPLES, SAMPLES]))


def test_a_join_that_cannot_be_read_is_measured(read):
    with pytest.warns(RingletWarning, match="500 bytes of a file that is joined to the input are left unread"):
        assert len(read(recording("m4a") + recording("m4a")[:500])) == 16000
    wavpack = muxed("wv", "wavpack", vowel(2) / 32768, tags={"title": "a"})
    with pytest.warns(RingletWarning) as caught:
        assert len(read(wavpack * 2)) == 32000
    assert seconds_reported(caught) == pytest.approx(2, abs=0.1)


def test_tags_among_the_frames_of_mp3_are_no_damage(read):
    picture = np.random.default_rng(0).bytes(16000)
    id3 = b"ID3\3\0\0\0\0\x7d\x0aAPIC" + struct.pack(">IH", len(picture), 0) + picture
    ape = b"APETAGEX" + struct.pack("<II", 2000, 2032) + bytes(16) + b"x" * 2000 + b"APETAGEX" + bytes(24)
    one = id3 + id3 + recording("bare mp3") + ape + b"TAG" + bytes(125)
    assert len(read(one * 2)) / 16000 == pytest.approx(2.15, abs=0.1)


@pytest.mark.parametrize("filler", [bytes, np.random.default_rng(0).bytes], ids=["zeros", "noise"])
@pytest.mark.parametrize("name", [name for name in FORMS if name not in (*PCM_FORMS, "fragmented mp4")])
def test_reading_goes_on_after_damage_and_says_how_much_is_lost(saved, name, filler):
    content = long_recording(name)
    start, size = len(content) // 2, len(content) // 10
    with open_audio(saved(content)) as audio:
        whole = audio.read()
    damaged = saved(content[:start] + filler(size) + content[start + size :])
    with pytest.warns(RingletWarning, match="damaged") as caught, open_audio(damaged) as audio:
        samples = audio.read()
    if name in ("aac", "mp3", "bare mp3"):  # These have no timestamps.
        lost = (len(whole) - len(samples)) / 16000
    else:
        assert len(samples) == pytest.approx(len(whole), abs=32)
        lost = seconds_silent(samples)
    assert 0.4 < lost < (4.5 if name == "mkv video" else 2)  # Matroska goes on only at its next cluster.
    assert seconds_reported(caught) == pytest.approx(lost, abs=0.2)
    if name != "mkv video":
        assert np.correlate(samples[-6000:], whole[-4000:], "valid").max() > 0.9 * np.sum(whole[-4000:] ** 2)


def test_damage_to_the_first_or_last_page_of_ogg_is_noticed(read):
    content = long_recording("opus")
    first_audio_page = content.index(b"OggS", content.index(b"OpusTags"))
    for place in (first_audio_page + 100, content.rindex(b"OggS") - 100):
        with pytest.warns(RingletWarning) as caught:
            samples = read(content[:place] + bytes(20) + content[place + 20 :])
        assert seconds_reported(caught) == pytest.approx(8 - len(samples) / 16000 + seconds_silent(samples), abs=0.1)
    with pytest.warns(RingletWarning, match="ends early"):
        read(content[: content.rindex(b"OggS")])


@pytest.mark.parametrize("share", [0.5, 0.8, 0.96])
@pytest.mark.parametrize(("form", "codec"), [("webm", "libopus"), ("asf", "wmav2"), ("flv", "aac"), ("avi", "pcm_u8")])
def test_a_truncated_file_says_how_much_it_lacks(read, form, codec, share):
    content = muxed(form, codec, vowel(8) / 32768)
    whole = read(content)
    with pytest.warns(RingletWarning) as caught:
        samples = read(content[: int(share * len(content))])
    assert seconds_reported(caught) == pytest.approx((len(whole) - len(samples)) / 16000, abs=0.05)


@pytest.mark.parametrize("stated", [0, 1000])
@pytest.mark.parametrize(
    ("form", "layout", "overhead"), [("CAF", ">Q", 4), ("AIFF", ">I", 8), ("W64", "<Q", 24), ("AU", ">I", 0)]
)
def test_a_header_that_claims_too_few_samples_loses_none(read, form, layout, overhead, stated):
    content = written(format=form, subtype="PCM_16")
    size = struct.pack(layout, 2 * len(SAMPLES) + overhead)
    content = content.replace(size, struct.pack(layout, stated + overhead), 1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert np.array_equal(read(content), SAMPLES)
    assert ["past its stated length" in str(warning.message) for warning in caught] == [True] * bool(stated)


def test_caf_as_libsndfile_writes_it_to_a_pipe(read):
    """The header twice with no size, the samples, and then the header that should have replaced the first."""
    content, empty = written(format="CAF"), written(SAMPLES[:0], format="CAF")
    assert np.array_equal(read(empty * 2 + content[len(empty) :] + content[: len(empty)]), SAMPLES)


@pytest.mark.parametrize(
    "text",
    [
        "ffconcat version 1.0\nfile other.mp3\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1,\nother.mp3\n#EXT-X-ENDLIST\n",
    ],
    ids=["concat", "hls"],
)
def test_a_playlist_opens_nothing(read, tmp_path, monkeypatch, text):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.mp3").write_bytes(recording("mp3"))
    with pytest.raises(InputError, match="it is a playlist"):
        read(text.encode())
    # FFmpeg looks past an ID3 tag, so this one reaches it. Each of the two bars on FFmpeg stops it alone.
    disguised = b"ID3\4\0\0\0\0\0\x10" + bytes(16) + text.encode()
    with pytest.raises(InputError):
        read(disguised)
    monkeypatch.setattr(ffmpeg_reader, "_safe_formats", lambda: "concat,hls,mp3")
    with pytest.raises(InputError):
        read(disguised)


@given(
    name=st.sampled_from(list(FORMS)),
    changes=st.dictionaries(st.integers(-400, 400), st.integers(0, 255), min_size=1, max_size=6),
)
def test_a_damaged_header_gives_samples_or_our_error(tmp_path_factory, name, changes):
    assert_read_or_refused(recording(name), changes, tmp_path_factory.getbasetemp() / "damaged")


@pytest.mark.parametrize("name", ["webm", "live webm"])
def test_damage_to_the_first_or_last_cluster_of_webm_is_noticed(read, name):
    content, cluster = long_recording(name), b"\x1f\x43\xb6\x75"
    for place in (content.index(cluster) + 8, content.rindex(cluster, 0, -1500)):
        with pytest.warns(RingletWarning) as caught:
            samples = read(content[:place] + bytes(1000) + content[place + 1000 :])
        assert seconds_reported(caught) == pytest.approx(8 - len(samples) / 16000 + seconds_silent(samples), abs=0.2)


def test_junk_before_mp3_is_measured_and_padding_after_it_is_not(read):
    content = long_recording("bare mp3")
    with pytest.warns(RingletWarning) as caught:
        samples = read(b"ID3\4" + bytes(6) + b"\1" * 12000 + content[12000:])
    assert seconds_reported(caught) == pytest.approx(8 - len(samples) / 16000, abs=0.4)
    assert len(read(recording("mp3") + bytes(3000))) / 16000 == pytest.approx(1, abs=0.05)


def test_a_file_after_a_truncated_mp4_is_found(read):
    with pytest.warns(RingletWarning, match="truncated"):
        samples = read(recording("fragmented mp4")[:-1000] + recording("m4a", 700))
    assert amplitude(samples[-16000:], 700) == pytest.approx(0.25, rel=0.1)


@pytest.mark.parametrize("form", ["AIFF", "CAF", "AU"])
def test_a_header_whose_samples_are_missing_is_refused(read, form):
    with pytest.raises(InputError, match="ends before its samples"):
        read(written(format=form)[: -2 * len(SAMPLES)])

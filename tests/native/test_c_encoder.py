"""The C encoder and writer against the vectors, and against Python's."""

import ctypes
import math
from dataclasses import asdict

import numpy as np
import pytest
from c_library import END, OK, Bytes, Sink, pointer
from streams import speech_at

import ringlet
from ringlet.live.rates import DEVICE_RATES
from ringlet.tools.conformance.encoder_vectors import CASES_BY_VERSION
from ringlet.tools.conformance.folder import VECTORS, Folder, folder_name
from ringlet.tools.conformance.streams import from_raw, stream_in

WRITE_FAILED = -17


def frames_at(rate, seconds=0.4):
    return speech_at(rate, seconds).reshape(-1, rate // 50)


@pytest.mark.parametrize(
    ("version", "name"), [(version, name) for version, cases in CASES_BY_VERSION.items() for name in cases]
)
def test_it_gives_the_encoder_vectors(library, version, name):
    case, folder = CASES_BY_VERSION[version][name], Folder(VECTORS / folder_name("encoder", version))
    rate, samples = (
        case.mode.coded_rate,
        from_raw(folder.read(case.input_name)).reshape(-1, case.channels)[: case.length],
    )
    fields = {key: value for key, value in asdict(case.settings).items() if value is not None}
    fields |= {"band": case.band, "version": version, "channels": case.channels, "packet_ms": case.packet_ms}
    assert fields.pop("pitch") == "autocorrelation"
    if case.streaming:
        encoder = library.start("encoder", rate, **fields)
        frames = samples.reshape(-1, case.mode.samples_in_packet(rate), case.channels)
        stream = stream_in(case.mode, [library.encode_frame(encoder, frame) for frame in frames])
    else:
        stream = library.encode_file(samples, rate, **fields)
    assert stream == folder.read(f"{name}.rlt")


@pytest.mark.parametrize("band", [None, "narrow", "wide"])
@pytest.mark.parametrize("rate", DEVICE_RATES)
def test_a_call_at_any_rate_has_the_packets_of_python(library, rate, band):
    ours, theirs = library.start("encoder", rate, band=band), ringlet.Encoder(rate, band=band)
    assert library.ringlet_encoder_delay(ours) == theirs.delay
    for frame in frames_at(rate):
        assert library.encode_frame(ours, frame) == theirs.encode(frame)


@pytest.mark.parametrize("fields", [{"effort": 1}, {"constant": True}])
def test_options_change_between_frames_as_in_python(library, fields):
    ours, theirs = library.start("encoder", 16000, **fields), ringlet.Encoder(16000, **fields)
    changes = [("kbps", 32), ("redundancy", 12), ("kbps", 8), ("max_bytes", 14), ("max_bytes", 1000), ("dtx", True)]
    frames = frames_at(16000)
    for name, value in changes:
        fields = fields | {name: value}
        setattr(theirs, name, value)
        library.check(library.ringlet_encoder_change(ours, library.options("encoder", 16000, **fields)))
        for frame in [*frames, *np.zeros_like(frames)]:
            assert library.encode_frame(ours, frame) == theirs.encode(frame)


@pytest.mark.parametrize(
    "fields", [{"kbps": 99}, {"redundancy": 25}, {"effort": 1}, {"constant": True}, {"band": "narrow"}, {"rate": 48000}]
)
def test_a_refused_change_leaves_the_encoder_as_it_was(library, fields):
    encoder = library.start("encoder", 16000)
    before = encoder.raw
    assert library.ringlet_encoder_change(encoder, library.options("encoder", **{"rate": 16000} | fields)) < OK
    assert encoder.raw == before


def test_a_copy_goes_on_as_its_original_does(library):
    encoder, (first, *rest) = library.start("encoder", 44100), frames_at(44100)
    library.encode_frame(encoder, first)
    copy = ctypes.create_string_buffer(encoder.raw)
    expected = [library.encode_frame(encoder, frame) for frame in rest]
    ctypes.memset(encoder, 0, len(encoder))
    assert [library.encode_frame(copy, frame) for frame in rest] == expected


@pytest.mark.parametrize(
    ("rate", "name", "good", "bad", "reason"),
    [
        (8000, "kbps", [4, 32], [3.99, 32.01, math.nan], "bit rate"),
        (16000, "kbps", [6, 48], [5.99, 48.01, math.inf], "bit rate"),
        (16000, "effort", [1, 4], [0, 5], "effort"),
        (16000, "max_bytes", [10, 2**31 - 1], [9, -1], "cap"),
        (16000, "redundancy", [0, 6], [-0.01, 6.01, math.nan], "redundancy"),
        (16000, "band", ["narrow"], [4, -1], "band"),
    ],
)
def test_options_have_the_limits_of_python(library, rate, name, good, bad, reason):
    for start in (
        lambda **fields: ringlet.Encoder(rate, **fields),
        lambda **fields: library.start("encoder", rate, **fields),
        lambda **fields: library.encode_file([], rate, **fields),
    ):
        for value in good:
            start(**{name: value})
        for value in bad:
            with pytest.raises(ringlet.RingletError, match=reason):
                start(**{name: value})


@pytest.mark.parametrize("kind", ["encoder", "receiver", "writer"])
@pytest.mark.parametrize("rate", [0, -16000, 22050, 96000])
def test_other_rates_are_refused(library, kind, rate):
    with pytest.raises(ringlet.RingletError, match="8000, 16000, 24000, 32000, 44100 or 48000 Hz"):
        library.start(kind, rate, None, None)


@pytest.mark.parametrize("constant", [False, True])
@pytest.mark.parametrize("length", [0, 1, 160, 161, 7999, 8000, 8001, 16160, 48000, 48001, 110_000])
def test_a_file_of_any_length_is_that_of_python(library, length, constant):
    samples, fields = np.resize(speech_at(8000, 5), length), {"kbps": 5, "effort": 1, "constant": constant}
    assert library.encode_file(samples, 8000, **fields) == ringlet.encode(samples, 8000, **fields)


@pytest.mark.parametrize("rate", [16000, 44100])
def test_where_the_blocks_fall_changes_no_byte(library, rate):
    samples = speech_at(rate, 1.1)
    assert len({library.encode_file(samples, rate, block) for block in (7, rate // 50, 10**6)}) == 1


@pytest.mark.parametrize(
    ("rate", "band"), [(8000, "wide"), (16000, "narrow"), (24000, None), (44100, None), (48000, None)]
)
def test_a_resampled_file_keeps_its_length_and_its_timing(library, rate, band):
    time = np.arange(rate + 1) / rate
    samples = (8000 * np.sin(2 * np.pi * (300 * time + 900 * time**2))).astype(np.int16)
    decoded, decoded_rate = ringlet.decode(library.encode_file(samples, rate, kbps=32, band=band))
    assert (len(decoded), decoded_rate) == (len(samples), rate)
    # One sample of shift at 48 kHz would leave an error of a sixth.
    assert np.std(decoded - samples.astype(float)) < np.std(samples) / 12


def test_tags_and_channels_are_written_as_python_writes_them(library):
    samples, tags = speech_at(8000, 0.1), {"title": "é" * 300, "artist": "", "comment": "x" + "€\0" * 6000 + "€"}
    with pytest.warns(ringlet.RingletWarning):
        expected = ringlet.encode(np.stack([samples, samples], 1), 8000, tags=tags)
    fields = {name: Bytes(text.encode()) for name, text in tags.items()}
    assert library.encode_file(samples, 8000, source_channels=2, **fields) == expected


def tag_list(*tags):
    texts = [Bytes(text.encode()) for tag in tags for text in tag]
    array = (Bytes * len(texts))(*texts)
    array.kept = texts
    return {"tags": array, "tag_count": len(tags)}


def test_tags_of_any_name_are_written_as_python_writes_them(library):
    tags = {"Album": "é", "COMMENT": "x", "empty": "", "chapter001": "100:59:00.250", "chapter001Name": "One"}
    tags |= {"chapter01": "no chapter", "lyrics": "la" * 15_000}
    expected = ringlet.encode(np.zeros(0, np.int16), 8000, tags={**tags, "title": "A talk"})
    assert library.encode_file([], 8000, title=Bytes(b"A talk"), **tag_list(*tags.items())) == expected


def test_tags_may_fill_their_page(library):
    tags = {"a": "x" * (255 * 255 - 1 - len("RingTags..a="))}
    assert ringlet.info(library.encode_file([], 8000, **tag_list(*tags.items())))["tags"] == tags
    with pytest.raises(ringlet.RingletError, match="must fit"):
        library.encode_file([], 8000, **tag_list(("ab", tags["a"])))


def test_the_longest_tags_fit(library):
    text = "😀" * 5000 + "!"
    fields = dict.fromkeys(("title", "artist", "comment"), Bytes(b"a" + text.encode()))
    assert ringlet.info(library.encode_file([], 8000, **fields))["tags"] == dict.fromkeys(fields, "a" + text[:4999])


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"artist": Bytes(b"\xff")}, "UTF-8"),
        (tag_list(("a=b", "c")), "name must be"),
        (tag_list(("", "c")), "name must be"),
        ({"title": Bytes(b"a"), **tag_list(("Title", "b"))}, "same name"),
        (tag_list(("CHAPTER001", "00:60:00.000")), "HH:MM:SS.mmm"),
        (tag_list(("CHAPTER001", "1:02")), "HH:MM:SS.mmm"),
        ({"source_channels": -1}, "channels"),
        ({"source_channels": 65536}, "channels"),
    ],
)
def test_a_header_that_could_not_be_read_is_refused(library, fields, reason):
    with pytest.raises(ringlet.RingletError, match=reason):
        library.encode_file([], 8000, **fields)


@pytest.mark.parametrize(("result", "finished", "later"), [(0, OK, END), (1, WRITE_FAILED, WRITE_FAILED)])
def test_nothing_is_written_after_the_end_or_a_failure(library, result, finished, later):
    calls, samples = [], speech_at(8000, 0.1)
    sink = Sink(lambda *_: calls.append(None) or result)
    writer = library.start("writer", 8000, sink, None)
    assert library.ringlet_writer_finish(writer) == finished
    assert library.ringlet_write(writer, pointer(samples), ctypes.c_size_t(len(samples))) == later
    assert library.ringlet_writer_finish(writer) == later
    assert len(calls) == (1 if result else 4)

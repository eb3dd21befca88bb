"""Format 2 in the C library against Python's, byte for byte and sample for sample."""

import ctypes
import math
import subprocess
from random import Random

import numpy as np
import pytest
import soundfile
from c_library import FOR_CALLS, FOR_FILES, Bytes, Stream, memory
from streams import ENHANCER_TOLERANCE, speech_at

import ringlet
from ringlet.bitstream.header import Header
from ringlet.bitstream.writer import write_stream
from ringlet.live.rates import DEVICE_RATES
from ringlet.mode import CODED_RATES, Mode

UNKNOWN_VERSION = -3
CHOICES = [
    {"band": "narrow", "kbps": 6, "version": 2, "dtx": True},
    {"band": "wide", "kbps": 5, "packet_ms": 120},
    {"band": "wide", "kbps": 24, "redundancy": 10, "reach": 0.3},
    {"band": "wide", "kbps": 28, "channels": 2, "packet_ms": 60, "constant": True, "redundancy": 8},
    {"band": "narrow", "kbps": 20, "channels": 2, "packet_ms": 40, "max_bytes": 90},
    {"band": "full", "kbps": 20, "constant": True, "dtx": True},
    {"band": "full", "kbps": 128, "channels": 2, "packet_ms": 100, "redundancy": 40, "reach": 1},
]
each_choice = pytest.mark.parametrize("fields", CHOICES, ids=lambda fields: "-".join(map(str, fields.values())))


def talk(rate, seconds, channels=1):
    """Speech with a hiss over it and a pause in it. A second channel has it softer and later."""
    speech = speech_at(rate, 1.2)
    hiss = speech * np.random.default_rng(0).uniform(-0.1, 0.1, len(speech))
    left = np.resize(np.concatenate([0.8 * speech + hiss, np.zeros(rate * 3 // 5)]), round(rate * seconds))
    return (left if channels == 1 else np.stack([left, np.roll(left, 40) / 2], axis=1)).astype(np.int16)


def stretches(rate, seconds, channels=1, packet_ms=20, **_):
    samples, size = talk(rate, seconds, channels), rate * packet_ms // 1000
    return [samples[start : start + size] for start in range(0, len(samples) - size + 1, size)]


def with_losses(packets):
    rng = Random(0)
    return [rng.choices([packet, b"", packet[: len(packet) // 2]], (6, 3, 1))[0] for packet in packets]


def lossy_file(fields, skip=192, source_rate=48000):
    encoder = ringlet.Encoder(48000, effort=1, **fields)
    packets = with_losses([encoder.encode(each) for each in stretches(48000, 1.8, **fields)])
    mode = Mode(fields["band"], 2, fields.get("channels", 1), encoder.packet_ms // 20)
    header = Header(mode, source_rate, skip=skip)
    return b"".join(write_stream(header, {}, packets, lambda: header.length_of(len(packets)) - 7))


@pytest.fixture(scope="module")
def changing_call():
    """Packets of every kind in turn, and some of random bytes."""
    rng, packets = Random(0), []
    for fields in CHOICES:
        encoder = ringlet.Encoder(48000, effort=1, **fields)
        packets += [encoder.encode(each) for each in stretches(48000, 0.4, **fields)]
    return with_losses(packets), [rng.randbytes(rng.randrange(300)) for _ in range(40)]


@each_choice
@pytest.mark.parametrize("rate", [None, 44100])
def test_a_call_has_the_packets_of_python(library, rate, fields):
    rate = rate or CODED_RATES[fields["band"]]
    ours, theirs = library.start("encoder", rate, effort=1, **fields), ringlet.Encoder(rate, effort=1, **fields)
    assert library.ringlet_encoder_delay(ours) == theirs.delay
    for samples in stretches(rate, 1.8, **fields):
        assert library.encode_frame(ours, samples) == theirs.encode(samples)


def test_options_change_between_packets_as_in_python(library):
    fields = {"kbps": 24, "packet_ms": 40}
    ours, theirs = library.start("encoder", 48000, **fields), ringlet.Encoder(48000, **fields)
    changes = {"packet_ms": 20, "redundancy": 10, "reach": 0.2, "kbps": 40}, {"packet_ms": 120, "max_bytes": 30}
    for name, value in [each for some in changes for each in some.items()]:
        fields[name] = value
        setattr(theirs, name, value)
        library.check(library.ringlet_encoder_change(ours, library.options("encoder", 48000, **fields)))
        for samples in stretches(48000, 0.3, **fields):
            assert library.encode_frame(ours, samples) == theirs.encode(samples)


@pytest.mark.parametrize("fields", [{"packet_ms": 40}, {"reach": 0.1}, {"channels": 2}, {"version": 2}])
def test_a_call_in_format_1_cannot_change_to_format_2(library, fields):
    with pytest.raises(ringlet.RingletError, match=r"version 2|can change"):
        library.check(
            library.ringlet_encoder_change(library.start("encoder", 8000), library.options("encoder", 8000, **fields))
        )


@pytest.mark.parametrize(
    ("fields", "name", "good", "bad", "reason"),
    [
        ({"version": 2}, "kbps", [4, 48], [3.99, 48.01], "bit rate"),
        ({"band": "full", "channels": 2}, "kbps", [20, 128], [19.99, 128.01], "bit rate"),
        ({"channels": 2, "packet_ms": 60}, "max_bytes", [60], [59], "cap"),
        ({}, "channels", [1, 2], [0, 3], "channels"),
        ({}, "packet_ms", [20, 120], [0, 30, 140, -20], "must last"),
        ({}, "reach", [0.01, 1], [-1, 1.01, math.nan], "reach"),
        ({}, "version", [1, 2], [-1, 3], "version"),
        ({"version": 1}, "band", ["wide"], ["full"], "version 2"),
    ],
)
def test_options_have_the_limits_of_python(library, fields, name, good, bad, reason):
    for start in (ringlet.Encoder, lambda rate, **more: library.start("encoder", rate, **more)):
        for value in good:
            start(16000, **fields, **{name: value})
        for value in bad:
            with pytest.raises(ringlet.RingletError, match=reason):
                start(16000, **fields, **{name: value})


@each_choice
@pytest.mark.parametrize("seconds", [0, 0.001, 0.6, 2.299])
def test_a_file_is_that_of_python(library, seconds, fields):
    rate = CODED_RATES[fields["band"]]
    samples = talk(rate, seconds, fields.get("channels", 1))
    assert library.encode_file(samples, rate, effort=1, **fields) == ringlet.encode(samples, rate, effort=1, **fields)


@pytest.mark.parametrize("fields", [{"packet_ms": 120}, {"channels": 2, "packet_ms": 80}])
def test_so_is_one_that_outlasts_the_look_ahead(library, fields):
    samples = talk(8000, 8.1, fields.get("channels", 1))
    assert library.encode_file(samples, 8000, effort=1, **fields) == ringlet.encode(samples, 8000, effort=1, **fields)


@pytest.mark.parametrize("band", ["wide", "full"])
def test_a_resampled_stereo_file_keeps_its_length_timing_and_sides(library, band):
    time = np.arange(22051)[:, None] / 44100
    samples = (8000 * np.sin(2 * np.pi * ([300, 700] * time + 900 * time**2))).astype(np.int16)
    decoded, rate = ringlet.decode(library.encode_file(samples, 44100, kbps=80, band=band, channels=2))
    assert (decoded.shape, rate) == (samples.shape, 44100)
    assert np.std(decoded - samples.astype(float)) < np.std(samples) / 12


@pytest.mark.parametrize(("channels", "enhance"), [(1, False), (2, False), (2, True)])
@pytest.mark.parametrize("rate", DEVICE_RATES)
def test_a_call_has_the_samples_of_python(library, changing_call, rate, channels, enhance):
    model, (speech, noise) = library.model(FOR_CALLS) if enhance else None, changing_call
    ours = library.start("receiver", rate, version=2, channels=channels, model=model and ctypes.addressof(model))
    theirs = ringlet.Decoder(rate, version=2, channels=channels, enhance=enhance)
    assert library.ringlet_receiver_delay(ours) == theirs.delay
    packets = speech if enhance else speech + noise
    for index, packet in enumerate(packets):
        expected = theirs.decode(packet, following=packets[index + 1 :]).ravel()
        samples = library.receive_ahead(ours, packet, packets[index + 1 :], channels).astype(int)
        np.testing.assert_allclose(samples, expected, atol=2 * ENHANCER_TOLERANCE if enhance else 0, rtol=0)


@each_choice
def test_a_file_has_the_samples_of_python(c_decode, fields):
    rate = CODED_RATES[fields["band"]]
    data = lossy_file(fields, skip=1001, source_rate=44100)
    done = c_decode(data)
    assert (done.stdout, done.stderr) == (ringlet.decode(data, rate=rate)[0].astype("<i2").tobytes(), b"")
    with pytest.warns(ringlet.RingletWarning):
        assert c_decode(data[:-400]).stdout == ringlet.decode(data[:-400], rate=rate)[0].astype("<i2").tobytes()


@pytest.mark.parametrize(
    ("choice", "top_band", "rate"), [(0, True, 8000), (2, False, 16000), (3, True, 32000), (6, True, 48000)]
)
def test_an_enhanced_file_has_the_samples_of_python(library, choice, top_band, rate):
    data = lossy_file(CHOICES[choice])
    samples, made_rate = library.play(data, library.model(FOR_FILES), top_band)
    expected = ringlet.decode(data, rate=rate, enhance=True, top_band=top_band)[0].ravel()
    # A top band doubles a length that was rounded up.
    assert made_rate == rate and 0 <= len(samples) - len(expected) <= 2
    np.testing.assert_allclose(samples[: len(expected)].astype(int), expected, atol=2 * ENHANCER_TOLERANCE, rtol=0)


def test_mono_joined_to_stereo_makes_a_stereo_wav(program, tmp_path):
    data = b"".join(ringlet.encode(talk(48000, 0.2, count), 48000, 24, band="full", channels=count) for count in (1, 2))
    subprocess.run([program, "-", tmp_path / "out.wav"], input=data, check=True)
    samples, rate = soundfile.read(tmp_path / "out.wav", dtype="int16")
    assert rate == 48000
    np.testing.assert_array_equal(samples, ringlet.decode(data)[0])


@pytest.mark.parametrize("mode", [Mode("wide", 2, 3), Mode("wide", 2, 1, 0), Mode("wide", 2, 1, 7), Mode("full", 1)])
def test_an_impossible_header_is_refused(c_decode, mode):
    header = Header(mode, 16000)
    done = c_decode(next(write_stream(header, {}, [], lambda: 0)))
    assert (done.returncode, done.stdout) == (1, b"") and b"header" in done.stderr


def test_a_program_for_format_1_is_refused_format_2(library):
    file = Bytes(ringlet.encode(talk(48000, 0.2, 2), 48000, 24, band="full", channels=2))
    reader, stream, playback = memory(1024), ctypes.byref(Stream()), memory(1 << 16)
    library.ringlet_reader_init(reader, file)
    assert library.ringlet_next_stream(reader, stream) == UNKNOWN_VERSION

    library.ringlet_reader_init(reader, file)
    library.ringlet_reader_accept(reader, 2)
    library.check(library.ringlet_next_stream(reader, stream))
    library.ringlet_playback_init(playback, reader)
    assert library.ringlet_playback_read(playback, memory(640)) == 0

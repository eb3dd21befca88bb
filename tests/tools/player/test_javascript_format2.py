"""Format 2 in JavaScript, under Node.js."""

import numpy as np
import pytest
from node import in_node
from speech import snr
from streams import DECODER_2_VECTORS, ENHANCER_TOLERANCE, speech_at

import ringlet


def stereo_speech(rate):
    speech = speech_at(rate, 1.2)
    return np.stack([speech[rate * 3 // 5 :], speech[: rate * 3 // 5] // 2], axis=1)


@pytest.mark.parametrize("name", ["stereo-full", "skip-wide", "bursts-narrow", "other-layouts-full", "empty-full"])
def test_files_decode_to_the_normative_samples(name):
    samples = in_node("return (await Ringlet.decode(file)).samples;", DECODER_2_VECTORS.read(f"{name}.rlt"))
    assert samples == DECODER_2_VECTORS.read_samples(name).tolist()


@pytest.mark.parametrize(
    ("band", "rate", "enhance"),
    [
        ("full", 48000, True),
        ("full", 16000, False),
        ("full", 44100, False),
        ("wide", 48000, True),
        ("wide", 8000, False),
    ],
)
def test_a_file_at_a_card_rate_is_in_line_with_pythons(band, rate, enhance):
    stream = ringlet.encode(stereo_speech(48000), 48000, band=band, channels=2, kbps=32)
    body = "Ringlet.use({ weights }); return Ringlet.decode(file, options);"
    decoded = in_node(body, stream, options={"outputRate": rate, "enhance": enhance})
    assert (decoded["rate"], decoded["channels"]) == (rate, 2)
    expected = ringlet.decode(stream, rate=rate, enhance=enhance)[0]
    assert snr(expected.ravel(), decoded["samples"]) > 20


def test_a_file_at_the_coded_rate_has_pythons_bytes():
    samples = stereo_speech(16000)
    body = "return Ringlet.encode(Int16Array.from(samples), 16000, { kbps: 24, channels: 2, packetMs: 60 });"
    expected = ringlet.encode(samples, 16000, kbps=24, channels=2, packet_ms=60)
    assert bytes(in_node(body, samples=samples.ravel().tolist())) == expected


@pytest.mark.parametrize("enhance", [False, True])
def test_a_call_with_changes_and_a_burst_of_loss_is_as_in_python(enhance):
    body = """
        Ringlet.use({ weights });
        const options = { band: "full", channels: 2, kbps: 48, redundancy: 16, reach: 0.2 };
        const encoder = await Ringlet.createEncoder(48000, options);
        const packets = frames.map((frame, index) => {
          if (index === 20) Object.assign(encoder, { packetMs: 40, reach: 0.1, kbps: 40 });
          return encoder.encode(Int16Array.from(frame));
        });
        const arrived = packets.map((packet, index) => (index >= 5 && index < 8 ? null : packet));
        const decoder = await Ringlet.createDecoder(48000, { channels: 2, enhance });
        return [packets, arrived.flatMap((packet, index) => [...decoder.decode(packet, arrived.slice(index + 1))])];
    """
    samples = stereo_speech(48000)
    frames = np.split(samples[: 20 * 960], 20) + np.split(samples[20 * 960 :], 5)
    packets, heard = in_node(body, frames=[frame.ravel().tolist() for frame in frames], enhance=enhance)

    encoder = ringlet.Encoder(48000, band="full", channels=2, kbps=48, redundancy=16, reach=0.2)
    sent = [*map(encoder.encode, frames[:20])]
    encoder.packet_ms, encoder.reach, encoder.kbps = 40, 0.1, 40
    sent += map(encoder.encode, frames[20:])
    assert [*map(bytes, packets)] == sent

    arrived = [None if 5 <= index < 8 else packet for index, packet in enumerate(sent)]
    decoder = ringlet.Decoder(48000, band="full", channels=2, enhance=enhance)
    expected = [decoder.decode(packet, following=arrived[index + 1 :]) for index, packet in enumerate(arrived)]
    np.testing.assert_allclose(heard, np.concatenate(expected).ravel(), atol=ENHANCER_TOLERANCE * enhance, rtol=0)


def test_an_encoder_keeps_format_2_when_its_packets_shrink_to_20_ms():
    body = """
        const encoder = await Ringlet.createEncoder(8000, { packetMs: 40 });
        encoder.packetMs = 20;
        const decoder = await Ringlet.createDecoder(8000, { version: 2 });
        return decoder.decode(encoder.encode(new Int16Array(160))).length;
    """
    assert in_node(body) == 160


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        ("encode(new Int16Array(3), 8000, { channels: 2 })", "two channels cannot share 3 samples"),
        ("createEncoder(8000, { channels: 2, version: 1 })", "version 2"),
        ("createDecoder(48000, { version: 1 })", "version 2"),
        ("createDecoder(8000, { channels: 3 })", "channels"),
    ],
)
def test_bad_input_is_rejected_with_its_reason(call, reason):
    assert reason in in_node(f"return Ringlet.{call};")

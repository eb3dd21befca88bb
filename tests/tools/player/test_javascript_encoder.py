"""Encoding in JavaScript, against the vectors and against Python."""

import numpy as np
import pytest
from node import in_node
from speech import frames_of, snr
from streams import ENCODER_VECTORS, speech_at

import ringlet
from ringlet.format2.limits import LONGEST_PACKET
from ringlet.live.rates import DEVICE_RATES
from ringlet.settings import BAND_RATES
from ringlet.tools.conformance.encoder_vectors import CASES
from ringlet.tools.conformance.streams import from_raw, stream_of


def encode_file(samples, rate, **options):
    body = "return Ringlet.encode(new globalThis[type](new Uint8Array(file).buffer), rate, options);"
    return bytes(in_node(body, samples.tobytes(), type=array_type(samples), rate=rate, options=options))


def encode_call(samples, rate, changes=None, **options):
    """The packets, and the encoder's properties at the end. `changes` are made before the frames of their numbers."""
    body = """
        const samples = new globalThis[type](new Uint8Array(file).buffer), size = rate / 50;
        const encoder = await Ringlet.createEncoder(rate, options);
        const packets = Array.from({ length: samples.length / size }, (_, index) =>
          Object.assign(encoder, changes?.[index]).encode(samples.subarray(index * size, (index + 1) * size)),
        );
        const { kbps, redundancy, maxBytes, dtx, delay } = encoder;
        return [packets, [kbps, redundancy, maxBytes, dtx, delay]];
    """
    values = {"type": array_type(samples), "rate": rate, "options": options, "changes": changes}
    packets, properties = in_node(body, samples.tobytes(), **values)
    return [*map(bytes, packets)], properties


def array_type(samples):
    return f"{samples.dtype.name.title()}Array"


def properties_of(encoder):
    return [encoder.kbps, encoder.redundancy, encoder.max_bytes or LONGEST_PACKET, encoder.dtx, encoder.delay]


@pytest.mark.parametrize("name", CASES)
def test_it_gives_the_encoder_vectors(name):
    case = CASES[name]
    rate, samples = BAND_RATES[case.band], from_raw(ENCODER_VECTORS.read(case.input_name))[: case.length]
    options = {name: getattr(case.settings, name) for name in ("kbps", "effort", "constant", "dtx", "redundancy")}
    options["maxBytes"] = case.settings.max_bytes or LONGEST_PACKET
    if case.streaming:
        stream = stream_of(encode_call(samples, rate, **options)[0], rate)
    else:
        stream = encode_file(samples, rate, **options)
    assert stream == ENCODER_VECTORS.read(f"{name}.rlt")


@pytest.mark.parametrize(
    ("rate", "options"), [*((rate, {}) for rate in DEVICE_RATES), (8000, {"band": "wide"}), (44100, {"band": "narrow"})]
)
def test_a_call_at_any_rate_has_the_packets_of_python(rate, options):
    samples, encoder = (0.7 * speech_at(rate, 0.4) / 32768).astype(np.float32), ringlet.Encoder(rate, **options)
    expected = [*map(encoder.encode, frames_of(samples, rate))]
    assert encode_call(samples, rate, **options) == (expected, properties_of(encoder))


def test_options_change_between_frames_as_in_python():
    steps = [("kbps", 32), ("redundancy", 12), ("kbps", 8), ("maxBytes", 14), ("maxBytes", 1000), ("dtx", True)]
    frames = frames_of(np.append(speech_at(16000, 0.4), np.zeros(6400, np.int16)), 16000)
    encoder, expected = ringlet.Encoder(16000, effort=1), []
    for name, value in steps:
        setattr(encoder, name.replace("maxBytes", "max_bytes"), value)
        expected += map(encoder.encode, frames)
    changes = {index * len(frames): dict([step]) for index, step in enumerate(steps)}
    assert b"" in expected
    assert encode_call(np.tile(frames, (len(steps), 1)), 16000, changes, effort=1) == (expected, properties_of(encoder))


@pytest.mark.filterwarnings("ignore:samples beyond")
@pytest.mark.parametrize("gain", [1 / 512, 1 / 2, 30])
def test_floats_are_rounded_and_clipped_as_in_python(gain):
    samples = (gain * speech_at(16000, 0.4) / 32768).astype(np.float32)
    assert encode_file(samples, 16000, kbps=48) == ringlet.encode(samples, 16000, 48)


@pytest.mark.filterwarnings("ignore:the comment is shortened")
@pytest.mark.parametrize("length", [0, 1, 321])
def test_tags_are_written_as_in_python(length):
    tags = {"Album": "A", "chapter001": "00:00:00.000", "comment": "x" + 8000 * "€", "artist": ""}
    tags |= {"title": "\ufeff100% é\n😀\ud800"}
    samples = speech_at(16000, 0.1)[:length]
    assert encode_file(samples, 16000, tags=tags) == ringlet.encode(samples, 16000, tags=tags)


def test_the_tags_that_were_read_can_be_written():
    body = "return Ringlet.encode(new Int16Array(), 8000, { tags: (await Ringlet.read(file)).streams[0].tags });"
    stream = ringlet.encode(np.zeros(0, np.int16), 8000, tags={"title": "é", "artist": "Someone"})
    assert bytes(in_node(body, stream)) == stream


@pytest.mark.parametrize("rate", [24000, 32000, 44100, 48000])
def test_a_file_from_a_card_rate_keeps_its_length_and_alignment(rate):
    samples = speech_at(rate, 0.5)[:-7]
    decoded, decoded_rate = ringlet.decode(encode_file(samples, rate, kbps=48))
    assert (len(decoded), decoded_rate) == (len(samples), rate)
    assert max(range(-3, 4), key=lambda lag: snr(samples, np.roll(decoded, lag))) == 0


def test_a_refusal_leaves_the_encoder_as_it_was():
    body = """
        const encoder = await Ringlet.createEncoder(16000), frame = Int16Array.from(samples);
        const mistakes = [() => (encoder.kbps = 99), () => (encoder.effort = 1), () => encoder.encode(frame.slice(1))];
        const errors = await Promise.all(mistakes.map((mistake) => Promise.resolve().then(mistake).catch(String)));
        encoder.dtx = false;
        return [errors, encoder.kbps, encoder.encode(frame)];
    """
    frame = speech_at(16000, 0.4)[-320:]
    errors, kbps, packet = in_node(body, samples=frame.tolist())
    assert errors[0].startswith("Error: the bit rate must be")
    assert errors[1].startswith("TypeError") and "effort" in errors[1]
    assert errors[2] == "RangeError: a frame at 16000 Hz is 320 samples, not 319"
    assert (kbps, bytes(packet)) == (12, ringlet.Encoder(16000).encode(frame))


def test_bad_input_is_rejected_with_its_reason():
    reasons = {
        "encode([0, 1], 8000)": "samples must be an Int16Array or a Float32Array, not of type Array",
        "encode(new Uint8Array(2), 8000)": "not of type Uint8Array",
        "encode(Float32Array.of(0, NaN), 8000)": "float samples belong within ±1, but sample 1 is NaN",
        "encode(Float32Array.of(-3000), 8000)": "sample 0 is -3000",
        "encode(pcm)": "the sample rate must be a whole number, not undefined",
        "encode(pcm, 22050)": "the sample rate must be 8000, 16000, 24000, 32000, 44100 or 48000 Hz",
        "encode(pcm, 2 ** 32 + 8000)": "the sample rate must be 8000,",
        "encode(pcm, 8000, 12)": "the options must be an object, such as { kbps: 12 }, not 12",
        "encode(pcm, 8000, { kbps: 33 })": "the bit rate must be 4 to 32 kb/s",
        "encode(pcm, 8000, { tags: 'A talk' })": 'tags must be an object or a Map, not "A talk"',
        "encode(pcm, 8000, { tags: { a: 'b', A: 'c' } })": "two tags have the same name",
        "encode(pcm, 8000, { tags: { title: 1 } })": "the title must be a string, not 1",
        "createEncoder(8000, { kbps: '12' })": 'kbps must be a number, not "12"',
        "createEncoder(8000, { kbps: NaN })": "the bit rate must be",
        "createEncoder(8000, { max_bytes: 20 })": 'there is no "max_bytes"',
        "createEncoder(8000, { maxBytes: 9 })": "the cap on packet size must be 10 bytes or more",
        "createEncoder(8000, { effort: 1.5 })": "effort must be a whole number, not 1.5",
        "createEncoder(8000, { dtx: 'no' })": 'dtx must be true or false, not "no"',
        "createEncoder(8000, { band: 'broad' })": 'band must be "narrow", "wide" or "full", not "broad"',
        "createEncoder(8000, { redundancy: 7 })": "redundancy must be 0 to half the bit rate",
        "createEncoder(8000).then((encoder) => encoder.close() ?? encoder.encode(pcm))": "the encoder is closed",
    }
    calls = ", ".join(f"Ringlet.{call}.catch(String)" for call in reasons)
    messages = in_node(f"const pcm = new Int16Array(160); return Promise.all([{calls}]);")
    for message, reason in zip(messages, reasons.values(), strict=True):
        assert reason in message


def test_samples_in_blocks_give_the_same_file_though_other_work_comes_between():
    body = """
        const samples = new Int16Array(new Uint8Array(file).buffer), other = await Ringlet.createEncoder(8000);
        async function* blocks() {
          for (let start = 0; start < samples.length; start += 7001) {
            other.encode(new Int16Array(160));
            yield samples.subarray(start, start + 7001);
          }
        }
        return Ringlet.encode(blocks(), 16000, { constant: true });
    """
    samples = speech_at(16000, 3)
    assert bytes(in_node(body, samples.tobytes())) == ringlet.encode(samples, 16000, constant=True)

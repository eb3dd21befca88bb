"""Reading and decoding in JavaScript, under Node.js."""

import numpy as np
import pytest
from node import in_node
from speech import level, pcm, snr
from streams import DECODER_VECTORS, ENHANCER_TOLERANCE, speech_at, speech_packets, tagged_stream, vector, wild_packets

import ringlet
from ringlet.live.rates import DEVICE_RATES


@pytest.mark.parametrize("rate", [8000, 16000])
def test_random_packets_decode_as_in_python(rate):
    stream = tagged_stream(wild_packets(rate, 600), rate)
    body = "const { samples, rate } = await Ringlet.decode(file); return [samples.constructor.name, rate, samples];"
    assert in_node(body, stream) == ["Int16Array", rate, ringlet.decode(stream)[0].tolist()]


def test_joined_streams_keep_their_own_rates():
    names = {"length-161-narrow": 8000, "length-321-wide": 16000}
    decoded = in_node("return Ringlet.decode(new Uint8Array(file).buffer);", b"".join(map(vector, names)))
    parts = [
        {"samples": DECODER_VECTORS.read_samples(name).tolist(), "rate": rate, "channels": 1}
        for name, rate in names.items()
    ]
    assert decoded == {
        "samples": parts[0]["samples"] + parts[1]["samples"],
        "rate": 16000,
        "channels": 1,
        "streams": parts,
        "damage": [],
    }


def test_reading_gives_tags_packets_and_damage():
    packets, tags = [b"\1\2", b"", 300 * b"\3"], {"title": "\ufeffé<b>", "__proto__": "x"}
    read = in_node("return Ringlet.read(file);", tagged_stream(packets, **tags) + b"more")
    stream = {"rate": 16000, "length": 960, "tags": [*map(list, tags.items())], "packets": [*map(list, packets)]}
    layout = {"version": 1, "channels": 1, "packetMs": 20, "skip": 0, "firstFrame": 0}
    assert read["streams"] == [{**stream, **layout, "missing": []}]
    assert read["damage"] == ["bytes that are corrupt or belong to no stream are ignored"]


def test_a_decoder_takes_cut_and_lost_packets():
    body = """
        const [{ packets }] = (await Ringlet.read(file)).streams, decoder = await Ringlet.createDecoder(16000);
        return packets.map((packet, index) => decoder.decode(index % 7 === 3 ? null : packet.subarray(0, 20)));
    """
    decoder, packets = ringlet.Decoder(16000), speech_packets()
    expected = [decoder.decode(None if index % 7 == 3 else packet[:20]) for index, packet in enumerate(packets)]
    np.testing.assert_array_equal(in_node(body, tagged_stream(packets)), expected)


@pytest.mark.parametrize(("name", "rate"), [("loss-narrow", 8000), ("redundancy-wide", 16000)])
def test_files_and_calls_are_enhanced_as_in_python(name, rate):
    body = """
        Ringlet.use({ weights });
        const [{ packets, rate }] = (await Ringlet.read(file)).streams;
        const decoder = await Ringlet.createDecoder(rate, { enhance: true });
        const { samples } = await Ringlet.decode(file, { enhance: true });
        return [samples, packets.map((packet) => decoder.decode(packet)), decoder.delay];
    """
    stream, decoder = vector(name), ringlet.Decoder(rate, enhance=True)
    whole, frames, delay = in_node(body, stream)
    np.testing.assert_allclose(whole, ringlet.decode(stream, enhance=True)[0], atol=ENHANCER_TOLERANCE, rtol=0)
    np.testing.assert_allclose(frames, [*map(decoder.decode, ringlet.packets(stream))], atol=ENHANCER_TOLERANCE, rtol=0)
    assert delay == decoder.delay


@pytest.mark.parametrize(("band", "coded_rate"), [("narrow", 8000), ("wide", 16000)])
@pytest.mark.parametrize(("enhance", "top_band"), [(False, True), (True, True), (True, False)])
def test_calls_at_every_card_rate_are_as_in_python(band, coded_rate, enhance, top_band):
    body = """
        Ringlet.use({ weights });
        const [{ packets, rate }] = (await Ringlet.read(file)).streams;
        const decoders = await Promise.all(
          rates.map((outputRate) => Ringlet.createDecoder(rate, { outputRate, ...options })),
        );
        return decoders.map((decoder) => [decoder.delay, packets.map((packet) => decoder.decode(packet))]);
    """
    packets, options = speech_packets(f"redundancy-{band}")[:15], {"enhance": enhance, "topBand": top_band}
    results = in_node(body, tagged_stream(packets, coded_rate), rates=DEVICE_RATES, options=options)
    for rate, (delay, frames) in zip(DEVICE_RATES, results, strict=True):
        decoder = ringlet.Decoder(rate, band=band, enhance=enhance, top_band=top_band)
        assert delay == decoder.delay
        np.testing.assert_allclose(frames, [*map(decoder.decode, packets)], atol=ENHANCER_TOLERANCE * enhance, rtol=0)


@pytest.mark.parametrize("enhance", [False, True])
@pytest.mark.parametrize("rate", [24000, 44100, 48000])
def test_a_file_at_a_card_rate_is_in_line_with_pythons(rate, enhance):
    body = "Ringlet.use({ weights }); return Ringlet.decode(file, options);"
    stream = ringlet.encode(speech_at(48000, 0.5), 48000)
    decoded = in_node(body, stream, options={"outputRate": rate, "enhance": enhance})
    assert (decoded["rate"], len(decoded["samples"])) == (rate, rate // 2)
    start = slice(rate * 2 // 5)  # the enhancer's look-ahead ends in concealment here, and in silence there
    assert snr(ringlet.decode(stream, rate=rate, enhance=enhance)[0][start], decoded["samples"][start]) > 35


@pytest.mark.parametrize(
    ("source_rate", "top_band", "has_top"), [(48000, True, True), (48000, False, False), (16000, True, False)]
)
def test_a_file_gets_a_top_band_if_its_source_could_have_had_one(source_rate, top_band, has_top):
    body = """
        Ringlet.use({ weights });
        return (await Ringlet.decode(file, { enhance: true, outputRate: 48000, topBand })).samples;
    """
    samples = in_node(body, ringlet.encode(speech_at(source_rate, 1), source_rate), topBand=top_band)
    powers = np.abs(np.fft.rfft(samples * np.hanning(48000))) ** 2
    assert (powers[9500:16000].sum() > 1e-6 * powers.sum()) == has_top


@pytest.mark.parametrize("rate", [16000, 48000])
def test_tones_come_back_from_the_enhancer_as_loud_as_they_went_in(rate):
    body = """
        Ringlet.use({ weights });
        const results = [];
        for (const tone of tones) {
          const stream = await Ringlet.encode(Int16Array.from(tone), rate);
          const decoder = await Ringlet.createDecoder(16000, { enhance: true, outputRate: rate });
          const [{ packets }] = (await Ringlet.read(stream)).streams;
          results.push((await Ringlet.decode(stream, { enhance: true, outputRate: rate })).samples);
          results.push(packets.flatMap((packet) => [...decoder.decode(packet)]));
        }
        return results;
    """
    tones = pcm(3277 * np.sin(2 * np.pi * np.outer([440, 2700, 4290, 5624, 6000, 7000], np.arange(rate) / rate)))
    enhanced = np.array(in_node(body, tones=tones.tolist(), rate=rate))
    assert level(enhanced[:, rate // 5 : -rate // 10], axis=1) == pytest.approx(level(tones), abs=2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("decode(file)", "Error: this is not a Ringlet stream"),
        ("decode(new Uint8Array())", "Error: this is not a Ringlet stream"),
        ("decode('talk.rlt')", "TypeError: a file must be an ArrayBuffer or a Uint8Array"),
        ("createDecoder(8000, { enhance: true })", "Error: the enhancer needs its weights: give them to Ringlet.use"),
        ("createDecoder(44100)", "Error: the coded rate must be 8000, 16000 or 48000 Hz"),
        ("createDecoder(8000, { outputRate: '48000' })", 'TypeError: outputRate must be a whole number, not "48000"'),
        (
            "createDecoder(8000, { outputRate: 22050 })",
            "Error: the sample rate must be 8000, 16000, 24000, 32000, 44100 or 48000 Hz",
        ),
        ("createDecoder(8000).then((decoder) => decoder.close() ?? decoder.decode())", "Error: the decoder is closed"),
    ],
)
def test_bad_input_is_rejected_with_its_reason(call, message):
    assert in_node(f"return Ringlet.{call};", b"RIFF....WAVE") == message

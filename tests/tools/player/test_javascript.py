"""The shipped WebAssembly and its JavaScript module, under Node.js."""

import json
import shutil
import subprocess
from importlib.resources import files

import numpy as np
import pytest
from streams import DECODER_VECTORS, ENHANCER_TOLERANCE, WEIGHTS, speech_packets, tagged_stream, vector, wild_packets

import ringlet

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")

SCRIPT = """
import {{ readFileSync }} from "node:fs";
import {{ Ringlet }} from {module};
const file = readFileSync(0);
const result = await (async () => {{ {body} }})().catch(String);
const plain = (_, value) => (ArrayBuffer.isView(value) || value instanceof Map ? [...value] : value);
console.log(JSON.stringify(result, plain));
"""


def in_node(body, file=b""):
    """What the body of a function returns, or the text of its error."""
    script = SCRIPT.format(module=json.dumps((files("ringlet.tools.player") / "ringlet.mjs").as_uri()), body=body)
    return json.loads(subprocess.check_output(["node", "--input-type=module", "--eval", script], input=file))


@pytest.mark.parametrize("rate", [8000, 16000])
def test_random_packets_decode_as_in_python(rate):
    stream = tagged_stream(wild_packets(rate, 600), rate)
    body = "const { samples, rate } = await Ringlet.decode(file); return [samples.constructor.name, rate, samples];"
    assert in_node(body, stream) == ["Int16Array", rate, ringlet.decode(stream)[0].tolist()]


def test_joined_streams_keep_their_own_rates():
    names = {"length-161-narrow": 8000, "length-321-wide": 16000}
    decoded = in_node("return Ringlet.decode(new Uint8Array(file).buffer);", b"".join(map(vector, names)))
    parts = [{"samples": DECODER_VECTORS.read_samples(name).tolist(), "rate": rate} for name, rate in names.items()]
    assert decoded == {
        "samples": parts[0]["samples"] + parts[1]["samples"],
        "rate": 16000,
        "streams": parts,
        "damage": [],
    }


def test_reading_gives_tags_packets_and_damage():
    packets, tags = [b"\1\2", b"", 300 * b"\3"], {"title": "\ufeffé<b>", "__proto__": "x"}
    read = in_node("return Ringlet.read(file);", tagged_stream(packets, **tags) + b"more")
    stream = {"rate": 16000, "length": 960, "tags": [*map(list, tags.items())], "packets": [*map(list, packets)]}
    assert read["streams"] == [{**stream, "missing": []}]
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
    body = f"""
        Ringlet.use({{ weights: readFileSync({json.dumps(str(WEIGHTS))}) }});
        const [{{ packets, rate }}] = (await Ringlet.read(file)).streams;
        const decoder = await Ringlet.createDecoder(rate, {{ enhance: true }});
        const {{ samples }} = await Ringlet.decode(file, {{ enhance: true }});
        return [samples, packets.map((packet) => decoder.decode(packet)), decoder.delay];
    """
    stream, decoder = vector(name), ringlet.Decoder(rate, enhance=True)
    whole, frames, delay = in_node(body, stream)
    np.testing.assert_allclose(whole, ringlet.decode(stream, enhance=True)[0], atol=ENHANCER_TOLERANCE, rtol=0)
    np.testing.assert_allclose(frames, [*map(decoder.decode, ringlet.packets(stream))], atol=ENHANCER_TOLERANCE, rtol=0)
    assert delay == decoder.delay


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("decode(file)", "Error: this is not a Ringlet stream"),
        ("decode(new Uint8Array())", "Error: this is not a Ringlet stream"),
        ("decode('talk.rlt')", "TypeError: a file must be an ArrayBuffer or a Uint8Array"),
        ("createDecoder(8000, { enhance: true })", "Error: the enhancer needs its weights: give them to Ringlet.use"),
        ("createDecoder(44100)", "Error: the coded rate must be 8000 or 16000 Hz"),
    ],
)
def test_bad_input_is_rejected_with_its_reason(call, message):
    assert in_node(f"return Ringlet.{call};", b"RIFF....WAVE") == message

"""The JavaScript module in Chromium and Firefox: many decoders at once, and in an AudioWorklet."""

import json
from base64 import b64encode

import numpy as np
import pytest
from node import PLAYER
from pages import write_player
from speech import frames_of, play
from streams import ENHANCER_TOLERANCE, speech_at, speech_packets, tagged_stream

import ringlet

PACKETS = speech_packets()[10:13]

PROCESSOR = """
async function work({ wasm, samples }) {
  const refusal = await Ringlet.createDecoder(16000).catch(String);
  Ringlet.use({ wasm });
  const file = await Ringlet.encode(samples, sampleRate, { tags: { title: "é" } });
  const title = (await Ringlet.read(file)).streams[0].tags.get("title");
  const encoder = await Ringlet.createEncoder(sampleRate);
  const decoder = await Ringlet.createDecoder(16000, { outputRate: sampleRate });
  return { encoder, decoder, report: { refusal, title } };
}
registerProcessor("call", class extends AudioWorkletProcessor {
  waiting = [];
  constructor({ processorOptions }) {
    super();
    this.unsent = [...processorOptions.samples];
    work(processorOptions)
      .then((made) => Object.assign(this, made).report, String)
      .then((report) => this.port.postMessage(report));
  }
  process(inputs, [[output]]) {
    if (this.waiting.length < output.length && this.unsent.length > 0) {
      this.waiting.push(...this.decoder.decode(this.encoder.encode(Int16Array.from(this.unsent.splice(0, 960)))));
    }
    output.set(this.waiting.splice(0, output.length).map((sample) => sample / 32768));
    return true;
  }
});
"""


@pytest.fixture
def page(tab, tmp_path):
    """The player's, in which `Ringlet` is a global and has its weights."""
    tab.goto(write_player(tmp_path, tagged_stream(PACKETS)))
    return tab


@pytest.mark.parametrize("enhance", [False, True])
def test_500_decoders_live_at_once(page, enhance):
    script = f"""(async () => {{
        const decoders = [], packets = {[*map(list, PACKETS)]}.map((packet) => Uint8Array.from(packet));
        while (decoders.length < 500) decoders.push(await Ringlet.createDecoder(16000, {{ enhance: {enhance:d} }}));
        const turns = packets.map((packet) => decoders.map((decoder) => decoder.decode(packet).join()));
        return turns.map((frames) => [...new Set(frames)].map((frame) => frame.split(",").map(Number)));
    }})()"""
    decoder = ringlet.Decoder(16000, enhance=enhance)
    expected = [[decoder.decode(packet)] for packet in PACKETS]
    np.testing.assert_allclose(page.evaluate(script), expected, atol=ENHANCER_TOLERANCE * enhance, rtol=0)


def test_it_encodes_as_python_does(page):
    samples = speech_at(16000, 0.4)
    stream = page.evaluate(f"Ringlet.encode(Int16Array.from({samples.tolist()}), 16000).then((file) => [...file])")
    assert bytes(stream) == ringlet.encode(samples, 16000)


def test_a_call_runs_in_an_audio_worklet(tab, tmp_path):
    (tmp_path / "page.html").write_text('<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">')
    tab.goto(tmp_path / "page.html")
    samples = speech_at(48000, 0.2)
    module = (PLAYER / "ringlet.mjs").read_text("utf-8") + PROCESSOR
    wasm = b64encode((PLAYER / "ringlet.wasm").read_bytes()).decode()
    script = f"""(async () => {{
        const context = new OfflineAudioContext(1, {len(samples)}, 48000);
        await context.audioWorklet.addModule("data:text/javascript," + encodeURIComponent({json.dumps(module)}));
        const wasm = Uint8Array.from(atob("{wasm}"), (letter) => letter.charCodeAt(0));
        const samples = Int16Array.from({samples.tolist()});
        const node = new AudioWorkletNode(context, "call", {{ processorOptions: {{ wasm, samples }} }});
        const report = await new Promise((resolve) => (node.port.onmessage = ({{ data }}) => resolve(data)));
        node.connect(context.destination);
        return [report, [...(await context.startRendering()).getChannelData(0)]];
    }})()"""
    report, heard = tab.evaluate(script)
    assert report == {
        "refusal": "Error: ringlet.wasm cannot be fetched from here: give it to Ringlet.use",
        "title": "é",
    }
    packets = [*map(ringlet.Encoder(48000).encode, frames_of(samples, 48000))]
    np.testing.assert_array_equal(32768 * np.array(heard), play(packets, 48000))

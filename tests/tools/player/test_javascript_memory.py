"""Encoders and decoders share an instance of the WebAssembly, and give its memory back."""

import pytest
from node import in_node
from streams import speech_packets, tagged_stream

import ringlet

WATCH = """
    const memories = [], instantiate = WebAssembly.instantiate;
    WebAssembly.instantiate = async (...given) => {
      const instance = await instantiate(...given);
      memories.push(new WeakRef(instance.exports.memory));
      return instance;
    };
    const megabytes = () => memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0) / 1e6, 0);
    const collect = async () => {
      for (let turn = 0; turn < 5; turn++) await new Promise((resolve) => setTimeout(resolve)).then(() => gc());
    };
    const many = (count, make) => Promise.all(Array.from({ length: count }, make));
    Ringlet.use({ weights });
"""
STREAM = tagged_stream(speech_packets()[10:13])


@pytest.mark.parametrize(
    "work",
    [
        "(await many(50, () => Ringlet.createDecoder(16000))).forEach((decoder) => decoder.close())",
        "(await many(20, () => Ringlet.createEncoder(48000))).forEach((encoder) => encoder.close())",
        "await many(50, () => Ringlet.createDecoder(16000)).then(() => {}).then(collect)",
        "await many(20, () => Ringlet.createEncoder(16000)).then(() => {}).then(collect)",
        "await Ringlet.decode(file, { enhance: true })",
        "await Ringlet.encode(new Int16Array(99), 16000, { tags: { title: 'x'.repeat(19000) } })",
        "await Ringlet.read(new Uint8Array(1e6)).catch(String)",
        "await Ringlet.encode(new Int16Array(99), 16000, { kbps: 1 }).catch(String)",
    ],
)
def test_work_that_is_repeated_takes_no_more_memory(work):
    body = f"""
        const work = async () => {{ {work} }};
        await work();
        const first = megabytes();
        for (let turn = 0; turn < 8; turn++) await work();
        return [memories.length, megabytes() - first];
    """
    assert in_node(WATCH + body, STREAM) == [1, 0]


def test_small_blocks_that_were_freed_join_to_hold_a_large_one():
    body = """
        const decoders = await many(200, () => Ringlet.createDecoder(16000)), before = megabytes();
        for (const parity of [0, 1]) decoders.forEach((decoder, index) => index % 2 === parity && decoder.close());
        await Ringlet.read(new Uint8Array(before / 2 * 1e6)).catch(String);
        return megabytes() - before;
    """
    assert in_node(WATCH + body) == 0


def test_enhancing_decoders_share_a_model():
    body = """
        const make = () => Ringlet.createDecoder(16000, { enhance: true });
        const first = await make(), before = megabytes(), others = await many(40, make);
        return (megabytes() - before) / others.length;
    """
    assert in_node(WATCH + body) < 0.5  # the weights alone are 1.1 MB


def test_a_decoder_is_unharmed_by_whatever_comes_and_goes_beside_it():
    body = """
        const [{ packets }] = (await Ringlet.read(file)).streams;
        const [undisturbed, disturbed] = await many(2, () => Ringlet.createDecoder(16000, { enhance: true }));
        const expected = packets.map((packet) => undisturbed.decode(packet)), frames = [];
        undisturbed.close();
        undisturbed.close();
        for (const packet of packets) {
          Ringlet.use({ weights: weights.slice() });
          await collect();
          await Ringlet.decode(await Ringlet.encode(expected[0], 16000), { enhance: true });
          await Ringlet.read(new Uint8Array(5e6).fill(99)).catch(String);
          frames.push(disturbed.decode(packet));
        }
        return [frames, expected];
    """
    frames, expected = in_node(WATCH + body, STREAM)
    assert frames == expected and any(frames[-1])


def test_the_memory_that_a_huge_file_took_is_given_back():
    body = """
        await Ringlet.read(new Uint8Array(70e6)).catch(String);
        const { samples } = await Ringlet.decode(file);
        await collect();
        return [samples, megabytes()];
    """
    samples, megabytes = in_node(WATCH + body, STREAM)
    assert samples == ringlet.decode(STREAM)[0].tolist()
    assert megabytes < 10

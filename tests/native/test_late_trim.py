"""A trim from late in a file has the whole file's samples in every decoder, so each heeds the header's first frame."""

import numpy as np
import pytest
from c_library import FOR_FILES
from node import PLAYER, in_node
from streams import ENHANCER_TOLERANCE, speech_at

import ringlet
from ringlet.tools.plain_decoder.__main__ import decode_stream
from ringlet.tools.plain_decoder.container import read_streams

START, SECONDS = 1203.41, 0.5
SEEK_TOLERANCE = 2


@pytest.fixture(scope="module")
def whole():
    """Twenty minutes in which nothing is sent, and then speech."""
    packets = ringlet.packets(ringlet.encode(speech_at(16000, 4), 16000, 12, packet_ms=40, effort=1))
    return ringlet.from_packets([None] * 30_000 + packets, 16000, version=2)


@pytest.fixture(scope="module")
def trim(whole):
    return ringlet.cut(whole, start=START, seconds=SECONDS)


@pytest.fixture(scope="module")
def expected(trim):
    return ringlet.decode(trim, enhance=False)[0]


def test_python_gives_the_whole_files_samples_which_the_packets_alone_do_not(whole, trim, expected):
    original, _ = ringlet.decode(whole, start=START, seconds=SECONDS, enhance=False)
    np.testing.assert_allclose(expected, original, atol=SEEK_TOLERANCE, rtol=0)
    renumbered, _ = ringlet.decode(ringlet.from_packets(ringlet.packets(trim), 16000, version=2), enhance=False)
    assert np.abs(renumbered[32800:40800].astype(int) - original).max() > 100


def test_the_plain_decoder(trim, expected):
    (stream,) = read_streams(trim, pytest.fail)
    assert (stream.first_frame, stream.skip) == (60068, 32800)  # 1201.36 s are dropped, and 2.05 s are skipped
    assert decode_stream(stream) == expected.astype("<i2").tobytes()


def test_c(library, trim, expected):
    np.testing.assert_array_equal(library.play(trim)[0], expected)
    enhanced, _ = library.play(trim, library.model(FOR_FILES))
    np.testing.assert_allclose(enhanced, ringlet.decode(trim, enhance=True)[0], atol=ENHANCER_TOLERANCE, rtol=0)


def test_javascript_decodes_it_and_keeps_the_field_in_a_cut(trim, expected):
    body = "return [(await Ringlet.decode(file)).samples, await Ringlet.cut(file, { maxBytes: 4096 })];"
    samples, uncut = in_node(body, trim)
    np.testing.assert_array_equal(samples, expected)
    assert bytes(uncut) == trim


def test_the_players_engine_from_the_start_and_after_a_seek(trim, expected):
    body = """
        const part = (name) => import(`${player}/engine/${name}.mjs`);
        const [{ Channel }, { Recording }] = [await part("channel"), await part("recording")];
        const { Renderer } = await part("renderer");
        const recording = new Recording((await Ringlet.read(file)).streams);
        const renderer = new Renderer(await Ringlet.createDecoder(16000), new Channel(recording));
        return frames.map((frame) => renderer.render(frame)[0].map((sample) => 32768 * sample));
    """
    frames = [0, 1, 2, 20, 21, 10]
    assert np.abs(expected.reshape(-1, 320)[frames]).max(axis=1).min() > 100, "none of them is silent"
    rendered = in_node(body, trim, player=PLAYER.as_uri(), frames=frames)
    np.testing.assert_allclose(rendered, expected.reshape(-1, 320)[frames], atol=SEEK_TOLERANCE, rtol=0)

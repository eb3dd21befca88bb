"""The enhancer's training, and that the shipped inference is the model that was trained."""

import subprocess
import sys

import numpy as np
import pytest
from checkout import SAMPLES
from speech import both_bands, file_packets, snr, speech

torch = pytest.importorskip("torch", reason="needs the train extra")

from ringlet.decoder.core import CoreDecoder  # noqa: E402
from ringlet.enhancer import layout, weights  # noqa: E402
from ringlet.enhancer.analysis import FUTURE_FRAMES, PAST_FRAMES  # noqa: E402
from ringlet.enhancer.core import EnhancingDecoder  # noqa: E402
from ringlet.enhancer.side_info import SideInfo  # noqa: E402
from ringlet.format.band import load_band  # noqa: E402
from ringlet.tools.training.enhancer.batches import analyse_stretch, as_inputs  # noqa: E402
from ringlet.tools.training.enhancer.examples import describe_packets  # noqa: E402
from ringlet.tools.training.enhancer.export import read_layers, read_model  # noqa: E402
from ringlet.tools.training.enhancer.matrices import analysis_matrix, sine_window, sinusoids  # noqa: E402


def lossy_packets(rate):
    packets = file_packets(speech(rate)[: 2 * rate], rate, 9)
    return [b"" if index in (40, 61, 62) else packet for index, packet in enumerate(packets)]


def by_the_model(packets, rate, live):
    """Spectra and top powers, from the first frame on. A file's enhancer first analyses two frames of silence."""
    early = 0 if live else FUTURE_FRAMES
    frames = SideInfo.new_array(PAST_FRAMES + early + len(packets) + FUTURE_FRAMES)
    frames[PAST_FRAMES + early : -FUTURE_FRAMES] = describe_packets(packets, rate)
    with torch.no_grad():
        results = read_model(weights.PATH)(as_inputs([analyse_stretch(frames, rate, live)]), 0 if live else 1)
    return [each[0, 4 * early :].numpy() for each in results]


@both_bands
@pytest.mark.parametrize("live", [False, True])
def test_the_shipped_inference_is_the_training_model(rate, live):
    packets, hop = lossy_packets(rate), rate // 200
    windows = by_the_model(packets, rate, live)[0] @ sinusoids(2 * hop) * sine_window(2 * hop)
    expected = (windows[:-1, hop:] + windows[1:, :hop]).ravel()
    decoder = EnhancingDecoder(rate, live)
    made = np.concatenate([decoder.decode(packet) for packet in packets])[decoder.delay :]
    assert np.abs(made - expected[: len(made)]).max() <= 1
    assert snr(np.concatenate(list(CoreDecoder(load_band(rate)).decode_all(packets)))[: len(made)], made) < 30


def test_the_shipped_top_band_has_the_models_levels():
    packets = lossy_packets(16000)
    expected = by_the_model(packets, 16000, live=True)[1][:-1]
    decoder = EnhancingDecoder(16000, True, 48000)
    made = np.concatenate([decoder.decode(packet) for packet in packets])
    spectra = np.lib.stride_tricks.sliding_window_view(made, 320)[::160] @ analysis_matrix(320, 160)
    powers = np.square(spectra).reshape(-1, 2, 160).sum(1)[:, layout.TOP_START :].reshape(len(spectra), 7, -1).mean(2)
    errors_db = 10 * np.log10((powers + 1e-9) / (expected + 1e-9))[:, 1:][expected[:, 1:] > 1]
    assert len(errors_db) > 100
    assert np.median(np.abs(errors_db)) < 1.5


def test_training_that_is_stopped_and_resumed_gives_the_same_weights(tmp_path):
    def train(name, steps):
        options = ["--hours", "0.003", "--steps", str(steps), "--no-compile"]
        command = [sys.executable, "-m", "ringlet.tools.training.enhancer", tmp_path / name, SAMPLES, *options]
        report = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        assert report.startswith(f"step {steps} of {steps}: loss ")
        return read_layers(tmp_path / name / "weights.f16")["file.exit"]

    # The rate of learning is still rising over these steps, so it does not depend on their number.
    stopped, resumed, unbroken = train("twice", 2), train("twice", 4), train("once", 4)
    assert not np.array_equal(stopped, resumed)
    assert np.array_equal(resumed, unbroken)

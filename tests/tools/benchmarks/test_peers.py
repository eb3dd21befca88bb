import ctypes
from types import SimpleNamespace

import numpy as np
import pytest
from checkout import SAMPLES
from scipy.signal import spectrogram

from ringlet.tools.benchmarks import libraries
from ringlet.tools.benchmarks.bench import Bench, Result, best_of, interpolate
from ringlet.tools.benchmarks.clips import load_clips
from ringlet.tools.benchmarks.contenders import RingletCut, RingletEnhanced, RingletFile, RingletLive, lose_packets
from ringlet.tools.benchmarks.measures import align
from ringlet.tools.benchmarks.peers import PEERS, Opus, OpusAudio, OpusAudioFec, OpusFec
from ringlet.tools.benchmarks.scoring import Scorer

needs_opus = pytest.mark.skipif(not Opus.is_installed(), reason="needs libopus")


def clips_at(rate):
    return load_clips(SAMPLES, rate, pattern="speech-man.wav")


def spectral_likeness(original, decoded, rate):
    """The correlation of two coarse spectrograms, which a vocoder keeps as well as a waveform codec."""
    pictures = [spectrogram(x, nperseg=rate // 125)[2] ** 0.15 for x in (original, align(original, decoded, rate))]
    return np.corrcoef(pictures[0].ravel(), pictures[1].ravel())[0, 1]


@pytest.mark.parametrize(
    ("name", "rate"), [(name, rate) for name, peer in PEERS.items() for rate in peer.settings if rate <= 16000]
)
def test_each_peer_returns_the_speech_at_its_nominal_rates(name, rate):
    peer = PEERS[name]
    if not peer.is_installed():
        pytest.skip(f"{name} is not installed")
    [clip] = clips_at(rate)
    for kbps in (peer.settings[rate][0], peer.settings[rate][-1]):
        codec = peer(rate, kbps)
        stream = codec.encode(clip.samples)
        assert spectral_likeness(clip.samples / 32768, codec.decode(stream), rate) > 0.7
        # Opus varies its rate; the others only round up to whole bytes and frames.
        tolerance = 0.3 if issubclass(peer, Opus) else 0.06
        assert codec.payload_bytes(stream) / clip.seconds / 125 == pytest.approx(kbps, rel=tolerance)
        assert 0 <= sum(map(len, stream)) - codec.payload_bytes(stream) < 2 * len(stream)


@needs_opus
@pytest.mark.parametrize("kind", [OpusFec, OpusAudioFec])
def test_opus_fec_is_sent_and_really_decoded(kind):
    [clip] = clips_at(16000)
    codec, ignoring_fec = kind(16000, 32, expected_loss=0.1), Opus(16000, 32)
    stream = codec.encode(clip.samples)
    assert sum(map(Opus.carries_fec, stream)) > len(stream) / 2
    assert not any(map(Opus.carries_fec, ignoring_fec.encode(clip.samples)))
    whole, received = codec.decode(stream).astype(float), lose_packets(stream, 0.1)
    repaired, concealed = (np.sum((decoder.decode(received) - whole) ** 2) for decoder in (codec, ignoring_fec))
    assert repaired < concealed / 2


@needs_opus
def test_opus_is_run_on_either_side_of_a_measured_rate():
    bench = Bench(clips_at(8000), Scorer(()))
    below, above = bench.trials_around(Opus(8000), 11.5)
    assert below.result.kbps < 11.5 <= above.result.kbps
    assert above.codec.mode == below.codec.mode + 1
    [lowest] = bench.trials_around(Opus(8000), 2)
    assert lowest.codec.kbps == 6
    assert bench.at_measured_rate(Opus(8000), 2).kbps == lowest.result.kbps


@needs_opus
@pytest.mark.parametrize(
    ("rival", "configuration"), [(RingletFile, 11), (RingletEnhanced, 11), (RingletCut, 11), (RingletLive, 9)]
)
@pytest.mark.parametrize("kind", [Opus, OpusAudio])
def test_opus_codes_speech_in_60_ms_frames_against_files_and_20_against_calls(kind, rival, configuration):
    """In RFC 6716's table 2, wideband speech has configuration 9 at 20 ms and 11 at 60. Music has 20 to 23."""
    [clip] = clips_at(16000)
    stream = kind(16000, 32).against(rival(16000)).encode(clip.samples)
    assert {packet[0] for packet in stream} == {configuration << 3}


def test_interpolation_is_over_log_rate_and_never_extrapolates():
    results = [Result(8, {"pesq": 3}, 100, 1000), Result(32, {"pesq": 4}, 50, 500)]
    middle = interpolate(results, 16)
    assert (middle.kbps, middle.scores["pesq"], middle.encode_speed) == pytest.approx((16, 3.5, 75))
    assert interpolate(results, 4) == results[0]
    assert interpolate(results, 64) == results[1]


def test_the_best_is_taken_in_each_measure_apart():
    voip, audio = Result(8, {"pesq": 4, "visqol": 3}, 100, 1000), Result(9, {"pesq": 3.5, "visqol": 4.5}, 50, 500)
    assert best_of([voip, audio]) == Result(9, {"pesq": 4, "visqol": 4.5}, 100, 1000)


@needs_opus
def test_only_the_voip_application_removes_a_hum():
    [clip] = clips_at(16000)
    hum = np.sin(2 * np.pi * 25 * np.arange(len(clip.samples)) / 16000)
    humming = (clip.samples + 1000 * hum).astype(np.int16)

    def hum_left(codec):
        decoded = codec.decode(codec.encode(humming))[:32000]
        return np.abs(np.fft.rfft(decoded)[50]) / 16000 / 1000

    assert hum_left(OpusAudio(16000, 24)) == pytest.approx(1, abs=0.15)
    assert hum_left(Opus(16000, 24)) < 0.3


@pytest.mark.parametrize(
    ("system", "wheel", "chosen"),
    [
        ("1.3.1", "1.6.1", "1.6.1"),
        ("1.10-fixed", "1.6.1", "1.10-fixed"),
        ("unknown", "1.5", "1.5"),
        (None, "1.5", "1.5"),
        ("1.3.1", None, "1.3.1"),
        ("1.3.1", "broken", "1.3.1"),
    ],
)
def test_the_newer_libopus_is_used(monkeypatch, system, wheel, chosen):
    def load(version):
        if version == "broken":
            raise OSError("invalid ELF header")
        return SimpleNamespace(opus_get_version_string=lambda: f"libopus {version}".encode())

    monkeypatch.setattr(ctypes, "CDLL", load)
    monkeypatch.setattr(libraries, "find_library", lambda _: system)
    monkeypatch.setattr(libraries, "_opus_of_av", lambda: wheel)
    assert libraries.opus_version(libraries.library.__wrapped__("opus")) == f"libopus {chosen}"


def test_the_av_wheel_is_enough_for_opus(monkeypatch):
    monkeypatch.setattr(libraries, "find_library", lambda _: None)
    assert libraries.opus_version(libraries.library.__wrapped__("opus")).startswith("libopus 1.")


def test_every_codec_loses_the_same_packets():
    first, second = ([packet is None for packet in lose_packets([data] * 5000, 0.1)] for data in (b"a", b"bb"))
    assert first == second
    assert np.mean(first) == pytest.approx(0.1, abs=0.015)

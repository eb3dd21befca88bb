import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ringlet import RingletError
from ringlet.pitch import METHODS, track
from ringlet.pitch.causal import PAST_SECONDS, latest_f0
from ringlet.pitch.path import Costs, best_path
from ringlet.pitch.tracking import track_blocks
from ringlet.pitch.yin import differences, first_dip, normalise

SPEECH_METHODS = [method for method in METHODS if method != "ndft"]
CORRELATING_METHODS = ["viterbi", "autocorrelation", "yin"]


def voice(f0, rate=16000, seconds=0.5, first=1, tilt=1):
    """Harmonics of `f0`, a number or one value per sample, up to 3.5 kHz."""
    phase = 2 * np.pi * np.cumsum(f0 * np.ones(np.shape(f0) or round(seconds * rate))) / rate
    tone = sum(np.cos(number * phase) / number**tilt for number in range(first, int(3500 / np.max(f0)) + 1))
    return 0.5 * tone / np.abs(tone).max()


def noise(length):
    return np.random.default_rng(0).normal(size=length)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", [8000, 11025, 44100, 96000])
def test_a_steady_voice_at_any_rate(method, rate):
    times, f0 = track(voice(187, rate), rate, method=method)
    assert times == pytest.approx(np.linspace(0, 0.5, len(times), endpoint=False))
    assert f0[5:-5] == pytest.approx(187, rel=0.01)


@pytest.mark.parametrize("method", CORRELATING_METHODS)
@given(st.floats(52, 980))
def test_the_whole_range_to_a_fraction_of_a_sample(method, hz):
    assert track(voice(hz, seconds=0.2), 16000, method=method)[1][5:-5] == pytest.approx(hz, rel=0.005)


@pytest.mark.parametrize("method", CORRELATING_METHODS)
def test_a_missing_fundamental(method):
    assert track(voice(110, first=3), 16000, method=method)[1][5:-5] == pytest.approx(110, rel=0.005)


@pytest.mark.parametrize("method", SPEECH_METHODS)
def test_a_bare_pulse_train(method):
    assert track(voice(125, tilt=0), 16000, method=method)[1][5:-5] == pytest.approx(125, rel=0.01)


@pytest.mark.parametrize("method", SPEECH_METHODS)
def test_a_glide_is_followed_without_delay(method):
    contour = np.geomspace(80, 240, 16000)
    times, f0 = track(voice(contour), 16000, method=method)
    errors = (f0 / np.interp(times, np.arange(16000) / 16000, contour) - 1)[5:-5]
    assert np.abs(errors).max() < 0.03
    assert abs(errors.mean()) < 0.002  # 2 ms of this glide


@pytest.mark.parametrize("method", CORRELATING_METHODS)
def test_a_leap_of_an_octave_is_not_smoothed_away(method):
    f0 = track(voice(np.repeat([150.0, 300, 150], [16000, 3200, 16000])), 16000, method=method)[1]
    assert f0[[100, 210, 220, 230, 340]] == pytest.approx([150, 300, 300, 300, 150], rel=0.005)


@pytest.mark.parametrize("method", SPEECH_METHODS)
def test_voicing_starts_and_stops_with_the_voice(method):
    signal = np.concatenate([0.03 * noise(8000), voice(140), np.zeros(8000)])
    times, f0 = track(signal, 16000, method=method)
    assert times[f0 > 0][[0, -1]] == pytest.approx([0.5, 1.0], abs=0.021)
    assert f0[105:195].all()


def test_the_default_holds_a_voice_as_loud_as_the_noise():
    signal = np.pad(voice(np.geomspace(110, 150, 8000)), 8000)
    f0 = track(signal + noise(24000) * signal[8000:16000].std(), 16000)[1]
    assert f0[105:195] == pytest.approx(np.geomspace(110, 150, 100)[5:95], rel=0.03)
    assert not f0[:95].any() and not f0[205:].any()


@pytest.mark.parametrize("method", SPEECH_METHODS)
def test_level_and_offset_do_not_matter(method):
    signal = np.pad(voice(140), 4000) + 0.003 * noise(16000)
    assert track(signal / 100 + 0.01, 16000, method=method)[1][20:-20] == pytest.approx(
        track(signal, 16000, method=method)[1][20:-20], rel=0.001
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("length", [0, 1, 2, 7, 100, 700, 16000])
def test_silence_of_any_length_is_unvoiced(method, length):
    times, f0 = track(np.zeros(length, np.int16), 44100, method=method)
    assert len(times) == len(f0) and bool(len(f0)) == bool(length)
    assert not f0.any()


@pytest.mark.parametrize("method", METHODS)
@given(st.lists(st.integers(-32768, 32767), max_size=500))
def test_any_short_input_gives_a_pitch_in_range_or_none(method, samples):
    f0 = track(np.array(samples, np.int16), 8000, method=method)[1]
    assert ((f0 == 0) | ((f0 > 45) & (f0 < 1100))).all()


@pytest.mark.parametrize("method", SPEECH_METHODS)
def test_white_noise_and_a_constant_are_unvoiced(method):
    assert np.mean(track(0.1 * noise(48000), 16000, method=method)[1] > 0) < 0.05
    assert not track(np.full(8000, 0.4), 16000, method=method)[1].any()


@pytest.mark.parametrize("name", ["crepe", "", None, "frames"])
def test_an_unknown_name_lists_the_known_ones(name):
    with pytest.raises(RingletError, match="viterbi, autocorrelation, yin, wavelet, ndft"):
        track(np.zeros(0), 8000, method=name)


def test_a_long_recording_has_no_seams_wherever_its_blocks_fall():
    contour = 150 + 40 * np.sin(np.arange(35 * 8000) / 3000)
    signal = voice(contour, 8000)
    times, f0 = track(signal, 8000)
    assert times == pytest.approx(np.arange(7000) / 200)
    assert f0[5:-5] == pytest.approx(contour[::40][5:-5], rel=0.005)
    assert np.array_equal(np.hstack(list(track_blocks(np.array_split(signal, 97), 8000, "viterbi"))), [times, f0])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", [8000, 16000])
def test_the_encoder_gets_the_pitch_of_the_latest_samples(method, rate):
    half = round(PAST_SECONDS * rate / 2)
    assert latest_f0(voice(np.repeat([130.0, 200], half), rate), rate, method) == pytest.approx(200, rel=0.02)
    assert latest_f0(np.pad(voice(np.full(half, 130.0), rate), (0, half)), rate, method) == 0


def test_naming_the_methods_imports_no_numerics():
    code = "import sys, ringlet.pitch; ringlet.pitch.METHODS; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_normalised_difference_at_the_period_is_the_share_of_noise():
    tone = np.sqrt(2 * 0.9) * np.sin(2 * np.pi * np.arange(4000) / 50)
    difference, normalised = np.empty((2, 162))
    differences(tone + np.sqrt(0.1) * noise(4000), difference)
    normalise(difference, normalised)
    assert normalised[50] == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize(
    ("dips", "period"),
    [
        ({40: 0.09, 80: 0.01}, 40),
        ({40: 0.11, 80: 0.05}, 80),
        ({40: 0.28, 80: 0.2}, 40),
        ({40: 0.32, 80: 0.2}, 80),
    ],
)
def test_yin_takes_the_first_dip_that_is_deep_enough(dips, period):
    normalised = np.ones(162)
    normalised[list(dips)] = list(dips.values())
    assert first_dip(normalised) == pytest.approx((period, dips[period]))


@pytest.mark.parametrize(
    ("middle", "expected"),
    [((1, 4), 100), ((1, 6), 200), ((-1, -9), 100), ((-3, -9), 0)],
)
def test_the_path_leaves_its_course_only_when_that_pays_for_going_and_returning(middle, expected):
    scores = np.array([(9, 0), middle, (9, 0)], float)
    path = best_path(np.tile([100.0, 200], (3, 1)), scores, Costs(switch=1.0, per_octave=2.0, largest_leap=9.0))
    assert path.tolist() == [100, expected, 100]

from itertools import islice, repeat

import numpy as np
import pytest
import soundfile
from command_line import names_in, run, write_vowel
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import butter, correlate, sosfilt

from ringlet import RingletError
from ringlet.models import modify
from ringlet.models.modification.modifier import modify_blocks
from ringlet.tools.audio.limiter import limit
from ringlet.tools.benchmarks.modification import psola

RATE = 16000
CHANGES = [(0.25, 0), (4, 0), (1, 12), (1, -12), (1.5, 3), (0.7, -5)]


def vocal_tract(frequencies):
    """The response of three formants."""
    s = 1j * np.asarray(frequencies)
    return np.prod([f**2 / (s**2 + width * s + f**2) for f, width in ((700, 160), (1500, 200), (2600, 250))], axis=0)


def vowel(f0, seconds=0.6, rate=RATE):
    """The vocal tract, struck `f0` times a second."""
    frequencies = f0 * np.arange(1, 3800 // f0)
    turns = np.exp(2j * np.pi * np.outer(np.arange(round(seconds * rate)) / rate, frequencies))
    return 0.01 * (turns @ vocal_tract(frequencies)).real


def noise(seconds, level):
    return np.random.default_rng(0).normal(0, level, round(seconds * RATE))


def middle(samples):
    return samples[len(samples) // 4 : -len(samples) // 4]


def likeness(piece, whole):
    """The best normalised correlation of `piece` with any part of `whole`."""
    energies = correlate(whole**2, np.ones(len(piece)), "valid")
    return (correlate(whole, piece, "valid") / np.sqrt(energies * (piece @ piece))).max()


def strongest_frequency(samples, rate, low, high):
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), 20 * rate))
    return (round(20 * low) + spectrum[round(20 * low) : round(20 * high)].argmax()) / 20


def buzz(samples):
    """The largest autocorrelation at any lag of 2 to 25 ms."""
    lags = correlate(samples, samples)[len(samples) - 1 :]
    return np.abs(lags[32:400]).max() / lags[0]


@given(
    st.integers(0, 3000),
    st.sampled_from([1000, 8000, 22050, 48000]),
    st.floats(0.25, 4),
    st.floats(-12, 12),
    st.sampled_from([0, 1e-12, 1]),
)
def test_the_length_is_exact(length, rate, time, semitones, level):
    signal = level * np.sin(2 * np.pi * 200 * np.arange(length) / rate)
    changed = modify(signal, rate, time=time, semitones=semitones)
    assert len(changed) == round(length * time)
    assert np.abs(changed).max(initial=0) <= 4 * level


def test_no_change_gives_the_input():
    assert np.array_equal(modify(np.array([16384, -8192], np.int16), RATE), [0.5, -0.25])


@pytest.mark.parametrize("rate", [8000, 44100])
@pytest.mark.parametrize(("time", "semitones"), CHANGES)
def test_pitch_and_loudness_are_true(rate, time, semitones):
    original, wanted = vowel(150, 1, rate), 150 * 2 ** (semitones / 12)
    changed = middle(modify(original, rate, time=time, semitones=semitones))
    assert abs(1200 * np.log2(strongest_frequency(changed, rate, 0.6 * wanted, 1.4 * wanted) / wanted)) < 3
    assert changed.std() == pytest.approx(original.std(), rel=0.05)


@pytest.mark.parametrize(("time", "semitones"), CHANGES)
def test_the_waveform_is_that_of_the_same_vocal_tract_at_the_new_pitch(time, semitones):
    changed = modify(vowel(110), RATE, time=time, semitones=semitones)
    assert likeness(middle(changed)[:800], vowel(110 * 2 ** (semitones / 12))) > 0.97


@pytest.mark.parametrize("semitones", [-7, 4, 12])
def test_the_harmonics_lie_on_the_old_formants(semitones):
    changed = middle(modify(vowel(110), RATE, semitones=semitones))
    frequencies = np.arange(1, 3200 // (f0 := 110 * 2 ** (semitones / 12))) * f0
    probes = np.exp(2j * np.pi * np.outer(frequencies, np.arange(len(changed))) / RATE)
    errors = 20 * np.log10(np.abs(probes @ (changed * np.hanning(len(changed))) / vocal_tract(frequencies)))
    assert np.ptp(errors) < 1.5


@pytest.mark.parametrize("semitones", [-5, 12])
def test_a_tone_without_overtones_moves_too(semitones):
    changed = middle(modify(0.3 * np.sin(2 * np.pi * 440 * np.arange(8000) / RATE), RATE, semitones=semitones))
    assert likeness(changed, np.sin(2 * np.pi * 440 * 2 ** (semitones / 12) * np.arange(8000) / RATE)) > 0.98


def test_a_change_of_pitch_leaves_unvoiced_sound_alone():
    hiss = noise(0.5, 0.05)
    changed = modify(np.concatenate([vowel(120, 0.3), hiss]), RATE, semitones=5)
    assert np.array_equal(changed[-7000:], hiss[-7000:])


@pytest.mark.parametrize("time", [0.25, 0.5, 1.5, 4])
def test_a_burst_keeps_its_place_energy_and_length(time):
    signal = noise(1, 0.001)
    burst = noise(0.0125, 0.3) * np.exp(-np.arange(200) / 30)
    signal[8003:8203] += burst
    energy = np.cumsum(modify(signal, RATE, time=time) ** 2 - 0.001**2)
    start, end = np.searchsorted(energy, energy[-1] * np.array([0.05, 0.95])) / RATE
    assert energy[-1] == pytest.approx(burst @ burst, rel=0.2)
    assert start == pytest.approx(0.5 * time, abs=0.004)
    assert end - start < 0.005


@pytest.mark.parametrize("time", [1.5, 4])
def test_stretched_noise_keeps_its_level_and_does_not_buzz(time):
    changed = modify(noise(1, 0.05), RATE, time=time)
    assert changed.std() == pytest.approx(0.05, rel=0.06)
    assert buzz(changed) < 0.05


@pytest.mark.parametrize(("time", "semitones"), [(3, 0), (1, 12)])
def test_the_hiss_of_a_voiced_fricative_does_not_buzz(time, semitones):
    high_pass = butter(12, 4500, "high", fs=RATE, output="sos")
    hiss = sosfilt(high_pass, noise(1, 0.01))
    changed = sosfilt(high_pass, modify(vowel(125, 1) + hiss, RATE, time=time, semitones=semitones))
    assert middle(changed).std() == pytest.approx(hiss.std(), rel=0.15)
    assert buzz(middle(changed)) < 0.15


@pytest.mark.parametrize(("time", "semitones"), [(1, 5), (1.37, -3), (0.3, 0)])
def test_a_long_note_has_no_seam_whatever_the_blocks(time, semitones):
    note = vowel(173, 9, 8000)
    pieces = list(modify_blocks(np.array_split(note, 23), 8000, time=time, semitones=semitones))
    changed = np.concatenate(pieces)
    assert np.array_equal(changed, modify(note, 8000, time=time, semitones=semitones))
    assert len(pieces) == 3
    for seam in np.cumsum([len(piece) for piece in pieces[:-1]]):
        assert likeness(changed[seam - 300 : seam + 500], changed[1000:6000]) > 0.995


def test_an_endless_stream_is_answered_as_it_comes():
    pieces = modify_blocks(repeat(np.zeros(1000)), 8000, time=2, semitones=1)
    assert [len(piece) for piece in islice(pieces, 2)] == [64000, 64000]


@pytest.mark.parametrize(
    ("setting", "value"),
    [("time", 0.24), ("time", 4.01), ("time", float("nan")), ("time", "2"), ("semitones", -13), ("semitones", None)],
)
def test_settings_out_of_range_are_refused(setting, value):
    with pytest.raises(RingletError, match=f"^{setting} must be a number from"):
        modify(np.zeros(100), RATE, **{setting: value})


def test_the_limiter_scales_peaks_without_clipping_and_leaves_the_rest():
    tone = np.sin(2 * np.pi * 100 * np.arange(40000) / RATE)
    gains = np.where(np.abs(np.arange(40000) - 16000) < 4000, 1.5, 0.5)
    limited = np.concatenate(list(limit(np.array_split(gains * tone, 7), RATE)))
    assert np.abs(limited).max() <= 1
    assert limited[13000:19000] == pytest.approx(tone[13000:19000])
    assert limited[21000:] == pytest.approx(0.5 * tone[21000:])


def test_the_command_changes_a_file_at_its_own_rate(tmp_path):
    soundfile.write(tmp_path / "in.flac", vowel(150, 1, 22050), 22050)
    assert run("modify", tmp_path / "in.flac", tmp_path / "out.wav", "--time", 1.5, "--semitones", -3) == 0
    changed, rate = soundfile.read(tmp_path / "out.wav")
    assert (len(changed), rate) == (33075, 22050)
    assert strongest_frequency(changed, rate, 80, 200) == pytest.approx(150 * 2 ** (-3 / 12), abs=0.3)


def test_the_command_refuses_a_bad_setting_in_one_line(tmp_path, capsys):
    assert run("modify", write_vowel(tmp_path / "in.wav"), tmp_path / "out.wav", "--time", 5) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "time must be a number from 0.25 to 4, not 5" in line
    assert names_in(tmp_path) == ["in.wav"]


@pytest.mark.parametrize(("time", "semitones"), [(1.5, 0), (1, 4)])
def test_speech_survives_a_round_trip_better_than_by_psola(corpus, time, semitones):
    pesq = pytest.importorskip("pesq", reason="needs the measures extra").pesq
    pytest.importorskip("parselmouth", reason="needs the measures extra")
    clips = [soundfile.read(path, 3 * RATE)[0] for path in sorted((corpus / "dev").glob("*.flac"))[::8]]

    def mean_pesq(change):
        there = [change(clip, RATE, time=time, semitones=semitones) for clip in clips]
        back = [change(clip, RATE, time=1 / time, semitones=-semitones) for clip in there]
        return np.mean([pesq(RATE, *pair, "wb") for pair in zip(clips, back, strict=True)])

    assert mean_pesq(modify) > mean_pesq(psola) + 0.5

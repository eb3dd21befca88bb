import numpy as np
import pytest
from scipy.signal.windows import kaiser

from ringlet.models.sinusoidal import partials
from ringlet.models.sinusoidal.kaiser import Kaiser
from ringlet.models.sinusoidal.partial_peaks import PEAK, find_peaks
from ringlet.models.sinusoidal.partial_tracks import number_tracks
from ringlet.tools.benchmarks.distortion import snr

RATE = 16000


def note(f0, seconds=0.5, rate=RATE, vibrato=0.0, harmonics=8):
    """Harmonic k has the amplitude 0.2 / k, and starts at the phase k."""
    times = np.arange(round(seconds * rate)) / rate
    phase = 2 * np.pi * f0 * times + vibrato * f0 / 5 * np.sin(2 * np.pi * 5 * times)
    return sum(0.2 / k * np.cos(k * phase + k) for k in range(1, harmonics + 1))


def peaks_of(*rows):
    return np.array([(frame, frequency, amplitude, 0) for frame, frequency, amplitude in rows], PEAK)


def middle_frame(samples, f0):
    found = find_peaks(samples, RATE, len(samples) // 2, np.array([0, f0]), np.full(2, 4.5 * RATE / f0))
    return found["frequency"][found["amplitude"] > 0.005]


def test_window_and_lobe_are_kaisers():
    ours, theirs = Kaiser(reach=2.25), kaiser(1001, 6.332)
    assert ours.window(np.linspace(-0.5, 0.5, 1001)) == pytest.approx(theirs, abs=1e-3)
    transform = np.abs(np.fft.rfft(theirs, 4000))[:10] / 1000
    assert ours.lobe(np.arange(10) / 4) == pytest.approx(transform, abs=1e-3)
    assert not ours.window(np.array([-0.51, 3])).any()


@pytest.mark.parametrize("f0", [70, 133, 410])
def test_finds_the_frequency_amplitude_and_phase_of_each_harmonic(f0):
    fitted = partials.fit(note(f0), RATE)
    peaks = fitted.peaks[(fitted.peaks["frame"] == 50) & (fitted.peaks["amplitude"] > 0.005)]
    numbers = np.arange(1, 9)
    assert peaks["frequency"] == pytest.approx(f0 * numbers, abs=0.01 * f0)
    assert peaks["amplitude"] == pytest.approx(0.2 / numbers, rel=0.03)
    assert np.abs(np.exp(1j * peaks["phase"]) - np.exp(1j * numbers * (2 * np.pi * f0 * 0.25 + 1))).max() < 0.03


def test_a_sinusoid_between_harmonics_is_left_out():
    stray = 0.1 * np.cos(2 * np.pi * 1100 * np.arange(8000) / RATE)
    assert middle_frame(note(200, harmonics=3) + stray, 200) == pytest.approx([200, 400, 600], abs=2)


def test_a_peak_wider_than_the_main_lobe_is_left_out():
    offsets = np.arange(8000) - 4000
    blip = np.exp(-((offsets / 12) ** 2)) * np.cos(2 * np.pi * 3000 * offsets / RATE)
    assert middle_frame(note(200, harmonics=3) + blip, 200) == pytest.approx([200, 400, 600], abs=2)


def test_a_pitch_that_is_slightly_off_still_finds_high_harmonics():
    assert middle_frame(note(100, harmonics=30), 102) == pytest.approx(100 * np.arange(1, 31), abs=2)


def test_tracks_continue_die_and_are_born():
    peaks = peaks_of((0, 100, 1), (0, 200, 1), (1, 103, 1), (1, 300, 1), (2, 101, 1), (2, 305, 0.9), (4, 101, 1))
    assert number_tracks(peaks, np.full(5, 100.0)).tolist() == [0, 1, 0, 2, 0, 2, 3]


def test_of_two_equally_near_peaks_the_smoother_in_amplitude_continues():
    f0 = np.full(2, 100.0)
    assert number_tracks(peaks_of((0, 200, 1), (1, 190, 0.7), (1, 210, 1)), f0).tolist() == [0, 1, 0]
    assert number_tracks(peaks_of((0, 190, 0.7), (0, 210, 1), (1, 200, 1)), f0).tolist() == [0, 1, 1]


def test_each_harmonic_of_a_vibrato_is_one_track():
    fitted = partials.fit(note(180, vibrato=0.03), RATE)
    strong = (fitted.peaks["amplitude"] > 0.01) & (np.abs(fitted.times - 0.25) < 0.2)
    assert len(set(fitted.tracks[strong])) == 8


@pytest.mark.parametrize("rate", [8000, 11025, 44100])
def test_synthesis_gives_back_known_sinusoids_in_phase(rate):
    hop, frames = round(rate / 200), np.repeat(np.arange(11), 2)
    peaks = np.zeros(len(frames), PEAK)
    peaks["frame"], peaks["frequency"], peaks["amplitude"] = frames, [61, 3900] * 11, 0.4
    peaks["phase"] = 2 * np.pi * peaks["frequency"] * frames * hop / rate
    made = partials.Partials(rate, 10 * hop - 3, hop, peaks, np.arange(22) % 2).synthesize()
    times = np.arange(10 * hop - 3) / rate
    assert snr(0.4 * (np.cos(2 * np.pi * 61 * times) + np.cos(2 * np.pi * 3900 * times)), made) > 55


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
def test_the_residual_is_the_noise(rate):
    tone = note(150, 1, rate, vibrato=0.02) * np.hanning(rate)
    noise = np.random.default_rng(1).normal(0, 0.01, rate)
    ((sinusoids, residual),) = partials.split_blocks([tone + noise], rate)
    assert sinusoids + residual == pytest.approx(tone + noise, abs=1e-15)
    assert snr(tone, sinusoids) > snr(tone, tone + noise) + 3
    assert np.corrcoef(residual, noise)[0, 1] > 0.8


def test_noise_alone_has_next_to_no_sinusoids():
    assert partials.resynthesize(np.random.default_rng(2).normal(0, 0.1, RATE), RATE).std() < 0.01


def test_no_fixed_window_serves_a_low_and_a_high_voice():
    def worst(window_seconds):
        notes = [note(f0, vibrato=0.03) * np.hanning(8000) for f0 in (80, 640)]
        return min(snr(x, partials.fit(x, RATE, window_seconds=window_seconds).synthesize()) for x in notes)

    assert worst(None) > max(map(worst, (0.01, 0.02, 0.04, 0.06))) + 6


def test_chunks_join_without_a_seam_whatever_the_blocks():
    signal = note(140, 7, 8000, vibrato=0.02)
    pieces = [sinusoids for sinusoids, _ in partials.split_blocks(np.array_split(signal, 37), 8000)]
    assert len(pieces) > 1
    assert np.array_equal(np.concatenate(pieces), partials.resynthesize(signal, 8000))
    assert np.abs(np.concatenate(pieces) - partials.fit(signal, 8000).synthesize()).max() < 1e-3


@pytest.mark.parametrize("length", [0, 1, 79, 80, 2000])
def test_silence_of_any_length_stays_silence(length):
    assert partials.resynthesize(np.zeros(length), RATE).tolist() == [0] * length

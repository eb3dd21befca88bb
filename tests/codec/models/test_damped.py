"""damped, its baselines, and the linear prediction under them."""

import numpy as np
import pytest
from scipy.signal import lfilter

from ringlet.models import fit, resynthesize
from ringlet.models.harmonic import damped, interpolation, linear_prediction
from ringlet.models.harmonic.harmonic_pursuit import Harmonics, Target
from ringlet.models.sinusoids import sum_sinusoids

RATE, LENGTH = 8000, 160
N = np.arange(LENGTH)
FLAT = np.eye(11)[0]


def harmonics(phase, count):
    """Harmonics of a fundamental with this phase, and their amplitudes and own phases."""
    random = np.random.default_rng(1)
    amplitudes, phases = random.uniform(0.01, 0.03, count), random.uniform(-3, 3, count)
    return np.cos(np.outer(phase, np.arange(1, count + 1)) + phases) @ amplitudes, amplitudes, phases


def snr(original, copy):
    return 10 * np.log10(np.sum(original**2) / np.sum((original - copy) ** 2))


@pytest.mark.parametrize("g", [0.5, 1, 1.6])
@pytest.mark.parametrize("share", [-1, -0.5, 0, 0.5, 1])
def test_a_frame_gives_back_its_g_c_and_harmonics(g, share):
    earlier_f0, f0 = 205.8, 210
    c = 1 + share * 0.02
    first_f0 = f0 / ((1 + c) / 2)
    wave, amplitudes, phases = harmonics(2 * np.pi * first_f0 / RATE * (N + (c - 1) * N**2 / (2 * LENGTH)), 18)
    residual = np.linspace(1, g, LENGTH, endpoint=False) * wave
    _, frame = damped.fit_frames([Target(0, 0 * N, FLAT, earlier_f0), Target(0.02, residual, FLAT, f0)], RATE, 18)
    assert (frame.g, frame.c) == (pytest.approx(g, rel=0.03), pytest.approx(c))
    assert frame.frequencies == pytest.approx(first_f0 * np.arange(1, 19))
    assert frame.amplitudes == pytest.approx(amplitudes, rel=0.02)
    assert frame.phases == pytest.approx(phases, abs=0.01)
    assert snr(residual, next(damped.synthesise([frame], RATE))) > 40


@pytest.mark.parametrize("rate", [8000, 22050])
@pytest.mark.parametrize(("g", "c"), [(1.3, 1.0), (0.8, 1.0), (1.0, 1.02), (1.2, 0.98)])
def test_a_signal_gives_back_its_g_and_c_through_lpc_and_pitch(rate, g, c):
    frames = np.arange(round(0.24 * rate)) / (0.02 * rate)
    phase = 2 * np.pi * np.cumsum(180 * c**frames) / rate
    fitted = fit(g ** (frames - 6) * harmonics(phase, 16)[0], rate, model="damped")[3:-2]
    # A gliding harmonic moves along the slope of A(z), which ramps it a little in the residual.
    assert np.median([frame.g for frame in fitted]) == pytest.approx(g, abs=0.02 if c == 1 else 0.1)
    assert np.median([frame.c for frame in fitted]) == pytest.approx(c, abs=0.003)
    assert [frame.frequencies[0] for frame in fitted] == pytest.approx(180 * c ** np.arange(3, 10), rel=0.01)


@pytest.mark.parametrize("g", [1, 1.6])
def test_a_constant_term_is_fitted_under_the_ramp_and_played(g):
    wave, amplitudes, _ = harmonics(2 * np.pi * 210 / RATE * N, 18)
    residual = np.linspace(1, g, LENGTH, endpoint=False) * (wave - 0.04)
    (frame,) = damped.fit_frames([Target(0, residual, FLAT, 210)], RATE, 18)
    assert frame.offset == pytest.approx(-0.04, rel=0.02)
    assert frame.amplitudes == pytest.approx(amplitudes, rel=0.02)
    assert snr(residual, next(damped.synthesise([frame], RATE))) > 40


def test_the_constant_term_is_not_among_the_atoms():
    signal = 0.1 + harmonics(2 * np.pi * 160 / RATE * np.arange(3200), 20)[0]
    frame = fit(signal, RATE, model="damped", atoms=3)[10]
    assert frame.frequencies == pytest.approx([160, 320, 480], rel=0.01)
    assert frame.offset == pytest.approx(0.1 * frame.lpc.sum(), rel=0.1)


def test_the_baselines_find_amplitudes_and_phases_in_the_middle_of_the_frame():
    residual, amplitudes, phases = harmonics(2 * np.pi * 190 / RATE * (N - 80), 20)
    (frame,) = interpolation.fit_frames([Target(1, residual, FLAT, 190)], RATE, 20)
    assert frame.time == pytest.approx(1.01)
    assert frame.amplitudes == pytest.approx(amplitudes, rel=1e-3)
    assert frame.phases == pytest.approx(phases, abs=1e-3)


@pytest.mark.parametrize("model", ["damped", *interpolation.SCHEMES])
def test_a_steady_vowel_comes_back_in_phase(model):
    vowel = lfilter([1], [1, -1.3, 0.8], harmonics(2 * np.pi * 160 / RATE * np.arange(3200), 24)[0])
    assert snr(vowel[800:-800], resynthesize(vowel, RATE, model=model)[800:-800]) > 25


def played(model, *frames):
    """The samples between the middles of two frames of one harmonic, each given as hertz, amplitude and phase."""
    fitted = [Harmonics(0, *np.array([frame], float).T, frame[0], FLAT) for frame in frames]
    return np.concatenate(list(interpolation.synthesise(model, fitted, RATE)))[80:240]


@pytest.mark.parametrize("model", interpolation.SCHEMES)
def test_each_baseline_follows_its_formula(model):
    start, end, share = 2 * np.pi * 200 / RATE, 2 * np.pi * 220 / RATE, N / LENGTH
    chirp, excess = 0.5 + start * N + (end - start) * N * share / 2, 0.3
    last = 0.5 + (start + end) / 2 * LENGTH + excess
    amplitude, phase = interpolation.SCHEMES[model]
    amplitudes = {"constant": np.where(N < 80, 1, 2), "linear": 1 + share}
    phases = {
        "constant": np.where(N < 80, 0.5 + start * N, last + end * (N - LENGTH)),
        "linear": 0.5 + (last - 0.5) * share,
        "quadratic": chirp,
        "cubic": chirp + excess * (3 * share**2 - 2 * share**3),
    }
    expected = amplitudes[amplitude] * np.cos(phases[phase])
    assert played(model, (200, 1, 0.5), (220, 2, last % (2 * np.pi))) == pytest.approx(expected, abs=1e-6)


def test_harmonics_fade_across_a_jump_in_pitch():
    expected = (1 - N / LENGTH) * np.cos(2 * np.pi * 200 / RATE * N) + N / LENGTH * np.cos(2 * np.pi * 400 / RATE * N)
    assert played("interpolated", (200, 1, 0), (400, 1, 0)) == pytest.approx(expected, abs=1e-6)


def test_a_harmonic_at_the_edge_of_the_band_stays_bounded():
    noise = np.random.default_rng(0).normal(0, 0.1, LENGTH)
    (frame,) = damped.fit_frames([Target(0, noise, FLAT, 199.99999)], RATE, None)
    assert frame.amplitudes[-1] < 0.1


def test_the_oscillators_hold_a_cubic_phase_over_a_long_frame():
    n, terms = np.arange(-500.0, 3500), [1.0, 0.3, 2e-5, -3e-9]
    wave = sum_sinusoids(np.array([0.5]), list(np.array([terms]).T), -500, 4000)
    assert wave == pytest.approx(0.5 * np.cos(np.polyval(terms[::-1], n)), abs=1e-5)


def test_linear_prediction_finds_a_known_filter_and_undoes_itself():
    signal = lfilter([1], [1, -1.3, 0.8], np.random.default_rng(0).normal(size=20000))
    lpc = linear_prediction.whitening_filter(linear_prediction.autocorrelation(signal, 4))
    assert lpc == pytest.approx([1, -1.3, 0.8, 0, 0], abs=0.03)
    past, frame = signal[96:100], signal[100:260]
    residual = linear_prediction.analysis_filter(frame, lpc, past)
    assert linear_prediction.synthesis_filter(residual, lpc, past) == pytest.approx(frame)

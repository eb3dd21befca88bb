"""bmp, pwmp and smpg, and the psychoacoustic model behind them."""

import numpy as np
import pytest

from ringlet.models import fit, resynthesize
from ringlet.models.perceptual import masking
from ringlet.models.perceptual.perceptual_pursuit import Pursuit

RATE = 16000
TIMES = np.arange(RATE // 4) / RATE


def tone(hertz, db_spl, phase=0.0):
    return 10 ** ((db_spl - 96) / 20) * np.cos(2 * np.pi * hertz * TIMES + phase)


def middle_frame(samples, model, atoms):
    return fit(samples, RATE, model=model, atoms=atoms)[8]


def threshold_db(samples, hertz):
    hertz = np.array(hertz, float)
    powers = masking.global_threshold(samples[:512], RATE, masking.bark(hertz), masking.threshold_in_quiet(hertz))
    return 10 * np.log10(powers)


@pytest.mark.parametrize("model", ["bmp", "smpg"])
@pytest.mark.parametrize("rate", [8000, 16000, 44100])
def test_frequencies_amplitudes_and_phases_are_recovered(model, rate):
    hertz, amplitudes, phases = np.array([523.0, 1310.7, 3001.0]), np.array([0.3, 0.1, 0.2]), np.array([0.4, -2, 3])
    times = np.arange(rate // 4)[:, np.newaxis] / rate
    frame = fit(np.cos(2 * np.pi * hertz * times + phases) @ amplitudes, rate, model=model, atoms=3)[8]
    order = frame.frequencies.argsort()
    assert frame.frequencies[order] == pytest.approx(hertz, abs=3)
    assert frame.amplitudes[order] == pytest.approx(amplitudes, rel=0.01)
    assert np.abs(np.angle(np.exp(1j * (2 * np.pi * hertz * frame.time + phases - frame.phases[order])))).max() < 0.01


def test_pwmp_recovers_a_tone_where_its_mask_is_gentle_and_takes_the_flank_where_it_is_steep():
    high = middle_frame(tone(5000, 60, phase=1), "pwmp", 1)
    assert (high.frequencies[0], high.amplitudes[0]) == (pytest.approx(5000, abs=4), pytest.approx(10**-1.8, rel=0.02))
    assert high.phases[0] == pytest.approx(1, abs=0.01)
    assert 400 < middle_frame(tone(440, 80), "pwmp", 1).frequencies[0] < 430
    frame, on_peaks = tone(440, 80)[:512], Pursuit("pwmp", RATE, peaks_only=True)
    assert on_peaks.fit(frame, 0, 1, on_peaks.first_mask(frame)).frequencies == pytest.approx([440], abs=2)


@pytest.mark.parametrize("hertz", [0, 15.625, 7984.375, 8000])
def test_the_projection_is_exact_where_an_atom_overlaps_its_conjugate(hertz):
    samples = tone(hertz, 90, phase=0.7)
    assert resynthesize(samples, RATE, model="bmp", atoms=1)[512:-512] == pytest.approx(samples[512:-512], abs=1e-6)


def test_bmp_goes_by_energy_and_smpg_by_what_is_not_yet_masked():
    samples = tone(1000, 80) + tone(1125, 70) + tone(4000, 40)
    assert middle_frame(samples, "bmp", 3).frequencies == pytest.approx([1000, 1125, 4000], abs=5)
    assert middle_frame(samples, "smpg", 3).frequencies == pytest.approx([1000, 4000, 1125], abs=8)


@pytest.mark.parametrize("model", ["pwmp", "smpg"])
def test_the_pursuit_stops_when_the_rest_is_masked(model):
    samples = tone(4000, 70) + tone(4500, 35) + tone(62.5, 20)
    assert middle_frame(samples, model, 20).frequencies == pytest.approx([4000], abs=12)
    assert middle_frame(samples, "bmp", 3).frequencies == pytest.approx([4000, 4500, 62.5], abs=2)


def test_bmp_converges_on_noise():
    noise = np.random.default_rng(0).normal(0, 0.1, 2000)
    errors = [np.std(noise - resynthesize(noise, RATE, model="bmp", atoms=atoms)) for atoms in (10, 100, 2000)]
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 0.002


def test_the_scales_have_their_textbook_values():
    assert masking.bark(np.array([100.0, 1000, 4000])) == pytest.approx([1, 8.5, 17.3], abs=0.05)
    assert threshold_db(0 * TIMES, [100, 1000, 3300]) == pytest.approx([23, 3.4, -5], abs=0.1)


def test_a_tone_masks_as_the_standard_says():
    # Its three lines sum to 71.76 dB at 8.51 Bark, and the masking index there is −8.37 dB.
    peak, lower_slope, upper_slope = 63.39, 0.4 * 71.76 + 6, 17 - 0.15 * 71.76
    grid = np.arange(20.0, 8000)
    hertz = np.interp(8.51 + np.array([-1, 0, 1, 3, 8.5]), masking.bark(grid), grid)
    quiet = threshold_db(0 * TIMES, hertz)
    expected = [peak - lower_slope, peak, peak - 17, peak - 17 - 2 * upper_slope, quiet[-1]]
    assert threshold_db(tone(1000, 70), hertz) == pytest.approx(expected, abs=0.1)


def test_of_two_tones_within_half_a_bark_the_stronger_alone_masks():
    hertz = [5000, 5250, 6000]
    assert threshold_db(tone(5000, 60) + tone(5250, 70), hertz) == pytest.approx(threshold_db(tone(5250, 70), hertz))


def test_a_flat_spectrum_masks_as_noise():
    click = np.zeros(512)
    click[256] = 1
    # Each line holds 96 − 42.14 dB. The band from 8 to 9 Bark has five, and its noise index is −3.5 dB.
    alone = 53.86 + 10 * np.log10(5) - 3.5
    assert alone < threshold_db(click, [1000])[0] < alone + 0.5

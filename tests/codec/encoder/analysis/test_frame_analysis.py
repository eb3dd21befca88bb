"""What the encoder finds in signals that are known, as its packets tell it."""

import numpy as np
import pytest
from speech import RATES, file_packets, noise, note, pcm, play, snr

from ringlet.format.band import DECAY, FORM, HOP, LONG, SPACING, load_band
from ringlet.format.frame import parse
from ringlet.format.header import UNVOICED, VOICED
from ringlet.format.limits import FLAT_RAMP, GLIDE_UNIT

pytestmark = pytest.mark.parametrize("rate", RATES)


def frames_for(signal, rate):
    return [parse(load_band(rate), packet) for packet in file_packets(pcm(signal), rate, 16, constant=True)]


def test_a_damped_sinusoid_is_found_with_its_frequency_onset_and_decay(rate):
    band, times = load_band(rate), np.arange(3 * rate // 50) / rate - 0.025
    signal = 8000 * np.exp(-times / 0.005) * np.sin(2 * np.pi * 1050 * times) * (times >= 0)
    # Under noise, so that the envelope cannot take the resonance away.
    signal += noise(rate, 0.06, -50)
    frame = frames_for(signal, rate)[1]
    atoms = [(band.families[family], *place) for _, family, *place, _ in frame.atoms.rows[: frame.atoms.count]]
    assert any(
        family[FORM] != LONG
        and abs(frequency + 0.5 - 1050 / 25 / family[SPACING]) <= 1
        and abs(onset * family[HOP] / rate - 0.005) <= 0.001
        and (family[DECAY] / 2**15) ** (0.015 * rate) < 0.1
        for family, frequency, onset in atoms[:4]
    )
    assert snr(signal, play(file_packets(pcm(signal), rate, 16, constant=True), rate)) > 12


@pytest.mark.parametrize("hertz", [65, 110, 233, 400])
def test_the_period_is_found(rate, hertz):
    frames = frames_for(note(rate, 0.3, hertz), rate)[2:]
    assert {frame.header.kind for frame in frames} == {VOICED}
    found = [8 * rate / load_band(rate).periods[frame.header.period] for frame in frames]
    assert np.median(found) == pytest.approx(hertz, rel=0.01)


def test_noise_is_unvoiced(rate):
    assert np.mean([frame.header.kind == UNVOICED for frame in frames_for(noise(rate, 1, -26), rate)]) > 0.7


@pytest.mark.parametrize("glide", [-2, 0, 2])
def test_the_glide_is_found(rate, glide):
    in_frames = np.arange(rate // 5) / (rate // 50) - 5
    frames = frames_for(note(rate, 0.2, 150 * np.exp(2 * glide / GLIDE_UNIT * in_frames)), rate)
    assert np.median([frame.header.glide for frame in frames[2:]]) == pytest.approx(glide, abs=1 if glide else 0)


@pytest.mark.parametrize("decibels", [-14, 0, 14])
def test_the_ramp_follows_the_level_across_a_frame(rate, decibels):
    within_frame = np.arange(rate) % (rate // 50) / (rate // 50) - 0.5
    frames = frames_for(noise(rate, 1, -30) * 10 ** (decibels * within_frame / 20), rate)
    assert np.sign(np.median([frame.header.ramp - FLAT_RAMP for frame in frames])) == np.sign(decibels)

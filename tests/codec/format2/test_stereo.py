"""Two channels: their balance, their separation and their cost."""

import numpy as np
import pytest
from scenes import heard, scene, sent, voice
from speech import level, note, pcm, snr

import ringlet


def through_file(samples, kbps):
    return ringlet.decode(ringlet.encode(samples, 16000, kbps, channels=2))[0]


def through_call(samples, kbps):
    return heard(sent(samples, 16000, kbps, channels=2), 16000, channels=2)


both_ways = pytest.mark.parametrize("through", [through_file, through_call])


@both_ways
@pytest.mark.parametrize("side", [0, 1])
def test_a_talker_stays_out_of_the_other_channel(through, side):
    samples = np.zeros((len(voice(16000)), 2), np.int16)
    samples[:, side] = voice(16000)
    decoded = through(samples, 16)
    assert level(decoded[:, side]) - level(decoded[:, 1 - side]) > 50


@both_ways
@pytest.mark.parametrize("gain", [1, 0.7, 0.35, 0.1, -0.5, -1])
def test_one_talker_costs_about_what_one_channel_does_and_keeps_its_place(through, gain):
    mono = voice(16000)
    samples = pcm(np.outer(mono, [1, gain]))
    decoded = through(samples, 16)
    assert snr(samples, decoded) > snr(mono, heard(sent(mono, 16000, 16), 16000)) - 1.5
    assert level(decoded[:, 1]) - level(decoded[:, 0]) == pytest.approx(20 * np.log10(abs(gain)), abs=1)


@both_ways
@pytest.mark.parametrize("seconds", [0.05, 1.0])
def test_a_talker_who_crosses_over_makes_no_click(through, seconds):
    held = note(16000, 2)
    angle = np.pi / 2 * np.clip((np.arange(len(held)) / 16000 - 0.5) / seconds, 0, 1)
    samples = pcm(held[:, None] * np.stack([np.cos(angle), np.sin(angle)], axis=1))

    def sharpest(signal):  # the note stops at 3.4 kHz, so a step stands out in a high difference
        return np.abs(np.diff(signal[3200:-3200].astype(float), 6, axis=0)).max()

    assert sharpest(through(samples, 32)) < 2 * sharpest(through(pcm(np.outer(held, [1, 0])), 32))


def test_a_decoder_mixes_down_or_doubles():
    packets = sent(scene(16000, 2), 16000, 32, channels=2)
    assert np.abs(heard(packets, 16000) - heard(packets, 16000, channels=2).mean(axis=1)).max() <= 0.5
    packets = sent(scene(16000, 1), 16000, 16)
    assert np.array_equal(heard(packets, 16000, channels=2).T, 2 * [heard(packets, 16000)])


def test_dropping_a_channel_names_the_option_that_keeps_it():
    with pytest.warns(ringlet.RingletWarning, match="channels=2"):
        ringlet.encode(scene(16000, 2), 16000)


@pytest.mark.parametrize("rate", [24000, 48000])
def test_a_channel_that_comes_back_brings_nothing_of_its_past(rate):
    loud = sent(scene(48000, 2), 48000, 48, band="full", channels=2)[:20]
    mono, stereo = (sent(np.zeros((4800, count)), 48000, 48, band="full", channels=count) for count in (1, 2))
    decoded = heard(loud + 10 * mono + stereo, rate, channels=2)
    assert not decoded[-rate // 5 :].any()

"""Signals that break speech codecs: no burst, no wrap-around and no lost tail."""

import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d
from scipy.signal import chirp
from speech import both_bands, both_encoders, frame_levels, level, noise, pcm, play, speech

import ringlet


def seconds(rate):
    return np.arange(2 * rate) / rate


def tones(rate, *hertz):
    return sum(np.sin(2 * np.pi * each * seconds(rate)) for each in hertz)


SIGNALS = {
    "sweep": lambda rate: 32767 * chirp(seconds(rate), 20, 2, rate / 2),
    "slow sweep": lambda rate: 32767 * chirp(seconds(rate), 20, 2, rate / 2, "logarithmic"),
    "clipped speech": lambda rate: 40.0 * speech(rate)[: 2 * rate],
    "step": lambda rate: 30000.0 * (seconds(rate) > 0.507),
    "faint pulses": lambda rate: 20.0 * (np.arange(2 * rate) % (rate // 90) == 0),
    "gated speech": lambda rate: speech(rate, dbfs=-16)[: 2 * rate] * (seconds(rate) % 0.41 > 0.2),
    "hum": lambda rate: 6000 * tones(rate, 50) + 600 * tones(rate, 100, 150, 250),
    "hum into faint noise": lambda rate: 6000 * tones(rate, 50) * (seconds(rate) < 0.507) + noise(rate, 2, -80),
    "dtmf": lambda rate: 12000 * tones(rate, 770, 1336) * (seconds(rate) % 0.15 < 0.075),
    "white noise": lambda rate: noise(rate, 2, -10),
    "square wave": lambda rate: 32767 * np.sign(tones(rate, 441)),
    "half the rate": lambda rate: 32767.0 * (-1) ** np.arange(2 * rate),
}
LOW_AND_HIGH = pytest.mark.parametrize(("rate", "kbps"), [(8000, 4), (8000, 32), (16000, 6), (16000, 48)])


@LOW_AND_HIGH
@both_encoders
@pytest.mark.parametrize("name", SIGNALS)
def test_no_frame_is_much_louder_than_the_input_around_it(name, encode, rate, kbps):
    samples = pcm(SIGNALS[name](rate))
    decoded = play(encode(samples, rate, kbps), rate)
    around = np.maximum(maximum_filter1d(frame_levels(samples, rate), 3), 0)
    assert (frame_levels(decoded, rate) - around).max() <= 6


@LOW_AND_HIGH
@pytest.mark.parametrize("name", [name for name in SIGNALS if name not in ("step", "half the rate")])
def test_the_signal_keeps_its_level(name, rate, kbps):
    samples = pcm(SIGNALS[name](rate))
    assert level(ringlet.decode(ringlet.encode(samples, rate, kbps))[0]) == pytest.approx(level(samples), abs=6)


@pytest.mark.parametrize(("rate", "kbps"), [(8000, 32), (16000, 48)])
@pytest.mark.parametrize("name", ["sweep", "clipped speech", "square wave"])
def test_full_scale_does_not_wrap_around(name, rate, kbps):
    samples = pcm(SIGNALS[name](rate))
    decoded = ringlet.decode(ringlet.encode(samples, rate, kbps))[0]
    assert np.abs(decoded - samples.astype(int))[np.abs(samples.astype(int)) > 30000].max() < 50000


@LOW_AND_HIGH
def test_a_tail_that_fills_only_part_of_a_frame_is_kept(rate, kbps):
    samples = pcm(8000 * tones(rate, 440))[: rate // 2 + rate // 200]
    decoded = ringlet.decode(ringlet.encode(samples, rate, kbps))[0]
    assert level(decoded[rate // 2 :]) == pytest.approx(level(samples), abs=6)


@both_bands
@pytest.mark.parametrize("samples", [[], [0], [1], [32767], [-32768]])
def test_files_of_no_sample_and_of_one(rate, samples):
    decoded = ringlet.decode(ringlet.encode(np.array(samples, np.int16), rate))[0]
    assert len(decoded) == len(samples)
    assert np.all(np.abs(decoded.astype(int)) <= 2 * np.abs(samples))

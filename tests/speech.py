"""What the tests of the frame codec share: speech, short ways to code it, and measures of the result."""

from functools import cache

import numpy as np
import pytest
import soundfile
import soxr
from checkout import SAMPLES
from scipy.signal import lfilter

import ringlet

RATES = (8000, 16000)
both_bands = pytest.mark.parametrize("rate", RATES)


def pcm(signal):
    return np.clip(np.rint(signal), -32768, 32767).astype(np.int16)


@cache
def speech(rate, name="speech-man", dbfs=-26):
    """A bundled sample, in whole frames. It is shared, so it cannot be written to."""
    samples, source_rate = soundfile.read(SAMPLES / f"{name}.wav")
    samples = soxr.resample(samples, source_rate, rate)
    samples = samples[: len(samples) - len(samples) % (rate // 50)]
    samples = pcm(samples * 32768 * 10 ** (dbfs / 20) / np.sqrt(np.mean(samples**2)))
    samples.flags.writeable = False
    return samples


def talk(rate):
    """Both voices in turn, for over 12 s."""
    return np.concatenate([speech(rate), speech(rate, "speech"), speech(rate)])


def noise(rate, seconds, dbfs, pole=0.0):
    """White, or with a `pole` near 1 a rumble."""
    signal = lfilter([1], [1, -pole], np.random.default_rng(1).normal(size=round(rate * seconds)))
    return signal * 32768 * 10 ** (dbfs / 20) / signal.std()


def note(rate, seconds, hertz=150.0, dbfs=-26):
    """A held vowel. `hertz` is one pitch, or one for each sample."""
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(hertz, round(rate * seconds))) / rate
    signal = sum(np.cos(number * phase) / number for number in range(1, int(3400 / np.max(hertz))))
    return signal * 32768 * 10 ** (dbfs / 20) / signal.std()


def frames_of(samples, rate):
    return samples.reshape(-1, rate // 50)


def file_packets(samples, rate, kbps, **options):
    return ringlet.packets(ringlet.encode(samples, rate, kbps, **options))


def live_packets(samples, rate, kbps, **options):
    encoder = ringlet.Encoder(rate, kbps, **options)
    return [encoder.encode(frame) for frame in frames_of(samples, rate)]


both_encoders = pytest.mark.parametrize("encode", [file_packets, live_packets])


def play(packets, rate, *, wait=False):
    """With `wait`, the decoder is also given the packet after each."""
    decoder = ringlet.Decoder(rate)
    following = [*packets[1:], None] if wait else [None] * len(packets)
    return np.concatenate([decoder.decode(one, following=after) for one, after in zip(packets, following, strict=True)])


def kbps_of(packets):
    return sum(map(len, packets)) * 8 * 50 / 1000 / len(packets)


def level(samples, axis=None):
    """In dB over one step of a 16-bit sample."""
    return 10 * np.log10(np.mean(np.square(samples, dtype=float), axis=axis) + 1e-3)


def frame_levels(samples, rate):
    return level(frames_of(samples, rate), axis=1)


def snr(original, decoded):
    return level(original) - level(np.asarray(original, float) - decoded)

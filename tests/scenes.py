"""What the tests of format 2 share: full-band and stereo sound, and calls made of it."""

from functools import cache

import numpy as np
from scipy.signal import butter, sosfilt
from speech import noise, pcm, speech

import ringlet

RATES = {"narrow": 8000, "wide": 16000, "full": 48000}


def between(samples, low, high, rate=48000):
    return sosfilt(butter(8, [low, high], "bandpass", fs=rate, output="sos"), samples, axis=0)


@cache
def voice(rate, name="speech-man", seconds=2.4):
    """Speech. At 48 kHz it has a hiss up to 20 kHz, which comes and goes with it."""
    samples = speech(rate, name)[rate // 5 :][: round(rate * seconds)].astype(float)
    if rate == 48000:
        loudness = np.convolve(np.abs(samples), np.hanning(1920) / 960, "same")
        samples += between(noise(rate, seconds, 0) / 32768, 6000, 20500) * loudness / 8
    return pcm(samples)


def scene(rate, channels):
    """With two channels, a talker to each."""
    return voice(rate) if channels == 1 else np.stack([voice(rate), voice(rate, "speech")], axis=1)


def sent(samples, rate, kbps, **options):
    encoder = ringlet.Encoder(rate, kbps, version=2, **options)
    size = rate * encoder.packet_ms // 1000
    return [encoder.encode(samples[start : start + size]) for start in range(0, len(samples) - size + 1, size)]


def heard(packets, rate, *, wait=0, **options):
    """The decoder is also given the `wait` packets after each."""
    decoder = ringlet.Decoder(rate, version=2, **options)
    return np.concatenate(
        [decoder.decode(packet, following=packets[index + 1 :][:wait]) for index, packet in enumerate(packets)]
    )


def on_time(samples, decoded, late):
    """The two, lined up and of one length."""
    return samples[: len(decoded) - late], decoded[late:]

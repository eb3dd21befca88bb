"""Harder versions of clean speech. Each is the same on every run."""

from dataclasses import replace

import numpy as np
from scipy.signal import fftconvolve

from .clips import Clip, at_level

LOWEST_NOISE_HZ = 50


def with_noise(clip: Clip, snr_db: float) -> Clip:
    """`clip` with pink noise, `snr_db` below its mean power."""
    length = len(clip.samples)
    white = np.fft.rfft(np.random.default_rng(length).standard_normal(length))
    hertz = np.fft.rfftfreq(length, 1 / clip.rate)
    # Power below hearing would count towards the ratio and disturb nothing.
    noise = np.fft.irfft(white * (hertz >= LOWEST_NOISE_HZ) / np.sqrt(np.maximum(hertz, 1)), length)
    speech = clip.samples.astype(np.float64)
    gain = np.sqrt(np.mean(speech**2) / np.mean(noise**2)) * 10 ** (-snr_db / 20)
    return replace(clip, samples=at_level(speech + gain * noise))


def with_reverberation(clip: Clip, rt60: float) -> Clip:
    """`clip` in a room whose tail, as strong as the direct sound, dies away by 60 dB in `rt60` seconds."""
    times = np.arange(round(rt60 * clip.rate)) / clip.rate
    response = np.random.default_rng(len(clip.samples)).standard_normal(len(times)) * 10 ** (-3 * times / rt60)
    response[times < 0.005] = 0
    response /= np.sqrt(np.sum(response**2))
    response[0] = 1
    return replace(clip, samples=at_level(fftconvolve(clip.samples, response)[: len(clip.samples)]))

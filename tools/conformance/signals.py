"""What the vectors are made from. Floats and resampling differ between machines, so checking never comes here."""

from functools import cache

import numpy as np

from ringlet.arrays import Pcm
from ringlet.errors import InputError
from ringlet.pcm.resampling import resample_to_pcm

from ..audio.reader import open_audio
from .folder import VECTORS

_SAMPLES = VECTORS.resolve().parent / "samples"


def speech(rate: int, start: float, seconds: float) -> Pcm:
    """A part of the synthesised samples: a man until 3.4 s, then a woman until 9.3 s."""
    first = round(start * rate)
    return _both_voices(rate)[first : first + round(seconds * rate)]


def speech_with_pause(rate: int) -> Pcm:
    """Speech on either side of a pause with steady noise, and then a pause of digital silence."""
    talk = np.concatenate([speech(rate, 0.3, 0.3), np.zeros(rate * 6 // 10), speech(rate, 4.0, 0.2)])
    noisy = talk + np.random.default_rng(0).normal(0, 40, len(talk))
    return np.concatenate([noisy, np.zeros(rate * 4 // 10)]).astype(np.int16)


def moving_talkers(rate: int, seconds: float) -> Pcm:
    """A man who moves from the left through the middle and the right into antiphase, and a woman who joins in."""
    man, woman = speech(rate, 0.2, seconds), speech(rate, 3.9, seconds)
    angles = np.linspace(0, 0.8 * np.pi, len(man))
    return np.stack([man * np.cos(angles) + woman * (angles > 2) / 3, man * np.sin(angles)], axis=1).astype(np.int16)


def full_scale(rate: int) -> Pcm:
    """Four frames each of signals that touch both ends of the range."""
    steps = np.arange(rate * 8 // 100)
    square = np.where(steps * 250 // rate % 2, -1, 1)
    sweep = np.sin(np.pi * steps**2 / (2 * len(steps)))
    noise = np.random.default_rng(0).choice([-1, 1], len(steps))
    half_the_rate, offset, clicks = (-1) ** steps, -np.ones(len(steps)), steps % (rate // 70) == 0
    signal = np.concatenate([square, sweep, noise, half_the_rate, offset, clicks, speech(rate, 0.3, 0.08) / 500])
    return np.clip(signal * 32768, -32768, 32767).astype(np.int16)


def near_silence(rate: int) -> Pcm:
    """Digital silence, one step of noise, a burst of speech that stops dead, and silence again."""
    gap = np.zeros(rate // 10)
    hiss = np.random.default_rng(0).integers(-1, 2, len(gap))
    return np.concatenate([gap, hiss, speech(rate, 0.3, 0.1), gap]).astype(np.int16)


@cache
def _both_voices(rate: int) -> Pcm:
    if not _SAMPLES.is_dir():
        raise InputError("vectors are made from samples/, so this needs a checkout that is installed as editable")
    parts: list[Pcm] = []
    for name in ("speech-man.wav", "speech.wav"):
        with open_audio(_SAMPLES / name) as audio:
            parts += resample_to_pcm(audio.blocks(), audio.rate, rate)
    return np.concatenate(parts)

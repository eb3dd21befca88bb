"""Changes a voice's speed and pitch, each without the other. See docs/papers/modification.md."""

from collections.abc import Iterable, Iterator
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...errors import InputError
from ...pcm.blocks import chunks
from ...pcm.samples import check_rate, mono_floats
from . import timeline, unvoiced, voiced

_TIMES = (0.25, 4)
_SEMITONES = (-12, 12)
# In milliseconds: the first two of input, the last of output.
_CHUNK = 4000
_CONTEXT = 600
_SEAM = 32
_MOST_CHUNK_SAMPLES = 200_000
_ITERATIONS = 10  # of Griffin-Lim
_BREATH_ITERATIONS = 3


def modify(samples: ArrayLike, rate: int, *, time: float = 1.0, semitones: float = 0.0) -> Floats:
    """One voice, `time` times as long (0.25 to 4) and `semitones` higher (−12 to 12), with its formants in place.

    The result is mono, at `rate`, and has exactly `round(time * len(samples))` samples. It is as loud as the input
    and is not clipped, so its peaks may pass ±1.
    """
    pieces = modify_blocks([mono_floats(samples)], check_rate(rate), time=time, semitones=semitones)
    return np.concatenate([np.zeros(0), *pieces])


def modify_blocks(blocks: Iterable[Floats], rate: int, *, time: float, semitones: float) -> Iterator[Floats]:
    """`modify` for a stream of checked mono blocks, in flat memory. The settings are checked at once."""
    _check("time", time, *_TIMES)
    _check("semitones", semitones, *_SEMITONES)
    if time == 1 and semitones == 0:
        return iter(blocks)
    return _modified(blocks, rate, float(time), 2 ** (float(semitones) / 12))


def _check(name: str, value: object, low: float, high: float) -> None:
    if not isinstance(value, Real) or not low <= float(value) <= high:
        shown = value if isinstance(value, Real) else f"a {type(value).__name__}"
        raise InputError(f"{name} must be a number from {low} to {high}, not {shown}")


def _modified(blocks: Iterable[Floats], rate: int, time: float, ratio: float) -> Iterator[Floats]:
    """Each chunk is played on past its end. The next starts from that tail, with the voice at the same phase."""
    step = timeline.millisecond(rate)
    seam = _SEAM * step
    tail, phase_lead = np.zeros(0), 0.0
    for chunk in chunks(blocks, min(_CHUNK, _MOST_CHUNK_SAMPLES // step) * step, _CONTEXT * step):
        first, last = (round((chunk.offset + edge) * time) for edge in (chunk.own.start, chunk.own.stop))
        length = last - first
        even = np.arange(first, last + 2 * seam) / time - chunk.offset
        positions = timeline.input_positions(chunk.samples, rate, time, even)
        voice = voiced.replay(chunk.samples, rate, positions, ratio, phase_lead)
        breath = unvoiced.fill(
            voice.breath, rate, positions, np.zeros(len(even)), np.sign(voice.weight), iterations=_BREATH_ITERATIONS
        )

        known, unvoiced_weight = voice.weight * (voice.tone + breath), 1 - voice.weight
        crossfade = np.linspace(-1, 1, len(tail)).clip(0)
        known[: len(tail)] = tail + crossfade * (known[: len(tail)] - tail)
        unvoiced_weight[: len(tail)] *= crossfade
        output = unvoiced.fill(chunk.samples, rate, positions, known, unvoiced_weight, iterations=_ITERATIONS)
        tail, phase_lead = output[length : length + seam].copy(), voice.phase_lead[length] % 1
        yield output[:length]

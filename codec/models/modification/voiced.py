"""Plays the voiced stretches of a signal along a new timeline and at a new pitch."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ... import pitch
from ...arrays import Floats, Integers
from .breath import tone_and_breath
from .cycles import ROWS_PER_CYCLE, analyse, play
from .transposition import transpose

_SPREAD_SECONDS = 0.01  # Voicing begins and ends weakly, outside the frames that a tracker calls voiced.
_FADE_SECONDS = 0.005
_MARGIN_CYCLES = 3


@dataclass(frozen=True)
class Voice:
    """`breath` has a value for each sample of the input, and the others one for each sample of the output."""

    breath: Floats
    tone: Floats
    weight: Floats
    """How much of the output the voice makes: 1 in a voiced stretch, fading to 0 at its ends."""
    phase_lead: Floats
    """By how many cycles the output is ahead of the input where it is read. One excerpt hands this to the next."""


@dataclass(frozen=True)
class _Stretch:
    """A voiced part of the input. Positions are in samples, and pitch in cycles per sample."""

    start: float
    stop: float
    frames: Floats
    pitch: Floats

    def count_cycles(self, positions: Floats | Integers) -> Floats:
        """The cycles passed by a signal whose samples have the pitch found at `positions`."""
        steps = np.interp(positions, self.frames, self.pitch)
        return np.cumsum(steps) - steps[0]


def replay(samples: Floats, rate: int, positions: Floats, ratio: float, first_lead: float) -> Voice:
    """The voice that `samples` have at `positions`, which rise, with its tone at `ratio` times the pitch."""
    voice = Voice(np.zeros(len(samples)), *np.zeros((3, len(positions))))
    for stretch in _voiced_stretches(samples, rate):
        part = slice(*np.searchsorted(positions, (stretch.start, stretch.stop)))
        reading = positions[part]
        if not len(reading):
            continue
        margin = _MARGIN_CYCLES / stretch.pitch.min()
        span = np.arange(int(reading[0] - margin), int(reading[-1] + margin))
        present = (span >= 0) & (span < len(samples))
        cycles = stretch.count_cycles(span)
        harmonics = analyse(samples.take(span, mode="clip") * present, cycles)
        tone, breath = tone_and_breath(harmonics, rate * cycles[-1] / len(span))

        own = present & (span >= stretch.start)
        voice.breath[span[own]] = play(breath, cycles[own], cycles[own])
        if ratio != 1:
            periods = 1 / np.interp(np.arange(len(tone)) / ROWS_PER_CYCLE, cycles[1:], np.diff(cycles))
            tone = transpose(tone, ratio, periods)

        # A stretch starts in step with the input, so that its attack is the input's own.
        input_cycles = np.interp(reading, span, cycles)
        output_cycles = input_cycles[0] + ratio * stretch.count_cycles(reading) + (first_lead if part.start == 0 else 0)
        fade = np.minimum(reading - stretch.start, stretch.stop - reading) / (_FADE_SECONDS * rate)
        voice.tone[part] = play(tone, input_cycles, output_cycles)
        voice.weight[part] = np.sin(np.pi / 2 * np.minimum(fade, 1)) ** 2
        voice.phase_lead[part] = output_cycles - input_cycles
    return voice


def _voiced_stretches(samples: Floats, rate: int) -> Iterator[_Stretch]:
    times, f0 = pitch.track(samples, rate)
    frames, pitches = times[f0 > 0] * rate, f0[f0 > 0] / rate
    spread = _SPREAD_SECONDS * rate
    for run in np.split(np.arange(len(frames)), 1 + np.flatnonzero(np.diff(frames) > 2 * spread - 0.5)):
        if len(run):
            yield _Stretch(frames[run[0]] - spread, frames[run[-1]] + spread, frames[run], pitches[run])

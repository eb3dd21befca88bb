"""Climbing a noisy score by simultaneous perturbation.

Each step nudges every knob at random, both ways, and moves towards the better side. Several measures vote, each in
units of the bit rate that would buy as much, so that none is gained at the others' cost.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ringlet.arrays import Floats, Pcm

Knobs = dict[str, float]

_NEVER_NEGATIVE = {
    "masking",
    "quiet_q8",
    "fill_pulse_q8",
    "postfilter_fade_q15",
    "mask_peaks_q8",
    "ramp_cost",
    "high_voice_q8",
    "valley_q8",
}
_CLIPS_TO_A_STEP = 3
_CLIPS_FOR_WORTH = 8


@dataclass(frozen=True)
class Aim:
    measure: Callable[[Knobs, Sequence[Pcm], float], Floats]
    """The mean scores of some clips at a bit rate."""
    votes: Sequence[float]
    """For each of those scores."""
    rates: Sequence[float]
    """In kb/s: two or more, which the steps take in turn."""
    nudges: Knobs


def climb(aim: Aim, start: Knobs, clips: Sequence[Pcm], steps: int, pace: float, seed: int = 0) -> Iterator[Knobs]:
    """The knobs after each step."""
    random, knobs = np.random.default_rng(seed), start
    spread = clips[:: max(len(clips) // _CLIPS_FOR_WORTH, 1)]
    worth = np.gradient([aim.measure(start, spread, kbps) for kbps in aim.rates], np.log(aim.rates), axis=0)

    def moved(signs: Floats) -> Knobs:
        pairs = zip(aim.nudges.items(), signs.tolist(), strict=True)
        changed = {name: knobs[name] + nudge * sign for (name, nudge), sign in pairs}
        return knobs | changed | {name: max(changed[name], 0) for name in changed.keys() & _NEVER_NEGATIVE}

    for step in range(steps):
        signs, which = random.choice([-1.0, 1.0], len(aim.nudges)), step % len(aim.rates)
        some = [clips[index] for index in random.choice(len(clips), min(_CLIPS_TO_A_STEP, len(clips)), replace=False)]
        up, down = (aim.measure(moved(way * signs), some, aim.rates[which]) for way in (1, -1))
        gain = np.clip(np.dot(aim.votes, (up - down) / worth[which]), -0.2, 0.2)
        knobs = moved(signs * gain * pace * (1 - 0.7 * step / steps))
        yield knobs

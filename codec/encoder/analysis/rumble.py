"""Taking out rumble, such as wind and handling noise, while there is much of it.

A filter with no delay turns the phase of a low voice, so at all other times the samples are left as they are.
"""

from typing import Annotated

from ...arrays import Floats, Pcm
from ...format.band import Band
from ...format.fixed_point import clamp
from ...kernels import Record, routine
from .butterworth import MEMORIES, high_pass, low_pass, step_of

_CUT_HZ = 60.0
_OFFSET_HZ, _DEEP_HZ = 4.0, 36.0
"""Rumble is judged by what lies between these, where there is no voice."""
_LEAST_DEEP_SHARE = 0.1
"""Of a frame's power. Less may have leaked from a bass note or a mains hum."""
_RUMBLE_FRAMES, _VOICE_FRAMES = 25, 8  # in the running means
_RUMBLE_FALL, _VOICE_FALL = 0.99, 0.998  # of their peaks, each frame: 2.2 and 0.4 dB a second
_ENGAGE, _RELEASE = 0.125, 0.025  # the peak of the rumble over that of the voice
_MOST_RUMBLE = 0.5
"""No frame counts for more, so that the pop of one "p" does not engage the filter, and it soon lets go after a gale."""
_USUAL_VOICE, _FAINTEST_VOICE, _PATIENCE_FALL = 1e7, 1e4, 0.977
"""Until someone speaks, a voice is presumed: at −20 dBFS, and falling by 5 dB a second to −50."""
_FADE_FRAMES = 3


class Rumble(Record):
    """Powers are mean squares."""

    has_sound: bool  # false at the start and after digital silence
    offset: float
    high_memories: Annotated[Floats, MEMORIES]
    deep_memories: Annotated[Floats, MEMORIES]
    mean_rumble: float
    mean_voice: float
    peak_rumble: float
    peak_voice: float
    presumed_voice: float  # 0 at the start
    is_engaged: bool
    fade: int  # from 0, where the samples are untouched, to `_FADE_FRAMES`


@routine
def remove_rumble(band: Band, samples: Pcm, state: Rumble) -> float:
    """Change a frame in place. Return the rumble's recent power if it was taken out, and otherwise 0."""
    size = band.samples
    total = 0
    energy = 0
    for t in range(size):
        total += samples[t]
        energy += samples[t] * samples[t]
    if not energy:  # digital silence stays silent
        state.has_sound = False
        return 0.0
    if not state.has_sound:
        _restart(total / size, state)

    offset_step, deep_step, cut_step = step_of(band, _OFFSET_HZ), step_of(band, _DEEP_HZ), step_of(band, _CUT_HZ)
    fade = clamp(state.fade + (1 if state.is_engaged else -1), 0, _FADE_FRAMES)
    offset = state.offset
    whole_energy = 0.0
    deep_energy = 0.0
    high_energy = 0.0
    for t in range(size):
        sample = float(samples[t])
        centred = sample - offset
        offset += offset_step * centred
        deep = low_pass(centred, deep_step, state.deep_memories)
        high = high_pass(sample, cut_step, state.high_memories)
        whole_energy += centred * centred
        deep_energy += deep * deep
        high_energy += high * high
        if fade + state.fade:
            progress = (state.fade * size + (fade - state.fade) * t) / (_FADE_FRAMES * size)
            share = progress * progress * (3 - 2 * progress)
            samples[t] = clamp(round(sample + share * (high - sample)), -32768, 32767)
    state.offset, state.fade = offset, fade
    _decide(deep_energy / size if deep_energy > _LEAST_DEEP_SHARE * whole_energy else 0.0, high_energy / size, state)
    return state.mean_rumble if fade == _FADE_FRAMES else 0.0


@routine
def _restart(offset: float, state: Rumble) -> None:
    """As if the offset had always been there, since its arrival would pass for a thump."""
    state.high_memories[:] = 0
    state.deep_memories[:] = 0
    state.has_sound = True
    state.offset = offset
    state.high_memories[0] = offset
    if state.presumed_voice == 0:
        state.presumed_voice = _USUAL_VOICE


@routine
def _decide(rumble: float, voice: float, state: Rumble) -> None:
    state.mean_voice += (voice - state.mean_voice) / _VOICE_FRAMES
    state.presumed_voice = max(_PATIENCE_FALL * state.presumed_voice, _FAINTEST_VOICE)
    state.peak_voice = max(_VOICE_FALL * state.peak_voice, state.mean_voice)
    reference = max(state.peak_voice, state.presumed_voice)
    state.mean_rumble += (min(rumble, _MOST_RUMBLE * reference) - state.mean_rumble) / _RUMBLE_FRAMES
    state.peak_rumble = max(_RUMBLE_FALL * state.peak_rumble, state.mean_rumble)
    state.is_engaged = state.peak_rumble > (_RELEASE if state.is_engaged else _ENGAGE) * reference

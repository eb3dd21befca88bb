"""Discontinuous transmission (DTX): in a pause, a silence descriptor (SID) now and then, and empty packets between.

A SID is a header of the kind COMFORT_NOISE, from which the decoder's CNG goes on until the next packet.
"""

from typing import Annotated

from ...arrays import Integers
from ...format.band import Band
from ...format.header import COMFORT_NOISE, LOST, SILENCE, VOICED, FrameHeader
from ...kernels import Record, clear_record, copy_record, routine
from ..analysis.frame import Analysis
from ..analysis.gain import level_of
from .vad import DECIBEL, Vad, is_noise

_HANGOVER_FRAMES = 8
_DOUBTFUL_HANGOVER_FRAMES = 20
"""Loud noise hides whole syllables."""
_SHORTEST_SPEECH_FRAMES = 3
"""A shorter sound well into a pause is sent, but earns no hangover."""
_UPDATE_FRAMES = 20
_COPIES = 2
"""Of the SID that opens a pause, so that losing one packet does not mute the room."""
_MEAN_FRAMES = 8
_CHANGE, _CHANGE_FRAMES = 5 * DECIBEL, 3
"""The noise has changed when this many frames in a row lie this far to one side of what was last sent."""
_MOST_EXTRA_UPDATES, _FRAMES_TO_AN_EXTRA = 4, 12
"""Changes draw on savings, so that a restless room cannot cost much more than a steady one."""
_TRACKED_VIEWS = 2


class Dtx(Record):
    is_on: bool  # at the last frame
    vad: Vad
    has_sound: bool  # false at the start and after digital silence
    hangover: int  # frames that are still sent after speech; it counts on below 0
    speech_frames: int  # in a row
    copies_due: int  # of the SID
    frames_since_sid: int
    savings: int  # in frames, towards extra updates
    known: int  # frames in `recent`
    recent: Annotated[Integers, _MEAN_FRAMES, _TRACKED_VIEWS + 1]  # newest first: the VAD's powers, residual energy
    sent: Annotated[Integers, _TRACKED_VIEWS]  # the mean of those powers at the last SID
    header: FrameHeader


@routine
def is_paused(band: Band, is_on: bool, analysis: Analysis, state: Dtx) -> bool:
    """If so, `state.header` is the SID to send, or of the kind LOST. The first frame over the noise is not paused."""
    if is_on and not state.is_on:  # the room may have changed while DTX was off
        clear_record(state)
        state.copies_due = _COPIES
    state.is_on = is_on
    if not is_on:
        return False
    has_sound = analysis.header.kind != SILENCE
    if has_sound != state.has_sound:  # what follows digital silence is an onset, however steady it turns out to be
        state.has_sound, state.copies_due, state.hangover = has_sound, _COPIES, _HANGOVER_FRAMES
    state.savings = min(state.savings + 1, _MOST_EXTRA_UPDATES * _FRAMES_TO_AN_EXTRA)
    if has_sound and _is_speech(band, analysis, state):
        state.copies_due = _COPIES
        return False
    if has_sound and not state.copies_due and state.savings >= _FRAMES_TO_AN_EXTRA and _has_changed(state):
        state.copies_due = 1
        state.known = _CHANGE_FRAMES - 1
        state.savings -= _FRAMES_TO_AN_EXTRA
    state.frames_since_sid += 1
    if not state.copies_due and state.frames_since_sid < _UPDATE_FRAMES:
        state.header.kind = LOST
        return True
    state.copies_due = max(state.copies_due - 1, 0)
    state.frames_since_sid = 0

    copy_record(analysis.header, state.header)
    if has_sound:
        for view in range(_TRACKED_VIEWS):
            state.sent[view] = _recent_mean(state, view)
        state.header.kind = COMFORT_NOISE
        state.header.level = level_of(_recent_mean(state, _TRACKED_VIEWS) // band.samples)
    return True


@routine
def _is_speech(band: Band, analysis: Analysis, state: Dtx) -> bool:
    if not is_noise(band, analysis.samples, analysis.rumble, analysis.header.kind == VOICED, state.vad):
        state.speech_frames += 1
        if state.speech_frames >= _SHORTEST_SPEECH_FRAMES or state.hangover > -_HANGOVER_FRAMES:
            is_long = state.vad.is_in_doubt and state.speech_frames > 1  # a lone frame may be the noise itself
            state.hangover = max(state.hangover, _DOUBTFUL_HANGOVER_FRAMES if is_long else _HANGOVER_FRAMES)
        return True
    _note_noise(band, analysis, state)
    state.speech_frames = 0
    state.hangover -= 1
    return state.hangover >= 0


@routine
def _note_noise(band: Band, analysis: Analysis, state: Dtx) -> None:
    state.known = min(state.known + 1, _MEAN_FRAMES)
    energy = 0
    for t in range(band.samples, 2 * band.samples):
        energy += analysis.residual[t] * analysis.residual[t]
    for column in range(_TRACKED_VIEWS + 1):
        for frame in range(_MEAN_FRAMES - 1, 0, -1):
            state.recent[frame, column] = state.recent[frame - 1, column]
        state.recent[0, column] = state.vad.powers[column] if column < _TRACKED_VIEWS else energy


@routine
def _has_changed(state: Dtx) -> bool:
    for view in range(_TRACKED_VIEWS):
        louder = softer = 0
        for frame in range(_CHANGE_FRAMES):
            louder += state.recent[frame, view] > state.sent[view] + _CHANGE
            softer += state.recent[frame, view] < state.sent[view] - _CHANGE
        if max(louder, softer) == _CHANGE_FRAMES:
            return True
    return False


@routine
def _recent_mean(state: Dtx, column: int) -> int:
    mean = 0
    for frame in range(state.known):
        mean += state.recent[frame, column] // state.known
    return mean

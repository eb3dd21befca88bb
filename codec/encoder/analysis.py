"""The encoder's first half, which does not depend on a frame's share of the bits: from samples to headers."""

from dataclasses import dataclass

import numpy as np

from ringlet.bitstream.range_coder import start_writing

from ..arrays import Floats, Integers, Pcm, Record, Records
from ..compiling.jit import kernel
from ..format.fixed_point import log2
from ..format.frame import FRAME, SILENCE, code_header, copy_header
from ..format.gain import choose_gain
from ..format.harmonic import remove_harmonics
from ..format.parsing import WORK, expand_envelope
from ..format.shaping import INPUT_MEMORY, condition, whiten
from ..settings import FRAMES_PER_SECOND
from .demand import NEED, foresee_need, need_exactly
from .lpc_analysis import measure_lines, quantise_lines
from .voicing import NO_HINT, choose_voicing

_HISTORY = 2
"""Frames that a batch carries from before its start: one for the harmonic filter, and one to analyse that one."""
_PEAK_FALL = 1
"""The running peak of the level falls by this logarithm each frame, about 1 dB a second."""


@dataclass(frozen=True)
class Intake:
    """A batch of frames, and its filtered forms after `_HISTORY` earlier frames. It can be analysed in any thread."""

    samples: Pcm
    emphasised: Integers
    tilted: Integers
    details: Integers
    """Per frame, how finely to send the envelope; -1 for digital silence."""
    hints: Floats


@dataclass(frozen=True)
class Analysis:
    samples: Pcm
    frames: Records
    residual: Integers
    """The frames through the tilt and A(z/γ), after the one before them."""
    needs: Records


class Listener:
    """Runs the filters and trackers that must see every frame in order."""

    def __init__(self, band: Record, search: Record, pitch: str) -> None:
        self._band, self._search, self._pitch = band, search, pitch
        self._memory = np.zeros(INPUT_MEMORY + 1, np.int64)
        self._signals = np.zeros((2, _HISTORY * band.samples), np.int64)
        self._details = np.full(_HISTORY, -1)
        self._past = np.zeros(0)

    def take(self, frames: Pcm, mean_bytes: float) -> Intake:
        """`frames` holds one frame to a row."""
        signals = np.empty((2, self._signals.shape[1] + frames.size), np.int64)
        details = np.empty(_HISTORY + len(frames), np.int64)
        signals[:, : self._signals.shape[1]], details[:_HISTORY] = self._signals, self._details
        _listen(self._band, self._search, self._memory, frames, round(16 * mean_bytes), signals, details)
        self._signals, self._details = signals[:, frames.size :], details[len(frames) :]
        return Intake(frames, signals[0], signals[1], details, self._hints(frames))

    def _hints(self, frames: Pcm) -> Floats:
        """Each frame's period by another estimator, where the user has asked for one."""
        hints = np.full(len(frames), NO_HINT)
        if self._pitch != "autocorrelation":
            from ..pitch.causal import PAST_SECONDS, latest_f0

            rate = int(self._band.samples) * FRAMES_PER_SECOND
            length = round(PAST_SECONDS * rate)
            for index, frame in enumerate(frames):
                self._past = np.concatenate([np.zeros(length), self._past, frame / 32768])[-length:]
                f0 = latest_f0(self._past, rate, self._pitch)
                hints[index] = rate / f0 if f0 else 0.0
        return hints


def analyse(band: Record, search: Record, intake: Intake) -> Analysis:
    count = len(intake.hints)
    residual = np.zeros((count + 1) * band.samples, np.int64)
    result = Analysis(intake.samples, np.zeros(count, FRAME), residual, np.empty(count, NEED))
    signals = intake.emphasised, intake.tilted, intake.details, intake.hints
    _analyse(band, search, *signals, np.empty(1, WORK)[0], result.frames, result.residual, result.needs)
    return result


@kernel
def _listen(
    band: Record, search: Record, memory: Integers, frames: Pcm, bytes_q4: int, signals: Integers, details: Integers
) -> None:
    for index in range(len(frames)):
        start = (_HISTORY + index) * band.samples
        emphasised, tilted = signals[0, start : start + band.samples], signals[1, start : start + band.samples]
        sounding = 0
        for sample in frames[index]:
            sounding |= int(sample)
        if not sounding:  # the decoder forgets everything at a silent frame, so the filters here do too
            for i in range(INPUT_MEMORY):
                memory[i] = 0
        condition(band, search, memory, frames[index], emphasised, tilted)
        energy = 0
        for sample in emphasised:
            energy += sample * sample
        level = log2(energy) // 2
        peak = memory[INPUT_MEMORY] = max(memory[INPUT_MEMORY] - _PEAK_FALL, level)
        score = log2(bytes_q4) - 4 * 256 + (search.detail_favour_q8 * (level - peak) >> 8)
        detail = int(score >= search.middle_detail) + int(score >= search.finest_detail)
        details[_HISTORY + index] = detail if sounding else -1


@kernel
def _analyse(
    band: Record,
    search: Record,
    emphasised: Integers,
    tilted: Integers,
    details: Integers,
    hints: Floats,
    work: Record,
    frames: Records,
    residual: Integers,
    needs: Records,
) -> None:
    size, frame, target = band.samples, work.frame, np.empty(band.samples, np.int64)
    for index in range(-1, len(frames)):
        end = (_HISTORY + index + 1) * size
        frame.detail = details[_HISTORY + index]
        if frame.detail < 0:
            if index >= 0:
                frames[index].kind = SILENCE
                need_exactly(8, needs[index])
            continue
        quantise_lines(band, search, measure_lines(band, search, emphasised[:end]), frame)
        expand_envelope(band, work)
        whiten(band, work.shaping_q16, tilted[:end], residual[(index + 1) * size :])
        if index < 0:
            continue
        two_frames = residual[index * size : (index + 2) * size]
        choose_voicing(band, search, two_frames, hints[index], frame)
        remove_harmonics(band, frame, two_frames, target)
        choose_gain(band, search, target, frame)
        start_writing(work.coder)
        code_header(work.coder, band, frame)
        foresee_need(band, search, work, needs[index])
        copy_header(frame, frames[index])

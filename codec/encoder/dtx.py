"""Discontinuous transmission: in a pause, a header for comfort noise now and then, and empty packets between."""

from collections import deque

import numpy as np

from ringlet.bitstream.range_coder import Coder, finish, start_writing

from ..arrays import Integers
from ..compiling.jit import kernel
from ..format.band import Band
from ..format.fixed_point import OCTAVE, log2
from ..format.header import COMFORT_NOISE, SILENCE, VOICED, FrameHeader, code_header
from .analysis import Analysis
from .gain_analysis import level_of

_HANGOVER_FRAMES = 8
_SHORTEST_SPEECH_FRAMES = 3
"""A shorter sound well into a pause is sent, but earns no hangover."""
_UPDATE_FRAMES = 16
_FLOOR_FRAMES = 200
_FLOOR_RANK = 20
"""The floor is the power that one in this many of the recent frames lies under."""
_DECIBEL = OCTAVE // 3
_STEADY_NOISE = np.array([8, 7, 11]) * _DECIBEL
"""How far over the floor a frame is always noise, for each of its `_powers`."""
_UNSTEADY_NOISE = 24 * _DECIBEL
"""Rooms and breath are not steady. A frame may rise this far, if it stays `_FAINT` under the peak of the speech."""
_FAINT = 30 * _DECIBEL
_HUM = 18 * _DECIBEL
"""How far under the peak a steady pitch at the floor must lie to be a hum, and not a held note."""


class Dtx:
    """Thins out the packets of pauses. The first frame that rises over the noise is sent whole."""

    def __init__(self, band: Band) -> None:
        self._band, self._detector = band, _Detector()
        self._energies: deque[int] = deque(maxlen=_HANGOVER_FRAMES)
        self._hangover = self._speech_frames = self._pause_frames = 0
        self._was_silent = True

    def thin(self, packet: bytes, analysis: Analysis) -> bytes:
        """What to send for a frame in place of `packet`."""
        frame, size = analysis.header, self._band.samples
        samples, residual = analysis.samples[:size], analysis.residual[size : 2 * size].astype(np.int64)
        silent = frame.kind == SILENCE
        if silent != self._was_silent:
            # What follows digital silence is an onset, however steady it turns out to be.
            self._was_silent, self._pause_frames, self._hangover = silent, 0, 0 if silent else _HANGOVER_FRAMES
        if not silent and self._is_speech(frame, samples, residual):
            self._pause_frames = 0
            return packet
        self._pause_frames += 1
        if (self._pause_frames - 1) % _UPDATE_FRAMES:
            return b""
        if silent:
            return packet[:1]
        coder = Coder.new()
        length = _write_comfort_noise(coder, self._band, frame, sum(self._energies) // len(self._energies))
        return bytes(coder.octets[:length])

    def _is_speech(self, frame: FrameHeader, samples: np.ndarray, residual: Integers) -> bool:
        if not self._detector.is_noise(samples.astype(np.int64), frame.kind == VOICED):
            self._speech_frames += 1
            if self._speech_frames >= _SHORTEST_SPEECH_FRAMES or self._hangover > -_HANGOVER_FRAMES:
                self._hangover = _HANGOVER_FRAMES
            return True
        self._energies.append(int(residual @ residual))
        self._speech_frames, self._hangover = 0, self._hangover - 1
        return self._hangover >= 0


class _Detector:
    """Tells background noise from speech, by the past alone."""

    def __init__(self) -> None:
        self._recent: deque[Integers] = deque(maxlen=_FLOOR_FRAMES)
        self._voiced: deque[bool] = deque([True], maxlen=_HANGOVER_FRAMES)
        self._peaks = np.zeros(len(_STEADY_NOISE), np.int64)

    def is_noise(self, samples: Integers, voiced: bool) -> bool:
        powers = _powers(samples)
        floors = np.sort([powers, *self._recent], axis=0)[len(self._recent) // _FLOOR_RANK]
        self._voiced.append(voiced)
        # A held note is as steady as noise, so it must not raise the floor.
        pitched = 2 * sum(self._voiced) > len(self._voiced)
        self._recent.append(np.minimum(powers, floors) if pitched else powers)
        limits = np.clip(self._peaks - _FAINT, floors + _STEADY_NOISE, floors + _UNSTEADY_NOISE)
        if np.all(powers <= limits) and not (pitched and powers[0] >= self._peaks[0] - _HUM):
            return True
        self._peaks = np.maximum(self._peaks - 1, powers)  # they fall by 0.6 dB in a second of speech
        return False


def _powers(samples: Integers) -> Integers:
    """The logarithms of three views of a frame: of its vowels without rumble, of its fricatives, and of its nasals."""
    views = np.diff(samples.reshape(40, -1).sum(axis=1)), np.diff(samples), samples - samples.sum() // len(samples)
    return np.array([log2(int(view @ view)) for view in views])


@kernel
def _write_comfort_noise(coder: Coder, band: Band, frame: FrameHeader, energy: int) -> int:
    frame.kind, frame.level = COMFORT_NOISE, level_of(energy // band.samples)
    start_writing(coder)
    code_header(coder, band, frame)
    return finish(coder)

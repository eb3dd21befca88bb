"""Voice activity detection (VAD): telling background noise from everything else, by the past alone."""

from typing import Annotated

from ..arrays import Int32s, Integers, Pcm
from ..compiling.jit import routine
from ..compiling.records import Record
from ..format.band import Band
from ..format.fixed_point import OCTAVE, clamp, log2
from .tonality import Tonality, tonal_share

DECIBEL = OCTAVE // 3
"""In the logarithm of a power."""
VIEWS = 3
"""A frame is measured three ways: for its vowels without rumble, for its fricatives, and for its nasals."""
_FLOOR_FRAMES = 200
_FLOOR_RANK = 20
"""The floor is the power that one in this many of the recent frames lies under."""
_STEADY_NOISE = (8 * DECIBEL, 7 * DECIBEL, 13 * DECIBEL)
"""By view, how far over the floor a frame is always noise."""
_UNSTEADY_NOISE = 24 * DECIBEL
"""Rooms and breath are not steady. A frame may rise this far, if it stays `_FAINT` under the peak of the speech."""
_FAINT = 30 * DECIBEL
_STEADY_FRAMES = 28
_STEADY_RANGES = (10 * DECIBEL, 7 * DECIBEL, 18 * DECIBEL)
"""A sound with no tone that stays within these for `_STEADY_FRAMES` is the new floor, however loud."""
_PITCH_FRAMES = 8
_PITCHED_HUM = 18 * DECIBEL
"""How far under the peak a steady pitch at the floor must lie to be a hum, and not a held note."""
_TONAL_SHARE = 0.15
_TONAL_HUM, _LOUDEST_HUM = 25 * DECIBEL, 38 * DECIBEL
"""Tones are a hum if they lie this far under the peak, and under −52 dBFS."""


class Vad(Record):
    """Powers are logarithms, by view."""

    powers: Annotated[Integers, VIEWS]  # of the latest frame
    peaks: Annotated[Integers, VIEWS]  # of the recent speech
    known: int  # frames in the histories
    heard: Annotated[Int32s, VIEWS, _STEADY_FRAMES]  # the latest frames' powers, newest first
    background: Annotated[Int32s, VIEWS, _FLOOR_FRAMES]  # the same, but a note counts as no more than the floor
    unvoiced: int  # a bit for each of the latest frames
    toneless_frames: int  # in a row
    tonality: Tonality


@routine
def is_noise(band: Band, samples: Pcm, is_voiced: bool, vad: Vad) -> bool:
    _measure(band, samples, vad.powers)
    is_tonal = _is_tonal(band, samples, vad)
    vad.toneless_frames = 0 if is_tonal else vad.toneless_frames + 1
    vad.unvoiced = 2 * vad.unvoiced % (1 << _PITCH_FRAMES) + (not is_voiced)
    for view in range(VIEWS):
        _push(vad.powers[view], vad.heard[view])
    is_steady = _is_steady(vad)
    is_pitched = _is_mostly_voiced(vad) and not is_steady
    if is_steady:
        _adopt_floor(vad)
    vad.known = min(vad.known + 1, _FLOOR_FRAMES)

    is_background = not is_tonal and not (is_pitched and vad.powers[0] >= vad.peaks[0] - _PITCHED_HUM)
    for view in range(VIEWS):
        power, background = vad.powers[view], vad.background[view]
        _push(power, background)
        floor = _floor_of(background[: vad.known])
        background[0] = min(power, floor) if is_pitched or is_tonal else power
        limit = clamp(vad.peaks[view] - _FAINT, floor + _STEADY_NOISE[view], floor + _UNSTEADY_NOISE)
        is_background = is_background and power <= limit
    for view in range(0 if is_background else VIEWS):
        vad.peaks[view] = max(vad.peaks[view] - 1, vad.powers[view])  # they fall by 0.6 dB in a second of speech
    return is_background


@routine
def _measure(band: Band, samples: Pcm, powers: Integers) -> None:
    size, length = band.samples, band.samples // 40
    vowels = fricatives = energy = total = last_sum = 0
    for start in range(0, size, length):
        block_sum = 0
        for t in range(start, start + length):
            sample = int(samples[t])
            step = sample - int(samples[max(t - 1, 0)])
            block_sum, fricatives, energy = block_sum + sample, fricatives + step * step, energy + sample * sample
        vowels += (block_sum - last_sum) * (block_sum - last_sum) if start else 0
        last_sum, total = block_sum, total + block_sum
    powers[0], powers[1], powers[2] = log2(vowels), log2(fricatives), log2(energy - total * total // size)


@routine
def _is_tonal(band: Band, samples: Pcm, vad: Vad) -> bool:
    share = tonal_share(band, samples, vad.tonality)
    tones, peak = log2(int(share * vad.tonality.power * band.samples)), vad.peaks[2]
    return share > _TONAL_SHARE and tones >= min(peak - _TONAL_HUM, _LOUDEST_HUM + log2(band.samples))


@routine
def _is_mostly_voiced(vad: Vad) -> bool:
    unvoiced = 0
    for frame in range(_PITCH_FRAMES):
        unvoiced += vad.unvoiced >> frame & 1
    return 2 * unvoiced < _PITCH_FRAMES


@routine
def _is_steady(vad: Vad) -> bool:
    is_steady = vad.toneless_frames >= _STEADY_FRAMES
    for view in range(VIEWS):
        lowest = highest = vad.heard[view, 0]
        for frame in range(_STEADY_FRAMES):
            lowest, highest = min(lowest, vad.heard[view, frame]), max(highest, vad.heard[view, frame])
        is_steady = is_steady and highest - lowest <= _STEADY_RANGES[view]
    return is_steady


@routine
def _adopt_floor(vad: Vad) -> None:
    vad.known = _STEADY_FRAMES - 1
    for view in range(VIEWS):
        for frame in range(vad.known):
            vad.background[view, frame] = vad.heard[view, frame + 1]


@routine
def _floor_of(powers: Int32s) -> int:
    floor = 0
    for bit in range(13, -1, -1):
        under = 0
        for frame in range(len(powers)):
            under += powers[frame] < floor + (1 << bit)
        floor += (1 << bit) if under <= (len(powers) - 1) // _FLOOR_RANK else 0
    return floor


@routine
def _push(newest: int, history: Int32s) -> None:
    for frame in range(len(history) - 1, 0, -1):
        history[frame] = history[frame - 1]
    history[0] = newest

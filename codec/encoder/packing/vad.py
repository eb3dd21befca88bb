"""Voice activity detection (VAD): telling background noise from everything else, by the past alone."""

from typing import Annotated

from ...arrays import Floats, Int32s, Integers, Pcm
from ...format.band import Band
from ...format.fixed_point import OCTAVE, clamp, log2
from ...format.limits import MAX_SIZE
from ...kernels import Record, routine
from ..analysis.butterworth import MEMORIES, high_pass, step_of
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
_LOWEST_TONE, _LOWEST_TONE_IN_RUMBLE = 6, 12
"""In bins of 15.6 Hz. Rumble has peaks of its own, and taking it out leaves another over the filter's corner."""
_BASS_HZ = 110.0
"""What lies under this is not measured, so that rumble too faint for `remove_rumble` does not pass for speech."""
_MOST_SPILL, _GUST_FALL = 10.0, 0.6
"""What `remove_rumble` leaves of wind has at most this many times the power that it reports."""
_GUST_VOWELS, _GUST_FRICATIVES = -7 * DECIBEL, 28 * DECIBEL
"""Those views of a sound at about 150 Hz, over its energy, before the sample rate scales them."""
_LOUDEST_GUST, _USUAL_PEAK = 9 * DECIBEL, 70 * DECIBEL
"""A gust that comes nearer to the peak, or to −20 dBFS if that is more, could hide a vowel."""
_QUIET_ROOM = 32 * DECIBEL
"""A floor over −58 dBFS that is not `_FAINT` leaves doubt."""
_LEAST_MARGIN, _FLUTTERS_TO_A_MARGIN = DECIBEL // 2, 3.6
_FLUTTER_FRAMES = 50
_LARGEST_FLUTTER = 4 * DECIBEL
"""A larger step is the edge of some sound, and counts as this."""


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
    memories: Annotated[Floats, MEMORIES]  # of the high-pass
    samples: Annotated[Pcm, MAX_SIZE]  # the latest frame through it
    gust_energy: float  # of the latest frames, falling
    gusts: Annotated[Integers, VIEWS]  # what wind of that energy could measure
    flutters: Annotated[Floats, VIEWS]  # the background's mean change from one frame to the next
    flutter_frames: int  # in that mean
    is_in_doubt: bool  # while the background is loud enough to hide speech


@routine
def is_noise(band: Band, samples: Pcm, rumble: float, is_voiced: bool, vad: Vad) -> bool:
    _drop_bass(band, samples, vad)
    _measure(band, vad.samples, vad.powers)
    _follow_gusts(band, samples, rumble, vad)
    is_gust = vad.powers[0] < vad.gusts[0]  # which is narrow enough to pass for a tone or a pitch
    is_tonal = _is_tonal(band, samples, rumble, vad) and not is_gust
    vad.toneless_frames = 0 if is_tonal else vad.toneless_frames + 1
    vad.unvoiced = 2 * vad.unvoiced % (1 << _PITCH_FRAMES) + (is_gust or not is_voiced)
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
        limit = clamp(vad.peaks[view] - _FAINT, floor + _margin(vad, view), floor + _UNSTEADY_NOISE)
        is_background = is_background and power <= max(limit, vad.gusts[view])
        if view == VIEWS - 1:  # the whole power
            vad.is_in_doubt = floor > max(vad.peaks[view] - _FAINT, _QUIET_ROOM + log2(band.samples))
    if is_background and vad.known > 1:
        _note_flutter(vad)
    if not is_background:
        for view in range(VIEWS):
            vad.peaks[view] = max(vad.peaks[view] - 1, vad.powers[view])  # they fall by 0.6 dB in a second of speech
    return is_background


@routine
def _drop_bass(band: Band, samples: Pcm, vad: Vad) -> None:
    step = step_of(band, _BASS_HZ)
    if not vad.known:
        vad.memories[0] = samples[0]  # an offset is no onset
    for t in range(band.samples):
        vad.samples[t] = clamp(round(high_pass(float(samples[t]), step, vad.memories)), -32768, 32767)


@routine
def _follow_gusts(band: Band, samples: Pcm, rumble: float, vad: Vad) -> None:
    """Strong wind reaches over any filter's corner and is never steady, but it lies lower than a voice."""
    size = band.samples
    energy = 0
    for t in range(size):
        energy += samples[t] * samples[t]
    vad.gust_energy = min(max(float(energy), _GUST_FALL * vad.gust_energy), _MOST_SPILL * rumble * size)
    gust = min(log2(int(vad.gust_energy)), max(vad.peaks[2], _USUAL_PEAK + log2(size)) - _LOUDEST_GUST)
    vad.gusts[0] = gust + _GUST_VOWELS + log2(size // 40) if gust else 0
    vad.gusts[1] = gust + _GUST_FRICATIVES - 2 * log2(size)
    vad.gusts[2] = gust


@routine
def _margin(vad: Vad, view: int) -> int:
    """How far over the floor a frame is always noise. In doubt, that is no further than this noise itself strays."""
    if not vad.is_in_doubt:
        return _STEADY_NOISE[view]
    allowance = _LEAST_MARGIN + _STEADY_NOISE[view] // (vad.flutter_frames + 1)  # for a mean of few frames
    return min(allowance + int(_FLUTTERS_TO_A_MARGIN * vad.flutters[view]), _STEADY_NOISE[view])


@routine
def _note_flutter(vad: Vad) -> None:
    vad.flutter_frames = min(vad.flutter_frames + 1, _FLUTTER_FRAMES)
    for view in range(VIEWS):
        change = min(abs(vad.heard[view, 0] - vad.heard[view, 1]), _LARGEST_FLUTTER)
        vad.flutters[view] += (change - vad.flutters[view]) / vad.flutter_frames


@routine
def _measure(band: Band, samples: Pcm, powers: Integers) -> None:
    size = band.samples
    length = band.samples // 40
    vowels = fricatives = energy = total = last_sum = 0
    for start in range(0, size, length):
        block_sum = 0
        for t in range(start, start + length):
            sample = samples[t]
            step = sample - samples[max(t - 1, 0)]
            block_sum += sample
            fricatives += step * step
            energy += sample * sample
        vowels += (block_sum - last_sum) * (block_sum - last_sum) if start else 0
        last_sum = block_sum
        total += block_sum
    powers[0], powers[1], powers[2] = log2(vowels), log2(fricatives), log2(energy - total * total // size)


@routine
def _is_tonal(band: Band, samples: Pcm, rumble: float, vad: Vad) -> bool:
    share = tonal_share(band, samples, _LOWEST_TONE_IN_RUMBLE if rumble > 0 else _LOWEST_TONE, vad.tonality)
    tones = log2(int(share * vad.tonality.power * band.samples))
    peak = vad.peaks[2]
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
            lowest = min(lowest, vad.heard[view, frame])
            highest = max(highest, vad.heard[view, frame])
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
    history[1:] = history[: len(history) - 1]
    history[0] = newest

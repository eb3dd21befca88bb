"""Joining a frame's parts: turning them back into channels, mixing those, and bringing both bands to one rate."""

from typing import Annotated

import numpy as np

from ..arrays import Int16s, Int32s, Pcm
from ..format.fixed_point import clamp32
from ..format.limits import FRAMES_PER_SECOND, WIDE_RATE
from ..format.table_files import read_table
from ..format2.limits import FULL_RATE, FULL_SIZE, MAX_CHANNELS
from ..format2.priors import FOLDER
from ..format2.rotation import turn, turn_start
from ..kernels import Record, Records, clear_record, copy_record, routine, table
from ..pcm.live_resampling import Resampler, design_taps, resample_frame, start_resampler

_UPSAMPLER_Q20 = table(read_table(FOLDER / "upsampler.txt").astype(np.int32).ravel())
_MOST_TAPS = 441 * 129  # from 32 to 44.1 kHz
_MOST_TOP_TAPS = 147 * 193  # from 48 to 44.1 kHz

Parts = Annotated[Int16s, MAX_CHANNELS, FULL_SIZE]


class Joiner(Record):
    rate: int  # of the output
    channels: int
    low_rate: int  # that the frames come at; 0 before the first
    angle: int  # of the last frame
    resamplers: Annotated[Records[Resampler], MAX_CHANNELS]
    top_resamplers: Annotated[Records[Resampler], MAX_CHANNELS]
    taps: Annotated[Int32s, _MOST_TAPS]
    top_taps: Annotated[Int32s, _MOST_TOP_TAPS]


@routine
def expect_rate(low_rate: int, late_ms: int, joiner: Joiner) -> None:
    """Of the frames to come, which are `late_ms` late already."""
    if low_rate == joiner.low_rate:
        return
    joiner.low_rate = low_rate
    for channel in range(MAX_CHANNELS):
        clear_record(joiner.resamplers[channel])
        start_resampler(low_rate, joiner.rate, joiner.rate, late_ms, joiner.resamplers[channel])
    if low_rate == WIDE_RATE and joiner.rate == FULL_RATE:  # the format fixes this filter
        joiner.taps[: len(_UPSAMPLER_Q20)] = _UPSAMPLER_Q20
    elif low_rate != joiner.rate:
        design_taps(joiner.resamplers[0], joiner.taps)


@routine
def join(
    channels: int, has_top: bool, angle: int, late_quarters: int, low: Parts, top: Parts, joiner: Joiner, output: Pcm
) -> None:
    """`output` has its channels side by side. The parts are late by so many quarters of a frame, and are spoilt."""
    low_size = joiner.low_rate // FRAMES_PER_SECOND
    adds_top = has_top and joiner.rate > WIDE_RATE
    _to_channels(channels, angle, turn_start(low_size) + late_quarters * low_size // 4, low_size, low, joiner)
    if adds_top:
        _to_channels(
            channels, angle, 2 * turn_start(FULL_SIZE) + late_quarters * FULL_SIZE // 4, FULL_SIZE, top, joiner
        )
    joiner.angle = angle

    size = joiner.rate // FRAMES_PER_SECOND
    distinct = min(channels, joiner.channels)
    for channel in range(distinct):
        if joiner.low_rate != joiner.rate:
            resample_frame(joiner.taps, low[channel], joiner.resamplers[channel], low[channel])
        if adds_top:
            _add_top(channel, top[channel], joiner, low[channel, :size])
        elif joiner.top_resamplers[channel].rate:  # so that a top band which comes back does not start with its past
            clear_record(joiner.top_resamplers[channel])
    if distinct < joiner.channels:  # a second channel that comes later goes on from the doubled one
        copy_record(joiner.resamplers[0], joiner.resamplers[1])
        copy_record(joiner.top_resamplers[0], joiner.top_resamplers[1])
    if joiner.channels == 1:
        output[:size] = low[0, :size]
    else:
        for t in range(size):
            output[2 * t], output[2 * t + 1] = low[0, t], low[distinct - 1, t]


@routine
def _to_channels(channels: int, angle: int, start: int, size: int, parts: Parts, joiner: Joiner) -> None:
    if channels > 1:
        turn(joiner.angle, angle, start, True, parts[0, :size], parts[1, :size])
    if channels > joiner.channels:
        for t in range(size):
            parts[0, t] = (parts[0, t] + parts[1, t]) >> 1


@routine
def _add_top(channel: int, top: Pcm, joiner: Joiner, samples: Pcm) -> None:
    """Under 48 kHz it is resampled, which puts it 2 ms behind the rest."""
    if joiner.rate != FULL_RATE:
        resampler = joiner.top_resamplers[channel]
        if not resampler.rate:
            start_resampler(FULL_RATE, joiner.rate, joiner.rate, 0, resampler)
            design_taps(resampler, joiner.top_taps)
        resample_frame(joiner.top_taps, top, resampler, top)
    for t in range(len(samples)):
        samples[t] = clamp32(samples[t] + top[t], -32768, 32767)

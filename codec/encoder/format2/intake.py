"""From a frame of samples to its parts, each analysed as a frame of format 1. It must see every frame, in order."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Int32s, Pcm
from ...format.band import load_band
from ...format.header import FrameHeader
from ...format.limits import FRAMES_PER_SECOND, WIDE_RATE
from ...format2.limits import FULL_RATE, FULL_SIZE, MAX_CHANNELS
from ...format2.rotation import turn, turn_start
from ...kernels import Record, Records, copy_record, local_array, routine
from ...pcm.live_resampling import MOST_TAPS, Resampler, design_taps, resample_frame, start_resampler
from ..analysis.frame import Analyser, Analysis
from ..config import load_config
from ..packing.dtx import Dtx, is_paused
from ..pipeline import foresee
from ..rate_control.demand import Demand
from .plan import PacketPlan
from .steering import Steering, drop_masked, steer
from .top_analysis import TopAnalyser, TopPowers, measure_top


class PartIntake(Record):
    downsampler: Resampler
    top: TopAnalyser
    analyser: Analyser
    dtx: Dtx


class Intake(Record):
    steering: Steering
    taps: Annotated[Int32s, MOST_TAPS]  # from the full band down to the wide
    parts: Annotated[Records[PartIntake], MAX_CHANNELS]


class Notes(Record):
    """What is known of a part beside its analysis."""

    angle: int
    is_paused: bool
    sid: FrameHeader  # what is then sent in its place


@routine
def take_frames(
    plan: PacketPlan,
    samples: Pcm,
    pitch_hints: Floats,
    intake: Intake,
    analyses: Records[Analysis],
    demands: Records[Demand],
    notes: Records[Notes],
    tops: Records[TopPowers],
) -> None:
    """One frame for each hint. `samples` are at the coded rate, with their channels side by side."""
    layout = plan.layout
    size = FULL_SIZE if layout.has_top else layout.rate // FRAMES_PER_SECOND
    parts = local_array((MAX_CHANNELS, FULL_SIZE), np.int16)
    for frame in range(len(pitch_hints)):
        for channel in range(layout.channels):
            for t in range(size):
                parts[channel, t] = samples[(frame * size + t) * layout.channels + channel]
        if layout.channels > 1:
            _turn_into_parts(plan, parts[0, :size], parts[1, :size], intake.steering)
        for channel in range(layout.channels):
            part = frame * layout.channels + channel
            own = intake.parts[channel]
            if layout.has_top:
                _split(parts[channel], intake.taps, own, analyses[part].samples, tops[part])
            else:
                analyses[part].samples[:size] = parts[channel, :size]
            analyses[part].pitch_hint = pitch_hints[frame]
            notes[part].angle = intake.steering.angle
            _analyse_part(plan, own, analyses[part], demands[part], notes[part])


@routine
def _split(samples: Pcm, taps: Int32s, own: PartIntake, wide: Pcm, top: TopPowers) -> None:
    if not own.downsampler.rate:
        start_resampler(FULL_RATE, WIDE_RATE, FULL_RATE, 0, own.downsampler)
        design_taps(own.downsampler, taps)
    resample_frame(taps, samples, own.downsampler, wide)
    measure_top(load_config(WIDE_RATE).analysis, samples, own.top, top)


@routine
def _analyse_part(plan: PacketPlan, own: PartIntake, analysis: Analysis, demand: Demand, notes: Notes) -> None:
    band = load_band(plan.layout.rate)
    foresee(band, load_config(plan.layout.rate), plan.parts, own.analyser, analysis, demand)
    notes.is_paused = is_paused(band, plan.parts.dtx, analysis, own.dtx)
    copy_record(own.dtx.header, notes.sid)


@routine
def _turn_into_parts(plan: PacketPlan, first: Pcm, second: Pcm, steering: Steering) -> None:
    before = steering.angle
    steer(first, second, steering)
    start = 0 if plan.layout.has_top else turn_start(len(first))  # the downsampling makes up the difference
    turn(before, steering.angle, start, False, first, second)
    drop_masked(steering.angle, plan.parts.budget.mean_bytes, first, second)

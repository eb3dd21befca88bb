"""What the encoder's numbers for low rates are tuned for: the enhanced output above all, and the plain one too."""

from collections.abc import Sequence
from functools import partial

import numpy as np

import ringlet
from ringlet.arrays import Floats, Pcm
from ringlet.encoder.config.tuning import LOW_KBPS
from ringlet.encoder.format2.files import encode_by_plan, packet_plan_for
from ringlet.kernels import fill
from ringlet.settings import Settings, choose_mode

from ..benchmarks.measures import estoi, mos, pesq
from .perturbation import Aim, Knobs

SCORES = "PESQ, enhanced", "Distill-MOS, enhanced", "ESTOI, enhanced", "PESQ"
_VOTES = 0.4, 0.3, 0.15, 0.15
_PACKET_MS = 120
_NUDGES: Knobs = {
    "voicing": 0.05,
    "long_period_cost": 0.08,
    "ramp_cost": 0.05,
    "bit_worth": 0.13,
    "mask_peaks_q8": 18,
    "mask_allowance_q8": 80,
    "trim_bias": 22,
    "levelling_q8": 14,
    "pause_level": 300,
    "unvoiced_noise": 40,
    "flatness_q8": 50,
    "bass_q8": 40,
    "high_voice_q8": 130,
    "valley_q8": 130,
    "voiced_saving": 50,
    "unvoiced_saving": 50,
}
"""None shapes a table, so each may differ by rate. `faintest_layer` is left out: it gains by searching for longer."""


def low_rate_aim(rate: int) -> Aim:
    return Aim(partial(measure_enhanced, rate), _VOTES, (LOW_KBPS - 1, LOW_KBPS), _NUDGES)


def measure_enhanced(rate: int, knobs: Knobs, clips: Sequence[Pcm], kbps: float) -> Floats:
    """The mean `SCORES` of files in long packets."""
    mode = choose_mode(rate, packet_ms=_PACKET_MS)
    plan = packet_plan_for(mode, Settings(kbps))
    fill(plan.parts.tuning, knobs)
    rows = []
    for clip in clips:
        packets = encode_by_plan(plan, [clip], mode)
        data = ringlet.from_packets(packets, rate, packet_ms=_PACKET_MS, samples=len(clip))
        enhanced, plain = (ringlet.decode(data, enhance=enhance)[0] for enhance in (True, False))
        rows.append([*(score(clip, enhanced, rate) for score in (pesq, mos, estoi)), pesq(clip, plain, rate)])
    return np.nanmean(rows, axis=0)

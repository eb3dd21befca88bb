"""Tune the design and the encoder on held-out speech: `python -m ringlet.tools.training.tune FOLDER RATE`.

It prints the knobs, for design.py and codec/encoder/config/tuning.py. A change of design is a change of format.
With --low-rates it tunes only the numbers that the encoder takes at low rates, and judges the enhanced output.
"""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from scipy.signal import stft

from ringlet.arrays import Floats, Pcm
from ringlet.decoder.core import CoreDecoder
from ringlet.encoder.config.effort import EFFORTS
from ringlet.encoder.config.tuning import LOW_KBPS, TUNING, tuning_at
from ringlet.encoder.files import encode_with
from ringlet.format.table_files import read_tables
from ringlet.settings import DEFAULT_EFFORT, Settings, band_name

from ..benchmarks.clips import load_clips
from ..benchmarks.measures import estoi, pesq
from .design import DESIGNS
from .formulas import Tables, band_tables
from .low_rates import SCORES, low_rate_aim, measure_enhanced
from .perturbation import Aim, Knobs, climb
from .train import TRAINING_KBPS, assemble

NUDGES: Knobs = {
    **{f"noise_{knot}": 30 for knot in range(7)},
    "gamma_q15": 450,
    "tilt_zero_q15": 1200,
    "tilt_poles_0": 0.025,
    "tilt_poles_1": 0.06,
    "harmonic_tap_q15": 1300,
    "ltp_side_q15": 1200,
    "ltp_edge_q15": 900,
    "ramp_step": 30,
    "peak_favour_q8": 18,
    "fill_voiced": 45,
    "fill_unvoiced": 45,
    "fill_coded_q8": 40,
    "fill_atoms_q8": 60,
    "fill_pulse_q8": 16,
    "fill_corner_hz": 100,
    "fill_slope": 14,
    "postfilter_q15": 1600,
    "postfilter_fade_q15": 800,
    "bit_drop": 5,
    "round_bits": 8,
    "window_fall_q8": 14,
    "smoothing_hz": 10,
    "detail_favour_q8": 12,
    "middle_detail": 60,
    "finest_detail": 60,
    "voicing": 0.04,
    "long_period_cost": 0.05,
    "ramp_cost": 0.012,
    "bit_worth": 0.08,
    "least_fit": 0.025,
    "faintest_layer": 1.0,
    "mask_peaks_q8": 12,
    "mask_allowance_q8": 50,
    "quiet_q8": 30,
    "masking": 0.001,
    "trim_bias": 8,
    "loudness_q8": 9,
    "pause_level": 140,
    "unvoiced_noise": 25,
    "flatness_q8": 30,
    "bass_q8": 30,
    "voiced_saving": 25,
    "unvoiced_saving": 25,
}
_VOTES = 0.72, 0.2, 0.08  # of PESQ, ESTOI and `band_likeness`


def band_likeness(reference: Pcm, decoded: Pcm, rate: int) -> float:
    """Minus the mean error in dB of the energies in 20 auditory bands: it sees a dull or hissing top band."""
    hertz, _, spectra = stft(np.array([reference, decoded], np.float32), rate, nperseg=rate * 64 // 1000)
    bands = np.minimum(np.log1p(hertz / 229) / np.log1p(8000 / 229) * 20, 19).astype(int)
    powers = (bands == np.unique(bands)[:, None]) @ np.abs(spectra) ** 2
    floor = powers[0].max(axis=0) * 10**-4.5 + powers[0].max() * 1e-7
    return -float(np.abs(10 * np.log10((powers[0] + floor) / (powers[1] + floor))).mean())


def measure(rate: int, tables: Tables, knobs: Knobs, clips: Sequence[Pcm], kbps: float) -> Floats:
    choices = {name: knobs[name] for name in TUNING[rate]} | EFFORTS[DEFAULT_EFFORT]
    band, config = assemble(tables | band_tables(rate, knobs, knobs["emphasis_q15"] / 2**15), choices)
    rows = []
    for clip in clips:
        decoded = np.concatenate(list(CoreDecoder(band).decode_all(encode_with(band, config, [clip], Settings(kbps)))))
        rows.append([score(clip, decoded[: len(clip)], rate) for score in (pesq, estoi, band_likeness)])
    return np.nanmean(rows, axis=0)


def tune(
    rate: int, tables: Tables, start: Knobs, clips: Sequence[Pcm], steps: int, pace: float, seed: int = 0
) -> Iterator[Knobs]:
    """The knobs after each step."""
    aim = Aim(partial(measure, rate, tables), _VOTES, TRAINING_KBPS[rate], NUDGES)
    return climb(aim, start, clips, steps, pace, seed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("rate", type=int, choices=sorted(DESIGNS))
    parser.add_argument("--steps", type=int, default=400)
    parser.add_argument("--pace", type=float, default=2.0, help="nudges moved for a gain of one neper of bit rate")
    parser.add_argument("--low-rates", action="store_true", help="tune the numbers for low rates, with the enhancer on")
    parser.add_argument(
        "--check", type=Path, metavar="FOLDER", help="with --low-rates: score the result on this speech"
    )
    arguments = parser.parse_args()
    if arguments.check and not arguments.low_rates:
        parser.error("--check needs --low-rates")
    rate, steps, pace = arguments.rate, arguments.steps, arguments.pace
    clips = _speech_in(arguments.folder, rate)
    others = _speech_in(arguments.check, rate) if arguments.check else []
    if arguments.low_rates:
        aim, now = low_rate_aim(rate), tuning_at(rate, LOW_KBPS)
        start = {name: now[name] for name in aim.nudges}
        *_, knobs = start, *climb(aim, start, clips, steps, pace)
    else:
        *_, knobs = tune(rate, read_tables(band_name(rate)), DESIGNS[rate] | TUNING[rate], clips, steps, pace)
    print(json.dumps(knobs, indent=1), flush=True)
    if others:
        _report(rate, knobs, others)


def _speech_in(folder: Path, rate: int) -> list[Pcm]:
    return [clip.samples for clip in load_clips(folder, rate)]


def _report(rate: int, knobs: Knobs, clips: Sequence[Pcm]) -> None:
    """On standard error, so that the output stays JSON."""
    usual, tuned = (measure_enhanced(rate, numbers, clips, LOW_KBPS) for numbers in (TUNING[rate], knobs))
    for name, before, after in zip(SCORES, usual, tuned, strict=True):
        print(f"{name}: {after:.3f} at {LOW_KBPS} kb/s, {after - before:+.3f} on the usual numbers", file=sys.stderr)


if __name__ == "__main__":
    main()

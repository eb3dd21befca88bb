"""The pitch estimators' frame error and speed, on a folder of audio with reference F0.

Each NAME.csv lies beside its audio and holds rows of seconds and Hz, 0 for unvoiced, with or without a header.
A frame is wrong if its voicing is, or if its F0 is more than 20% off (gross). Fine error is the median of the rest.
Speeds are multiples of real time on one core: tracking whole files, and as `encode --pitch` calls the estimator.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soxr

from ringlet.arrays import Floats
from ringlet.errors import InputError
from ringlet.format.limits import FRAMES_PER_SECOND
from ringlet.pitch import METHODS, track
from ringlet.pitch.causal import PAST_SECONDS, latest_f0
from ringlet.settings import BAND_RATES

from ..audio.reader import open_audio
from .arguments import errors_as_one_line
from .clips import audio_files
from .markdown import markdown_table

GROSS = 0.2


@dataclass(frozen=True)
class LabelledClip:
    samples: Floats
    rate: int
    times: Floats
    f0: Floats


def labelled_clips(folder: Path) -> list[LabelledClip]:
    """Every audio file under `folder` that has a reference beside it."""
    clips = []
    for path in audio_files(folder):
        if (reference := path.with_suffix(".csv")).exists():
            with open_audio(path) as audio:
                clips.append(LabelledClip(audio.read(), audio.rate, *_read_reference(reference)))
    if not clips:
        raise InputError(f"{folder} holds no audio with a reference of the same name ending in .csv")
    return clips


def _read_reference(path: Path) -> tuple[Floats, Floats]:
    try:
        lines = path.read_text("utf-8-sig").splitlines()
        first, *others = lines
        times, f0 = np.loadtxt(others if first[:1].isalpha() else lines, delimiter=",", ndmin=2).T
    except ValueError as error:
        raise InputError(f"{path} must hold rows of seconds and Hz") from error
    return times, f0


def f0_at(wanted: Floats, times: Floats, f0: Floats) -> Floats:
    """The F0 of the frame nearest to each `wanted` time."""
    if not len(times):
        return np.zeros(len(wanted))
    return f0[np.rint(np.interp(wanted, times, np.arange(len(times)))).astype(int)]


def frame_errors(truth: Floats, f0: Floats) -> tuple[float, float, float]:
    """The shares of all frames with wrong voicing and with a gross error, and the median fine error."""
    both = (truth > 0) & (f0 > 0)
    deviations = np.abs(f0[both] / truth[both] - 1)
    fine = deviations[deviations <= GROSS]
    voicing = float(np.mean((truth > 0) != (f0 > 0)))
    return voicing, (len(deviations) - len(fine)) / len(truth), float(np.median(fine)) if len(fine) else np.nan


def _with_noise(samples: Floats, snr_db: float) -> Floats:
    noise = np.random.default_rng(len(samples)).normal(size=len(samples))
    return samples + noise * samples.std() * 10 ** (-snr_db / 20)


def _track_from_past(samples: Floats, rate: int, method: str) -> tuple[Floats, Floats]:
    """The track that the wideband encoder sees."""
    band_rate = BAND_RATES["wide"]
    frame, past = band_rate // FRAMES_PER_SECOND, round(PAST_SECONDS * band_rate)
    signal = np.pad(soxr.resample(samples, rate, band_rate), (past - frame, 0))
    starts = range(0, len(signal) - past + 1, frame)
    f0 = np.array([latest_f0(signal[start : start + past], band_rate, method) for start in starts])
    return (np.arange(len(f0)) + 0.5) / FRAMES_PER_SECOND, f0


def _rows(clips: list[LabelledClip], method: str, snr_db: float | None) -> Iterator[list[str]]:
    inputs = [(clip.samples if snr_db is None else _with_noise(clip.samples, snr_db), clip.rate) for clip in clips]
    seconds = sum(len(samples) / rate for samples, rate in inputs)
    truth = np.concatenate([clip.f0 for clip in clips])
    for sees, tracker in (("whole file", track), ("past only", _track_from_past)):
        tracker(*inputs[0], method=method)  # Loading stays out of the measure.
        started = time.process_time()
        tracks = [tracker(samples, rate, method=method) for samples, rate in inputs]
        speed = seconds / (time.process_time() - started)
        f0 = np.concatenate([f0_at(clip.times, *found) for clip, found in zip(clips, tracks, strict=True)])
        voicing, gross, fine = frame_errors(truth, f0)
        yield [method, sees, *(f"{share:.2%}" for share in (voicing + gross, voicing, gross, fine)), f"{speed:.0f}×"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--snr", type=float, metavar="DB", help="add white noise this far below each file's level")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    arguments = parser.parse_args()
    with errors_as_one_line(parser):
        clips = labelled_clips(arguments.folder)
        rows = [row for method in arguments.methods for row in _rows(clips, method, arguments.snr)]
    print(markdown_table(["Method", "Sees", "Frame error", "Voicing", "Gross", "Fine", "Speed"], rows, labels=2))


if __name__ == "__main__":
    main()

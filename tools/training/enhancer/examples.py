"""Recordings taken through the codec in every way that a user may, and kept on disk beside their sources."""

import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Annotated

import numpy as np
import soxr

import ringlet
from ringlet.arrays import Floats, Pcm, Singles
from ringlet.decoder.core import CoreDecoder, with_following
from ringlet.enhancer.layout import TOP_BAND_BINS, TOP_BANDS, TOP_START
from ringlet.enhancer.side_info import SideInfo, describe_frame
from ringlet.enhancer.spectra import BINS, HOPS, Transform
from ringlet.enhancer.transforms import make_transform
from ringlet.files.packet_loss import Loss
from ringlet.format.band import load_band
from ringlet.format.limits import FRAMES_PER_SECOND, MAX_SIZE
from ringlet.kernels import Record, Records
from ringlet.kernels.records import Kind
from ringlet.pcm.samples import FULL_SCALE, to_pcm
from ringlet.settings import KBPS_RANGES

from .matrices import analysis_matrix
from .recordings import RATE, Recording, Studio

_SHARD_HOURS = 0.25
_NARROW_ONE_IN = 8


class Target(Record):
    """What the enhancer should make of one frame."""

    rate: int  # the coded one
    samples: Annotated[Pcm, MAX_SIZE]
    top_powers: Annotated[Singles, HOPS, TOP_BANDS]  # the mean power of a bin; -1 where the source cannot tell


Shard = tuple[Records[SideInfo], Records[Target]]


def load_shards(studio: Studio, folder: Path, hours: float) -> list[Shard]:
    """Each shard has recordings of one band, end to end. Those that `folder` does not hold yet are made."""
    count = math.ceil(hours / _SHARD_HOURS)
    return [
        _load_shard(studio, folder, number, round(hours * 3600 * FRAMES_PER_SECOND / count)) for number in range(count)
    ]


@cache
def transform_for(rate: int) -> Transform:
    transform = Transform.new()
    make_transform(rate // (FRAMES_PER_SECOND * HOPS), transform)
    return transform


def describe_packets(packets: Sequence[bytes], rate: int) -> Records[SideInfo]:
    core, infos = CoreDecoder(load_band(rate)), SideInfo.new_array(len(packets))
    for pair, info in zip(with_following(packets), infos, strict=True):
        describe_frame(core.band, transform_for(rate), core.frame, core.state, core.decode(*pair), info)
    return infos


def _load_shard(studio: Studio, folder: Path, number: int, frames: int) -> Shard:
    paths = [folder / f"{name}-{number}.bin" for name in ("decoded", "targets")]
    if not all(path.exists() for path in paths):
        for path, records in zip(paths, _make_shard(studio, number, frames), strict=True):
            (part := path.with_suffix(".part")).write_bytes(records)
            part.replace(path)
    return _mapped(paths[0], SideInfo), _mapped(paths[1], Target)


def _mapped(path: Path, kind: type[Kind]) -> Records[Kind]:
    return Records(kind, np.asarray(np.memmap(path, np.uint8)).reshape(-1, kind.dtype.itemsize))


def _make_shard(studio: Studio, number: int, frames: int) -> tuple[bytes, bytes]:
    random = np.random.default_rng(number)
    rate = 8000 if number % _NARROW_ONE_IN == _NARROW_ONE_IN // 2 else 16000
    decoded, targets = [], []
    while frames > 0:
        recording = studio.record(random)
        source = to_pcm(soxr.resample(recording.samples, RATE, rate))
        source = source[: len(source) - len(source) % (rate // FRAMES_PER_SECOND)]
        decoded.append(np.asarray(describe_packets(_transmit(source, rate, random), rate)).tobytes())
        targets.append(np.asarray(_targets(recording, source, rate)).tobytes())
        frames -= len(source) * FRAMES_PER_SECOND // rate
    return b"".join(decoded), b"".join(targets)


def _transmit(source: Pcm, rate: int, random: np.random.Generator) -> list[bytes]:
    """The packets that arrive. Low rates are drawn most often, since they need the most help."""
    least, most = KBPS_RANGES[rate]
    kbps = float(least * (3 if random.random() < 0.85 else most / least) ** random.random())
    dtx, constant, way = random.random() < 0.05, random.random() < 0.06, random.random()
    if way < 0.3:
        encoder = ringlet.Encoder(rate, kbps, dtx=dtx, constant=constant)
        packets = list(map(encoder.encode, source.reshape(-1, rate // FRAMES_PER_SECOND)))
    elif way < 0.4:
        packets = ringlet.packets(ringlet.cut(ringlet.encode(source, rate, min(2 * kbps, most), dtx=dtx), kbps))
    else:
        packets = ringlet.packets(ringlet.encode(source, rate, kbps, dtx=dtx, constant=constant))
    if random.random() < 0.15:
        losses = Loss(random.uniform(2, 18), random.uniform(1, 2), int(random.integers(1 << 30))).pattern()
        packets = [b"" if next(losses) else packet for packet in packets]
    return packets


def _targets(recording: Recording, source: Pcm, rate: int) -> Records[Target]:
    frames = source.reshape(-1, rate // FRAMES_PER_SECOND)
    targets = Target.new_array(len(frames))
    fields = np.asarray(targets)
    fields["rate"], fields["samples"][:, : frames.shape[1]], fields["top_powers"] = rate, frames, -1
    if recording.has_top and rate == 16000:
        fields["top_powers"] = _top_powers(recording.samples)[: HOPS * len(frames)].reshape(-1, HOPS, TOP_BANDS)
    return targets


def _top_powers(samples: Floats) -> Singles:
    hop = RATE // 200
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(samples * FULL_SCALE, hop), 2 * hop)[::hop]
    spectra = windows.astype(np.float32) @ analysis_matrix(2 * hop, 2 * BINS)
    powers = np.square(spectra).reshape(-1, 2, 2 * BINS).sum(1)
    return powers[:, TOP_START:].reshape(-1, TOP_BANDS, TOP_BAND_BINS).mean(2)

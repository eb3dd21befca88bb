"""The enhancer's block diagram: a packet in, an enhanced frame out."""

from typing import Annotated

import numpy as np

from ..arrays import Pcm, SingleRows, Singles
from ..decoder.packets import decode_packet, start_decoder
from ..decoder.state import DecoderState
from ..format.band import load_band
from ..format.frame import Frame
from ..format.limits import FRAMES_PER_SECOND, MAX_SIZE, WIDE_RATE
from ..kernels import Record, Records, copy_record, kernel, local_array, local_record, local_zeros, routine
from ..kernels.vectors import LANES
from .analysis import FUTURE_FRAMES, PAST_FRAMES, SPAN_FRAMES, Analysis, analyse_windows
from .layout import CONTROL_ROOM, WHOLE_SPECTRUM
from .mixing import mix
from .model import Model
from .network import HEAD_FRAMES, Trunk, advance_trunk, run_head
from .products import Panels, product
from .side_info import SideInfo, describe_frame
from .spectra import HOPS, SPECTRUM, WINDOW
from .tones import Tones, keep_tones
from .top_band import TOP_RATE, make_top
from .transforms import TOP_WINDOW

FILE_DELAY_FRAMES = FUTURE_FRAMES + HEAD_FRAMES
"""For files. Files and calls both wait one hop more, for the overlap of the windows."""
_KEPT_ANALYSES = HEAD_FRAMES + 1
_BIN_HZ = 100


class Enhancer(Record):
    """A decoder with the enhancer after it. It starts at all zeros, and then `start_enhancer` is called."""

    coded_rate: int
    rate: int  # of its output
    delay: int  # in samples of that
    top_bins: int  # up to which the top band is guessed, or 0
    decoder: DecoderState
    frame: Frame
    count: int  # frames so far
    frames: Annotated[Records[SideInfo], SPAN_FRAMES]  # newest last
    analyses: Annotated[Records[Analysis], _KEPT_ANALYSES]  # a ring, of those that wait for the head
    trunk: Trunk
    tones: Tones
    overlap: Annotated[Singles, WINDOW]  # the second half of the last window, at the output's rate


@kernel
def start_enhancer(model: Model, coded_rate: int, widest_rate: int, first_frame: int, enhancer: Enhancer) -> None:
    """The top band is restored as far as a sample rate of `widest_rate` could have held it."""
    has_top = coded_rate == WIDE_RATE and widest_rate > coded_rate
    enhancer.coded_rate = coded_rate
    enhancer.rate = TOP_RATE if has_top else coded_rate
    enhancer.top_bins = min(widest_rate, TOP_RATE) // (2 * _BIN_HZ) if has_top else 0
    size = enhancer.rate // FRAMES_PER_SECOND
    enhancer.delay = size // HOPS + (0 if model.is_live else FILE_DELAY_FRAMES * size)
    start_decoder(first_frame, enhancer.decoder)


@kernel
def enhance_packet(model: Model, packet: bytes, following: bytes, enhancer: Enhancer, output: Pcm) -> None:
    """As `decode_packet`, but the frame is at `enhancer.rate`, and late."""
    band = load_band(enhancer.coded_rate)
    transform = model.wide if enhancer.coded_rate == WIDE_RATE else model.narrow
    samples = local_array(MAX_SIZE, np.int16)
    info = local_record(SideInfo)
    decode_packet(band, packet, following, enhancer.frame, enhancer.decoder, samples)
    describe_frame(band, transform, enhancer.frame, enhancer.decoder, samples, info)
    enhance_frame(model, info, enhancer, output)


@kernel
def flush_enhancer(model: Model, enhancer: Enhancer, output: Pcm) -> None:
    """After the last packet, give one more frame of what is late."""
    silence = local_record(SideInfo)
    enhance_frame(model, silence, enhancer, output)


@kernel
def enhance_frame(model: Model, info: SideInfo, enhancer: Enhancer, output: Pcm) -> None:
    transform = model.wide if enhancer.coded_rate == WIDE_RATE else model.narrow
    frames = enhancer.frames[: PAST_FRAMES + 1 + (0 if model.is_live else FUTURE_FRAMES)]
    for index in range(len(frames)):
        copy_record(frames[index + 1] if index + 1 < len(frames) else info, frames[index])
    behind = 0 if model.is_live else HEAD_FRAMES
    newest = enhancer.analyses[enhancer.count % _KEPT_ANALYSES]
    due = enhancer.analyses[(enhancer.count - behind) % _KEPT_ANALYSES]
    enhancer.count += 1

    analyse_windows(transform, frames, newest)
    advance_trunk(model.weights, newest.features, enhancer.trunk)
    controls = local_array((HOPS, CONTROL_ROOM), np.float32)
    run_head(model.weights, enhancer.trunk, behind, controls)
    spectra = local_zeros((HOPS, WHOLE_SPECTRUM), np.float32)
    mix(model, due, controls, spectra)
    if enhancer.top_bins:
        for h in range(HOPS):
            make_top(due.powers[h], controls[h], spectra[h], enhancer.top_bins, spectra[h, SPECTRUM:])
    keep_tones(due, transform.hop, enhancer.tones, spectra)
    if enhancer.top_bins:
        _overlap_add(spectra, model.top.to_samples, model.top.window, enhancer.overlap, output)
    else:
        length = 2 * transform.hop
        _overlap_add(
            spectra, transform.to_samples[: length // LANES], transform.window[:length], enhancer.overlap, output
        )


@routine
def _overlap_add(spectra: SingleRows, to_samples: Panels, window: Singles, overlap: Singles, output: Pcm) -> None:
    hop = len(window) // 2
    windows = local_array((HOPS, TOP_WINDOW), np.float32)
    product(spectra, to_samples.shape[1], to_samples, windows)
    for h in range(HOPS):
        for t in range(hop):
            sample = float(overlap[t] + windows[h, t] * window[t])
            output[h * hop + t] = round(max(-32768.0, min(32767.0, sample)))
            overlap[t] = windows[h, hop + t] * window[hop + t]

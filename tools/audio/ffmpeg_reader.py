"""Reading compressed audio and the sound of videos through PyAV, which carries FFmpeg."""

import io
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import cache
from itertools import chain, groupby, islice
from typing import IO, Any

import av
import numpy as np
from av.container import InputContainer
from av.stream import Discard
from numpy.typing import NDArray

from ringlet.errors import InputError

from .ffmpeg_tags import read_metadata
from .source import Block, NoSound, Source, Unreadable, check_choice, warn
from .timeline import GapFiller, Timed, find_gaps, silence
from .unread import MP4, Tally

# These name other files or addresses to open.
_PLAYLIST_FORMATS = "concat dash hls imf rtp rtsp sap sdp vobsub webm_dash_manifest avisynth vapoursynth lavfi"
# These have no signature, and FFmpeg takes headerless PCM or text for them.
_GUESSED_FORMATS = "amrnb amrwb gsm cdxl ea_cdata lrc tty sbg"
_FRAMES_PER_BLOCK = 16
_MOST_ERRORS_IN_A_ROW = 1000
_OPUS_RATES = (8000, 12000, 16000, 24000, 48000)
_OGG_SPEAKER_ORDER = ("FL", "FC", "FR", "SL", "SR", "BL", "BR", "BC", "LFE")
_LARGEST_AMR_PAUSE_FRAME = 6
# Tags may be in any encoding. From version 19, PyAV keeps their bytes unasked and refuses this argument.
_KEEP_TAG_BYTES: dict[str, Any] = {"metadata_errors": "surrogateescape"} if av.__version__.startswith("18.") else {}


class _RawFile(io.FileIO):
    """Reading runs no Python code, in which PyAV would swallow an interrupt."""

    def seek(self, offset: int, whence: int = 0, /) -> int:
        """A damaged file may lead anywhere. PyAV would print the error, or keep it and raise it for another file."""
        try:
            return super().seek(offset, whence)
        except OSError:
            return -1


def knows_format(head: bytes) -> bool:
    """Whether FFmpeg recognises a file by these first bytes."""
    try:
        _open(io.BytesIO(head), formats="none").close()
    except av.FFmpegError as error:
        return isinstance(error, av.ArgumentError)  # Its answer to a format that it knows and may not use.
    return True


def read_ffmpeg(file: IO[bytes], cleanup: ExitStack, track_number: int | None) -> Source:
    """The audio in a seekable file, from its start."""
    file.flush()
    raw = cleanup.enter_context(_RawFile(file.fileno(), closefd=False))
    raw.seek(0)
    try:
        container = cleanup.enter_context(_open(raw, _safe_formats()))
    except (av.FFmpegError, OSError) as error:
        raise Unreadable("its header is damaged or missing, as when a recording was never finished") from error
    track = _choose_track(container, track_number)
    tally = Tally(container, track, raw)
    decoded = _with_gaps_filled(_frames(container, track, tally), GapFiller(container.format.name), tally)
    if container.format.name in ("ogg", MP4):
        decoded = _without_padding(decoded, _seconds(container, track))
    blocks = _blocks(decoded, _has_ogg_order(container, track))
    first = next(blocks, None)
    decoder = track.codec_context
    if first is None and (tally.has_failures or container.duration or not decoder.rate or not decoder.channels):
        raise Unreadable(f"none of its {decoder.codec.long_name} audio can be decoded")
    first = first or Block(np.zeros((0, decoder.channels)), decoder.rate)
    rate = _original_rate(track) or first.rate
    frames = round(container.duration / av.time_base * rate) if container.duration else None
    metadata, tracks = read_metadata(container, track), len(container.streams.audio)
    return Source(rate, first.samples.shape[1], frames, metadata, _reported([first], blocks, tally), tracks)


def _open(file: IO[bytes], formats: str) -> InputContainer:
    """FFmpeg is given no name and no protocol, so whatever the file says, it can open nothing else."""
    options = {"protocol_whitelist": "none", "format_whitelist": formats}
    return av.open(file, "r", container_options=options, **_KEEP_TAG_BYTES)


@cache
def _safe_formats() -> str:
    barred = f"{_PLAYLIST_FORMATS} {_GUESSED_FORMATS}".split()
    return ",".join(sorted(av.formats_available.difference(barred)))


def _choose_track(container: InputContainer, number: int | None) -> av.AudioStream:
    tracks = container.streams.audio
    if not tracks:
        raise NoSound("it has no sound") if container.streams.video else Unreadable("it has no sound")
    if number is not None and len(tracks) > 1:
        check_choice("track", number, len(tracks))
        if not tracks[number - 1].codec_context:
            raise InputError(f"its track {number} is in a coding that cannot be read")
        return tracks[number - 1]
    decodable = [track for track in tracks if track.codec_context]
    if not decodable:
        raise Unreadable("its sound is in a coding that cannot be read")
    chosen = max(decodable, key=lambda track: bool(track.disposition & track.disposition.default))
    if len(tracks) > 1:
        others = sum(_seconds(container, track) for track in tracks if track is not chosen)
        amount = f", which leaves {others:.2f} s unread" if others else ""
        which = f"only number {tracks.index(chosen) + 1} is read{amount}"
        warn(f"the input has {len(tracks)} sound tracks: {which} (--track chooses another)")
    return chosen


def _seconds(container: InputContainer, track: av.AudioStream) -> float:
    if track.duration and track.time_base:
        return float(track.duration * track.time_base)
    return (container.duration or 0) / av.time_base


def _original_rate(track: av.AudioStream) -> int | None:
    """FFmpeg decodes all Opus at 48 kHz. Its header has the rate that it was made from, which picks our band."""
    header = track.codec_context.extradata or b""
    original = int.from_bytes(header[12:16], "little") if header.startswith(b"OpusHead") else 0
    return next((rate for rate in _OPUS_RATES if 0 < original <= rate), None)


def _packets(container: InputContainer, track: av.AudioStream, tally: Tally) -> Iterator[av.Packet]:
    """The track's packets, and then an empty one that drains the decoder. After an error FFmpeg can often go on."""
    if not tally.needs_every_track:
        for stream in container.streams:
            stream.discard = Discard.default if stream is track else Discard.all
    errors = 0
    while errors < _MOST_ERRORS_IN_A_ROW:
        try:
            for packet in container.demux():
                if packet.size:
                    errors = 0
                    tally.count_packet(packet)
                    if packet.stream is track:
                        yield packet
            break
        except av.FFmpegError:
            errors += 1
    tally.was_abandoned = errors == _MOST_ERRORS_IN_A_ROW
    yield av.Packet()


def _frames(container: InputContainer, track: av.AudioStream, tally: Tally) -> Iterator[Timed]:
    decoder = track.codec_context
    if decoder.name in ("flac", "wavpack", "tta"):
        decoder.options = {"err_detect": "crccheck+explode"}  # Or a damaged frame would come out as loud noise.
    for packet in _packets(container, track, tally):
        try:
            frames = decoder.decode(packet if packet.size else None)
        except av.FFmpegError:
            if decoder.name not in ("amrnb", "amrwb") or not 0 < packet.size <= _LARGEST_AMR_PAUSE_FRAME:
                tally.count_failure(packet)
                continue
            frames = [_amr_pause(decoder.rate)]
        if decoder.name.startswith(("mp1", "mp2", "mp3")):  # The first frame after a change has the old rate on it.
            for frame in frames:
                frame.rate = decoder.rate
        yield from tally.count_decoded(packet, frames)


def _with_gaps_filled(frames: Iterable[Timed], filler: GapFiller, tally: Tally) -> Iterator[av.AudioFrame]:
    for gap, timed in find_gaps(frames):
        is_filled = filler.admits(gap, tally.position)
        tally.count_given(timed, gap, is_filled)
        if is_filled:
            yield from silence(gap, timed.frame)
        yield timed.frame
    filler.report()


def _amr_pause(rate: int) -> av.AudioFrame:
    """Older FFmpeg refuses the frames that stand for a pause, and without them the speech would close up."""
    frame = av.AudioFrame.from_ndarray(np.zeros((1, rate // 50), np.float32), "fltp", "mono")
    frame.rate = rate
    return frame


def _without_padding(frames: Iterable[av.AudioFrame], seconds: float) -> Iterator[av.AudioFrame]:
    """MP4 and Ogg state their exact length, but FFmpeg may give the frame in which it ends whole."""
    for frame in frames:
        wanted = round(seconds * frame.rate)
        seconds -= frame.samples / frame.rate
        if 0 < wanted < frame.samples:
            queue, frame.pts = av.AudioFifo(), None
            queue.write(frame)
            frame = queue.read(wanted) or frame
        yield frame


def _has_ogg_order(container: InputContainer, track: av.AudioStream) -> bool:
    return container.format.name == "ogg" and track.codec_context.name in ("vorbis", "opus")


def _blocks(frames: Iterable[av.AudioFrame], in_ogg_order: bool) -> Iterator[Block]:
    for _, alike in groupby(frames, lambda frame: (frame.rate, frame.layout.name, frame.format.name)):
        while batch := list(islice(alike, _FRAMES_PER_BLOCK)):
            block = _block(batch)
            if in_ogg_order and block.speakers and set(block.speakers) <= set(_OGG_SPEAKER_ORDER):
                # FFmpeg reorders the channels, and --channel counts them as the file does.
                speakers = tuple(sorted(block.speakers, key=_OGG_SPEAKER_ORDER.index))
                block = Block(block.samples[:, list(map(block.speakers.index, speakers))], block.rate, speakers)
            yield block


def _block(frames: list[av.AudioFrame]) -> Block:
    first = frames[0]
    values = np.concatenate([_values(frame) for frame in frames], axis=1)
    values = values.T if first.format.is_planar else values.reshape(-1, first.layout.nb_channels)
    with np.errstate(invalid="ignore"):  # A signalling NaN is reported later, with its position.
        samples = values.astype(np.float64)
    if values.dtype.kind != "f":
        samples = samples / 2 ** (8 * values.itemsize - 1) - (values.dtype.kind == "u")
    speakers = tuple(channel.name for channel in first.layout.channels)
    is_stated = not any(name.startswith(("NONE", "UN", "AMBI", "USR")) for name in speakers)
    return Block(samples, first.rate, speakers if is_stated else ())


def _values(frame: av.AudioFrame) -> NDArray[Any]:
    if frame.format.name != "s64":  # PyAV has no array for this one.
        return frame.to_ndarray()
    return np.frombuffer(memoryview(frame.planes[0]), np.int64, frame.samples * frame.layout.nb_channels)[None]


def _reported(first: Iterable[Block], rest: Iterable[Block], tally: Tally) -> Iterator[Block]:
    yield from chain(first, rest)
    tally.report()

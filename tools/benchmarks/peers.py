"""The codecs that a user would otherwise pick, each through its own C library."""

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from ctypes import string_at
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self, cast

import numpy as np

from ringlet.arrays import Pcm
from ringlet.errors import RingletError
from ringlet.format.limits import FRAMES_PER_SECOND

from . import nolace
from .contenders import Codec, ConcealingCodec, RingletFile, whole_frames
from .libraries import library, opus_version, pointer_from, row_pointers, state

PACKET_ROOM = 1500
CALL_PACKET_MS = 1000 // FRAMES_PER_SECOND
FILE_PACKET_MS = 60
"""Opus's longest frame for speech. Longer packets only join such frames."""


@dataclass(frozen=True)
class Peer(Codec):
    libraries: ClassVar[tuple[str, ...]]
    settings: ClassVar[dict[int, tuple[float, ...]]]
    """The values of `kbps`, rising, for each sample rate that the codec takes."""
    frames_per_second: ClassVar[int] = FRAMES_PER_SECOND
    channels: ClassVar[int] = 1
    """Two go in as columns, and come out interleaved."""

    @classmethod
    def require(cls) -> None:
        """Raise an error that names what is missing."""
        for name in cls.libraries:
            library(name)

    @classmethod
    def is_installed(cls) -> bool:
        try:
            cls.require()
        except RingletError:
            return False
        return True

    @property
    def frame_size(self) -> int:
        return self.rate // self.frames_per_second

    @property
    def mode(self) -> int:
        return self.settings[self.rate].index(self.kbps)

    def frames_of(self, samples: Pcm) -> Iterator[ctypes.c_void_p]:
        return row_pointers(whole_frames(samples.ravel(), self.frame_size * self.channels))

    def room_for(self, stream: Sequence[object]) -> Pcm:
        return np.zeros((len(stream), self.frame_size * self.channels), np.int16)


@dataclass(frozen=True)
class Opus(Peer, ConcealingCodec):
    """Variable rate, complexity 10, held to the whole band of `rate`. VoIP high-passes its input."""

    expected_loss: float = 0
    packet_ms: int = CALL_PACKET_MS

    name = "opus"
    title = "Opus"
    application: ClassVar[int] = 2048  # OPUS_APPLICATION_VOIP
    libraries = ("opus",)
    settings: ClassVar = {
        8000: (6, 7, 8, 9, 10, 11, 12, 13, 14, 16, 18, 20, 22, 24, 26, 28, 32, 36, 44),
        16000: (8, 9, 10, 11, 12, 13, 14, 16, 18, 20, 22, 24, 26, 28, 32, 40, 52, 64),
        48000: (12, 14, 16, 18, 20, 22, 24, 26, 28, 32, 36, 40, 44, 48, 56, 64, 72),
    }
    """Close together, since a line between two scores runs under Opus's curve."""

    def against(self, *rivals: Codec) -> Self:
        """With long packets, which save it bytes, if one of `rivals` is free to look ahead."""
        is_for_files = any(isinstance(rival, RingletFile) for rival in rivals)
        return replace(self, packet_ms=FILE_PACKET_MS if is_for_files else CALL_PACKET_MS)

    @property
    def label(self) -> str:
        return f"{self.title}, {self.packet_ms} ms"

    @property
    def frame_size(self) -> int:
        return self.rate * self.packet_ms // 1000

    @staticmethod
    def version() -> str:
        return opus_version(library("opus"))

    @staticmethod
    def carries_fec(packet: bytes) -> bool:
        """Whether a mono packet of one 20 ms frame has its LBRR flag set (RFC 6716, sections 3.1 and 4.2.3)."""
        return len(packet) > 1 and packet[0] >> 3 < 16 and bool(packet[1] & 0x40)

    def encode(self, samples: Pcm) -> list[bytes]:
        opus, packet = library("opus"), ctypes.create_string_buffer(PACKET_ROOM)
        with state(
            opus.opus_encoder_create, opus.opus_encoder_destroy, self.rate, self.channels, self.application, None
        ) as encoder:
            self._configure(opus, encoder)
            return [
                string_at(packet, self._checked(opus.opus_encode(encoder, frame, self.frame_size, packet, PACKET_ROOM)))
                for frame in self.frames_of(samples)
            ]

    def decode(self, stream: Sequence[bytes | None]) -> Pcm:
        opus, frames = library("opus"), self.room_for(stream)
        with state(opus.opus_decoder_create, opus.opus_decoder_destroy, self.rate, self.channels, None) as decoder:
            for packet, following, frame in zip(stream, [*stream[1:], None], row_pointers(frames), strict=True):
                from_fec = self.fec and packet is None and following is not None
                data = following if from_fec else packet
                self._checked(opus.opus_decode(decoder, data, len(data or b""), frame, self.frame_size, from_fec))
        return frames.ravel()

    def _configure(self, opus: Any, encoder: ctypes.c_void_p) -> None:
        requests = {
            4002: round(self.kbps * 1000),  # OPUS_SET_BITRATE
            4008: {8000: 1101, 16000: 1103, 48000: 1105}[self.rate],  # OPUS_SET_BANDWIDTH: narrow, wide or full
            4010: 10,  # OPUS_SET_COMPLEXITY
            4012: int(self.fec),  # OPUS_SET_INBAND_FEC
            4014: round(self.expected_loss * 100),  # OPUS_SET_PACKET_LOSS_PERC
            4024: 3001,  # OPUS_SET_SIGNAL: a voice, or at high rates it takes some speech for music, and scores less
        }
        # Naming the fixed arguments alone tells ctypes that the function is variadic, which matters on ARM Macs.
        opus.opus_encoder_ctl.argtypes = (ctypes.c_void_p, ctypes.c_int)
        for request, value in requests.items():
            self._checked(opus.opus_encoder_ctl(encoder, request, ctypes.c_int(value)))

    @staticmethod
    def _checked(result: int) -> int:
        if result < 0:
            raise RingletError(f"libopus failed with error {result}")
        return result


class OpusAudio(Opus):
    """No high-pass."""

    name = "opus-audio"
    title = "Opus, audio"
    application = 2049  # OPUS_APPLICATION_AUDIO


class OpusFec(Opus):
    """libopus may narrow the band to pay for in-band FEC, or leave it out at low rates."""

    name = "opus-fec"
    title = "Opus, FEC"
    fec = True


class OpusAudioFec(OpusAudio):
    name = "opus-audio-fec"
    title = "Opus, audio, FEC"
    fec = True


class OpusNolace(Opus):
    """The same packets, decoded through Opus's learned enhancer. That decoder cannot be told of a loss."""

    name = "opus-nolace"
    title = "Opus, NoLACE"
    settings: ClassVar = {nolace.RATE: Opus.settings[nolace.RATE]}

    @classmethod
    def require(cls) -> None:
        super().require()
        nolace.decoder_process()

    def decode(self, stream: Sequence[bytes | None]) -> Pcm:
        return nolace.decode(cast(Sequence[bytes], stream))


class OpusAudioNolace(OpusNolace, OpusAudio):
    name = "opus-audio-nolace"
    title = "Opus, audio, NoLACE"


@dataclass(frozen=True)
class Amr(Peer):
    """The two AMR codecs differ only in the names of their functions."""

    encoder_functions: ClassVar[tuple[str, str, str]]
    decoder_functions: ClassVar[tuple[str, str, str]]

    def encode(self, samples: Pcm) -> list[bytes]:
        create, encode, destroy = (library(self.libraries[0])[name] for name in self.encoder_functions)
        packet, mode, no_dtx = ctypes.create_string_buffer(PACKET_ROOM), self.mode, 0
        with state(create, destroy, no_dtx) as encoder:
            return [string_at(packet, encode(encoder, mode, frame, packet, 0)) for frame in self.frames_of(samples)]

    def decode(self, stream: list[bytes]) -> Pcm:
        create, decode, destroy = (library(self.libraries[-1])[name] for name in self.decoder_functions)
        frames = self.room_for(stream)
        with state(create, destroy) as decoder:
            for packet, frame in zip(stream, row_pointers(frames), strict=True):
                decode(decoder, packet, frame, 0)
        return frames.ravel()

    def payload_bytes(self, stream: list[bytes]) -> float:
        """The libraries add a header byte and padding to each frame, which are not counted."""
        return len(stream) * self.kbps * 1000 / 8 / self.frames_per_second


@dataclass(frozen=True)
class AmrNarrow(Amr):
    name = "amr-nb"
    title = "AMR-NB"
    libraries = ("opencore-amrnb",)
    settings: ClassVar = {8000: (4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2, 12.2)}
    encoder_functions = ("Encoder_Interface_init", "Encoder_Interface_Encode", "Encoder_Interface_exit")
    decoder_functions = ("Decoder_Interface_init", "Decoder_Interface_Decode", "Decoder_Interface_exit")


@dataclass(frozen=True)
class AmrWide(Amr):
    name = "amr-wb"
    title = "AMR-WB"
    libraries = ("vo-amrwbenc", "opencore-amrwb")
    settings: ClassVar = {16000: (6.6, 8.85, 12.65, 14.25, 15.85, 18.25, 19.85, 23.05, 23.85)}
    encoder_functions = ("E_IF_init", "E_IF_encode", "E_IF_exit")
    decoder_functions = ("D_IF_init", "D_IF_decode", "D_IF_exit")


@dataclass(frozen=True)
class G729(Peer):
    """Annex A, without voice activity detection."""

    name = "g729"
    title = "G.729A"
    libraries = ("bcg729",)
    settings: ClassVar = {8000: (8,)}
    frames_per_second = 100

    def encode(self, samples: Pcm) -> list[bytes]:
        g729, packet, size = library("bcg729"), ctypes.create_string_buffer(PACKET_ROOM), ctypes.c_uint8()
        stream = []
        with state(g729.initBcg729EncoderChannel, g729.closeBcg729EncoderChannel, 0) as encoder:
            for frame in self.frames_of(samples):
                g729.bcg729Encoder(encoder, frame, packet, ctypes.byref(size))
                stream.append(string_at(packet, size.value))
        return stream

    def decode(self, stream: list[bytes]) -> Pcm:
        g729, frames = library("bcg729"), self.room_for(stream)
        with state(g729.initBcg729DecoderChannel, g729.closeBcg729DecoderChannel) as decoder:
            for packet, frame in zip(stream, row_pointers(frames), strict=True):
                g729.bcg729Decoder(decoder, packet, len(packet), 0, 0, 0, frame)
        return frames.ravel()


@dataclass(frozen=True)
class Speex(Peer):
    """Constant rate, complexity 10."""

    name = "speex"
    title = "Speex"
    libraries = ("speex",)
    settings: ClassVar = {
        8000: (3.95, 5.95, 8, 11, 15, 18.2, 24.6),
        16000: (5.75, 7.75, 9.8, 12.8, 16.8, 20.6, 23.8, 27.8, 34.2, 42.2),
    }

    def encode(self, samples: Pcm) -> list[bytes]:
        speex, packet = library("speex"), ctypes.create_string_buffer(PACKET_ROOM)
        set_complexity, set_bitrate = 16, 18
        stream = []
        with self._coder(speex.speex_encoder_init, speex.speex_encoder_destroy) as (encoder, bits):
            for request, value in ((set_complexity, 10), (set_bitrate, round(self.kbps * 1000))):
                speex.speex_encoder_ctl(encoder, request, ctypes.byref(ctypes.c_int(value)))
            for frame in self.frames_of(samples):
                speex.speex_bits_reset(bits)
                speex.speex_encode_int(encoder, frame, bits)
                stream.append(string_at(packet, speex.speex_bits_write(bits, packet, PACKET_ROOM)))
        return stream

    def decode(self, stream: list[bytes]) -> Pcm:
        speex, frames = library("speex"), self.room_for(stream)
        with self._coder(speex.speex_decoder_init, speex.speex_decoder_destroy) as (decoder, bits):
            for packet, frame in zip(stream, row_pointers(frames), strict=True):
                speex.speex_bits_read_from(bits, packet, len(packet))
                speex.speex_decode_int(decoder, bits, frame)
        return frames.ravel()

    @contextmanager
    def _coder(self, create: Any, destroy: Any) -> Iterator[tuple[ctypes.c_void_p, object]]:
        speex = library("speex")
        band = pointer_from(speex.speex_lib_get_mode, int(self.rate == 16000))
        bits = (ctypes.c_void_p * 16)()  # More than enough room for a SpeexBits.
        speex.speex_bits_init(bits)
        try:
            with state(create, destroy, band) as coder:
                yield coder, bits
        finally:
            speex.speex_bits_destroy(bits)


@dataclass(frozen=True)
class Codec2(Peer):
    """Its highest rate, the only one near Ringlet's range."""

    name = "codec2"
    title = "Codec 2"
    libraries = ("codec2",)
    settings: ClassVar = {8000: (3.2,)}

    def encode(self, samples: Pcm) -> list[bytes]:
        codec2 = library("codec2")
        stream = []
        with state(codec2.codec2_create, codec2.codec2_destroy, self.mode) as encoder:
            packet = ctypes.create_string_buffer(codec2.codec2_bits_per_frame(encoder) // 8)
            for frame in self.frames_of(samples):
                codec2.codec2_encode(encoder, packet, frame)
                stream.append(packet.raw)
        return stream

    def decode(self, stream: list[bytes]) -> Pcm:
        codec2, frames = library("codec2"), self.room_for(stream)
        with state(codec2.codec2_create, codec2.codec2_destroy, self.mode) as decoder:
            for packet, frame in zip(stream, row_pointers(frames), strict=True):
                codec2.codec2_decode(decoder, frame, packet)
        return frames.ravel()


PEERS: dict[str, type[Peer]] = {
    peer.name: peer
    for peer in (
        *(Opus, OpusAudio, OpusFec, OpusAudioFec, OpusNolace, OpusAudioNolace),
        *(AmrNarrow, AmrWide, G729, Speex, Codec2),
    )
}

"""A WAV file's format chunk, and the samples that it makes of the file's bytes."""

import io
import struct
from dataclasses import dataclass
from typing import Self

import numpy as np

from ringlet.arrays import Floats
from ringlet.errors import InputError

from .source import Unreadable

PCM, MS_ADPCM, FLOAT, A_LAW, MU_LAW, IMA_ADPCM, GSM, MP3, EXTENSIBLE = 1, 2, 3, 6, 7, 0x11, 0x31, 0x55, 0xFFFE
RAW_CODINGS = {"pcm": (PCM, 2), "ulaw": (MU_LAW, 1), "alaw": (A_LAW, 1)}
"""The coding, and the bytes in a sample."""
_MASK_SPEAKERS = "FL FR FC LFE BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR"  # from the lowest bit up


@dataclass(frozen=True)
class WavFormat:
    order: str
    """The byte order, as `struct` writes it."""
    coding: int
    channels: int
    rate: int
    block_align: int
    bits: int
    chunk: bytes

    @classmethod
    def parse(cls, chunk: bytes, order: str) -> Self:
        if len(chunk) < 16:
            raise InputError("its WAV header is cut short")
        coding, channels, rate, _, block_align, bits = struct.unpack_from(f"{order}HHIIHH", chunk)
        if coding == EXTENSIBLE and len(chunk) >= 28:
            # Big-endian writers disagree on which half of the GUID's first field holds the coding.
            coding = max(struct.unpack_from(f"{order}HH", chunk, 24))
        form = cls(order, coding, channels, rate, block_align, bits, chunk)
        if not channels or not rate or (form.has_independent_blocks and form.frames_in(form.block_bytes) < 1):
            raise InputError(f"its WAV header is damaged: {channels} channels of {bits} bits at {rate} Hz")
        if (coding == PCM and bits > 64) or (coding == FLOAT and bits not in (32, 64)):
            raise Unreadable(f"WAV samples of {bits} bits cannot be read")
        return form

    @classmethod
    def raw(cls, name: str, rate: int) -> Self:
        """That of headerless mono, in one of the `RAW_CODINGS`."""
        coding, width = RAW_CODINGS[name]
        return cls.parse(struct.pack("<HHIIHH", coding, 1, rate, rate * width, width, 8 * width), "<")

    @property
    def speakers(self) -> tuple[str, ...]:
        """The loudspeaker of each channel, if the format has a channel mask that covers them all."""
        if len(self.chunk) < 24 or struct.unpack_from(f"{self.order}H", self.chunk)[0] != EXTENSIBLE:
            return ()
        (mask,) = struct.unpack_from(f"{self.order}I", self.chunk, 20)
        named = tuple(name for bit, name in enumerate(_MASK_SPEAKERS.split()) if mask >> bit & 1)
        return named[: self.channels] if len(named) >= self.channels else ()

    @property
    def has_independent_blocks(self) -> bool:
        """Whether `samples` can decode any run of blocks without those before it."""
        return self.coding in (PCM, FLOAT, A_LAW, MU_LAW, MS_ADPCM, IMA_ADPCM)

    @property
    def block_bytes(self) -> int:
        """Writers get this field wrong, so it is worked out wherever it can be."""
        if self.coding in (A_LAW, MU_LAW):
            return self.channels
        if self.coding in (PCM, FLOAT) and not self._is_padded:
            return self.channels * -(-self.bits // 8)
        return self.block_align

    @property
    def _is_padded(self) -> bool:
        return self.coding == PCM and 16 < self.bits <= 24 and self.block_align == 4 * self.channels

    def frames_in(self, size: int) -> int:
        """How many samples of each channel `size` bytes hold."""
        if not self.block_bytes:
            return 0
        blocks, rest = divmod(size, self.block_bytes)
        if self.coding in (MS_ADPCM, IMA_ADPCM):
            return blocks * self._adpcm_frames(self.block_bytes) + self._adpcm_frames(rest)
        return blocks

    def seconds_in(self, size: int) -> float:
        if self.has_independent_blocks:
            return self.frames_in(size) / self.rate
        (bytes_per_second,) = struct.unpack_from(f"{self.order}I", self.chunk, 8)
        return size / max(bytes_per_second, 1)

    def _adpcm_frames(self, size: int) -> int:
        """In one block, which may be cut short: its header holds one or two samples, then each takes four bits."""
        if self.coding == IMA_ADPCM:
            return max(0, size // (4 * self.channels) * 8 - 7)
        return 0 if size < 7 * self.channels else 2 * size // self.channels - 12

    def samples(self, data: bytes) -> Floats:
        """One column to a channel. The last block may be cut short."""
        frames = self.frames_in(len(data))
        if self.coding not in (PCM, FLOAT):
            return self._expand(data + bytes(-len(data) % self.block_bytes))[:frames]
        width, count = self.block_bytes // self.channels, frames * self.channels
        if self.coding == FLOAT:
            with np.errstate(invalid="ignore"):  # A signalling NaN is reported later, with its position.
                values = np.frombuffer(data, f"{self.order}f{width}", count).astype(np.float64)
        else:
            values = self._integers(data, width, count)
        return values.reshape(frames, self.channels)

    def _integers(self, data: bytes, width: int, count: int) -> Floats:
        if width == 1:
            return np.frombuffer(data, np.uint8, count) / 128 - 1
        if width == 2:
            return np.frombuffer(data, f"{self.order}i2", count) / 2**15
        low_first = np.frombuffer(data, np.uint8, count * width).reshape(count, width)
        if self.order == ">":
            low_first = low_first[:, ::-1]
        if self._is_padded and self.bits == 24:  # ALSA's S24_LE, which leaves the top byte unused.
            low_first = low_first[:, :3]
        widened = np.zeros((count, 8), np.uint8)
        widened[:, -low_first.shape[1] :] = low_first
        return widened.view("<i8")[:, 0] / 2.0**63

    def _expand(self, data: bytes) -> Floats:
        import soundfile

        try:
            return soundfile.read(io.BytesIO(self.header(len(data)) + data), always_2d=True)[0]
        except soundfile.LibsndfileError as error:
            raise InputError(f"its samples cannot be decoded: {error.error_string}") from error

    def header(self, size: int) -> bytes:
        """The start of a plain, correct WAV file with `size` bytes of samples in this format."""
        chunk = self.chunk + bytes(len(self.chunk) % 2)
        magic = b"RIFF" if self.order == "<" else b"RIFX"
        layout = f"{self.order}4sI8sI{len(chunk)}s4sI"
        return struct.pack(layout, magic, 20 + len(chunk) + size, b"WAVEfmt ", len(chunk), chunk, b"data", size)

"""The line that `encode` and `cut` end with on a terminal, and the measuring for it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO, cast

import numpy as np

from ringlet.arrays import Floats
from ringlet.bitstream.damage import ignore_damage
from ringlet.bitstream.pieces import PieceReader
from ringlet.bitstream.summary import Summary, summarise

_TOP_HERTZ = {"narrow": 4000, "wide": 8000, "full": 20000}
_WINDOW = np.hanning(1024)
_GUARD = 1.03  # Keeps the window's leakage from the top of the band out of what lies above it.
_FAINTEST_SHARE = 1e-5  # -50 dB
_FAINTEST_POWER = 1e-9  # -90 dB of full scale, just above the rounding of 16 bits


@dataclass(frozen=True)
class Totals:
    """What was written."""

    seconds: float
    size: int
    packet_ms: int
    """How long the packets last together, which may be a little more than `seconds`."""
    packet_bytes: int
    remark: str = ""

    @classmethod
    def of(cls, streams: Sequence[Summary], size: int, remark: str) -> "Totals":
        packet_ms = sum(each.packets * each.header.mode.packet_ms for each in streams)
        packet_bytes = sum(each.packet_bytes for each in streams)
        return cls(sum(each.seconds for each in streams), size, packet_ms, packet_bytes, remark)


def closing_line(files: Sequence[Totals]) -> str:
    packet_ms, packet_bytes = sum(each.packet_ms for each in files), sum(each.packet_bytes for each in files)
    kbps = 8 * packet_bytes / packet_ms if packet_ms else 0
    length, size = _length(sum(each.seconds for each in files)), _size(sum(each.size for each in files))
    remarks = [each.remark for each in files if each.remark]
    counted = (each if len(files) == 1 else f"in {remarks.count(each)}, {each}" for each in sorted(set(remarks)))
    return "; ".join([f"{length}, {size}, {kbps:.1f} kb/s", *counted])


def summarise_pages(pages: Iterable[bytes]) -> tuple[list[Summary], int]:
    """Run through the pages of a file, and give its streams and its size."""
    reader = PieceReader(pages)
    return summarise(cast(BinaryIO, reader), ignore_damage), reader.tell()


class Spectrum:
    """The mean power spectrum of the blocks that pass through `watch`, over time and channels."""

    def __init__(self, rate: int) -> None:
        self._hertz = np.fft.rfftfreq(len(_WINDOW), 1 / rate)
        self._power, self._windows = np.zeros(len(self._hertz)), 0

    def watch(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        held = np.zeros(0)
        for block in blocks:
            held = np.concatenate([held, block]) if len(held) else block
            whole, held = np.split(held, [len(held) - len(held) % len(_WINDOW)])
            spectra = np.fft.rfft(whole.T.reshape(-1, len(_WINDOW)) * _WINDOW)
            self._power += np.square(np.abs(spectra)).sum(axis=0) * 2 / (len(_WINDOW) * np.square(_WINDOW).sum())
            self._windows += len(spectra)
            yield block

    def has_sound_above(self, hertz: float) -> bool:
        above = self._power[self._hertz > _GUARD * hertz].sum()
        return bool(above > max(_FAINTEST_SHARE * self._power.sum(), _FAINTEST_POWER * self._windows))


def dropped_sound(spectrum: Spectrum, band: str) -> str:
    """A remark on any sound above `band`. It names the narrowest band that keeps all of it, or else the widest."""
    top = _TOP_HERTZ[band]
    if not spectrum.has_sound_above(top):
        return ""
    remark = f"sound above {top // 1000} kHz was dropped"
    if band == "full":
        return remark
    wider = "full" if spectrum.has_sound_above(_TOP_HERTZ["wide"]) else "wide"
    return f"{remark}: --band {wider} keeps up to {_TOP_HERTZ[wider] // 1000} kHz"


def _length(seconds: float) -> str:
    if round(seconds, 1) < 60:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def _size(size: int) -> str:
    for unit, name in ((10**9, "GB"), (10**6, "MB"), (10**3, "kB")):
        if size >= unit:
            return f"{size / unit:.1f} {name}"
    return f"{size} bytes"

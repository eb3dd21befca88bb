"""What a user may ask of the encoder, checked in one place."""

from dataclasses import dataclass
from numbers import Integral, Real

from .errors import InputError
from .format.limits import BAND_RATES
from .mode import CODED_RATES, FRAME_MS, PACKET_MS, Mode
from .pitch.methods import check_method

KBPS_RANGES = {8000: (4, 32), 16000: (6, 48)}
"""Of format 1, by coded rate."""
_FORMAT_2_KBPS = {8000: (4, 32), 16000: (4, 48), 48000: (10, 64)}  # for each channel
LONGEST_REACH = 1.0
DEFAULT_KBPS = 12.0
DEFAULT_EFFORT = 2
MAX_EFFORT = 4
SMALLEST_CAP = 10


def band_name(rate: int) -> str:
    """The name of the band that is coded at `rate` samples a second."""
    for name, band_rate in BAND_RATES.items():
        if isinstance(rate, Integral) and rate == band_rate:
            return name
    raise InputError(f"frames are coded at 8000 or 16000 Hz, not {rate!r}: resample, or use ringlet.encode")


def choose_mode(
    source_rate: int,
    band: str | None = None,
    channels: int = 1,
    packet_ms: int = FRAME_MS,
    version: int | None = None,
    reach: float | None = None,
) -> Mode:
    """The band is by default the one of format 1 that suits the source, and the format the oldest that will do."""
    if band is None:
        band = "narrow" if source_rate <= CODED_RATES["narrow"] else "wide"
    if not isinstance(band, str) or band not in CODED_RATES:
        raise InputError(f"the band must be narrow, wide or full, not {band!r}")
    if not isinstance(channels, Integral) or channels not in (1, 2):
        raise InputError(f"the number of channels to code must be 1 or 2, not {channels!r}")
    if not isinstance(packet_ms, Integral) or packet_ms not in PACKET_MS:
        raise InputError(f"a packet must last 20, 40, 60, 80, 100 or 120 ms, not {packet_ms!r}")
    if version is not None and (not isinstance(version, Integral) or version not in (1, 2)):
        raise InputError(f"the format's version must be 1 or 2, not {version!r}")
    asked = {"full band": band == "full", "stereo": channels > 1, "long packets": packet_ms > FRAME_MS}
    needs = [name for name, is_asked in (asked | {"reach": reach is not None}).items() if is_asked]
    if needs and version == 1:
        raise InputError(f"format 1 has no {needs[0]}: that takes version 2")
    return Mode(band, int(version or (2 if needs else 1)), int(channels), int(packet_ms) // FRAME_MS)


def kbps_range(mode: Mode) -> tuple[int, int]:
    """For all its channels together."""
    low, high = (KBPS_RANGES if mode.version == 1 else _FORMAT_2_KBPS)[mode.coded_rate]
    return low * mode.channels, high * mode.channels


def check_kbps(kbps: float, mode: Mode) -> None:
    low, high = kbps_range(mode)
    if not isinstance(kbps, Real) or not low <= float(kbps) <= high:
        kind = f"{'full-' if mode.has_top else mode.band}band {'stereo' if mode.channels > 1 else 'speech'}"
        raise InputError(f"the bit rate must be {low} to {high} kb/s for {kind}, not {kbps!r}")


def check_reach(reach: float | None) -> None:
    if reach is not None and not (isinstance(reach, Real) and 0 < float(reach) <= LONGEST_REACH):
        raise InputError(f"the reach must be more than 0 and at most {LONGEST_REACH:g} s, not {reach!r}")


@dataclass(frozen=True)
class Settings:
    kbps: float = DEFAULT_KBPS
    effort: int = DEFAULT_EFFORT
    max_bytes: int | None = None
    constant: bool = False
    """CBR in place of VBR."""
    dtx: bool = False
    redundancy: float = 0.0
    """The part of `kbps`, in kb/s, for FEC: it repeats the start of earlier packets."""
    pitch: str = "autocorrelation"
    reach: float | None = None
    """How far back those may lie, in seconds. By default only the last packet is repeated."""

    def check(self, mode: Mode, is_changing: bool = False) -> None:
        """Refuse settings that the mode cannot meet.

        A call that `is_changing` sets one at a time, so its redundancy need only suit some rate of the band.
        """
        check_kbps(self.kbps, mode)
        if not isinstance(self.effort, Integral) or not 1 <= self.effort <= MAX_EFFORT:
            raise InputError(f"the effort must be 1 to {MAX_EFFORT}, not {self.effort!r}")
        least = SMALLEST_CAP * (1 if is_changing else mode.parts)
        if self.max_bytes is not None and (not isinstance(self.max_bytes, Integral) or self.max_bytes < least):
            raise InputError(f"the cap on packet size must be {least} bytes or more, not {self.max_bytes!r}")
        whole, words = (kbps_range(mode)[1], "the highest rate") if is_changing else (float(self.kbps), "the rate")
        if not isinstance(self.redundancy, Real) or not 0 <= float(self.redundancy) <= whole / 2:
            raise InputError(f"redundancy must be 0 to {whole / 2:g} kb/s, half {words}, not {self.redundancy!r}")
        check_reach(self.reach)
        if self.reach is not None and mode.version == 1:
            raise InputError("format 1 has no reach: that takes version 2")
        check_method(self.pitch)
        if self.pitch != Settings.pitch and (mode.channels > 1 or mode.has_top):
            raise InputError(f"the pitch method {self.pitch} is for one channel in the narrow or the wide band")

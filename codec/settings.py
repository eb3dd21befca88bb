"""What a user may ask of the encoder, checked in one place."""

from dataclasses import dataclass
from numbers import Integral, Real

from .errors import InputError
from .format.limits import BAND_RATES, MAX_PACKET_BYTES
from .pitch.methods import check_method

KBPS_RANGES = {8000: (4, 32), 16000: (6, 48)}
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


def coded_rate_for(source_rate: int, band: str | None) -> int:
    """The rate of the band that was asked for, or else of the one that suits the source."""
    if band is None:
        band = "narrow" if source_rate <= BAND_RATES["narrow"] else "wide"
    if not isinstance(band, str) or band not in BAND_RATES:
        raise InputError(f"the band must be {' or '.join(BAND_RATES)}, not {band!r}")
    return BAND_RATES[band]


def check_kbps(kbps: float, rate: int) -> None:
    """Refuse a bit rate outside the range of the band coded at `rate`."""
    name = band_name(rate)
    low, high = KBPS_RANGES[rate]
    if not isinstance(kbps, Real) or not low <= float(kbps) <= high:
        raise InputError(f"the bit rate must be {low} to {high} kb/s for {name}band speech, not {kbps!r}")


@dataclass(frozen=True)
class Settings:
    kbps: float = DEFAULT_KBPS
    effort: int = DEFAULT_EFFORT
    max_bytes: int = MAX_PACKET_BYTES
    constant: bool = False
    """CBR in place of VBR."""
    dtx: bool = False
    redundancy: float = 0.0
    """The part of `kbps`, in kb/s, for FEC: it repeats the start of the previous packet."""
    pitch: str = "autocorrelation"

    def check(self, rate: int, is_changing: bool = False) -> None:
        """Refuse settings that the band coded at `rate` cannot meet.

        A call that `is_changing` sets one at a time, so its redundancy need only suit some rate of the band.
        """
        check_kbps(self.kbps, rate)
        if not isinstance(self.effort, Integral) or not 1 <= self.effort <= MAX_EFFORT:
            raise InputError(f"the effort must be 1 to {MAX_EFFORT}, not {self.effort!r}")
        if not isinstance(self.max_bytes, Integral) or self.max_bytes < SMALLEST_CAP:
            raise InputError(f"the cap on packet size must be {SMALLEST_CAP} bytes or more, not {self.max_bytes!r}")
        whole, words = (KBPS_RANGES[rate][1], "the highest rate") if is_changing else (float(self.kbps), "the rate")
        if not isinstance(self.redundancy, Real) or not 0 <= float(self.redundancy) <= whole / 2:
            raise InputError(f"redundancy must be 0 to {whole / 2:g} kb/s, half {words}, not {self.redundancy!r}")
        check_method(self.pitch)

"""The LTP and the pitch postfilter: "Speech" and "Postfilter" in docs/format.md."""

from .arithmetic import all_bounded, bounded, clamp, dot, exp2, log_dot, saturate, shift
from .band import Band
from .header import Header
from .refinement import Refinement


def interpolate(band: Band, residual: list[int], position: int) -> int:
    """The low-passed residual, at a position in eighths of a sample."""
    at = position >> 3
    assert 2 <= at < len(residual) - 3
    return shift(bounded(dot(band.harmonic_taps[position & 7], residual[at - 2 : at + 4]), 43), 15)


def ltp_synthesis(header: Header, residual: list[int]) -> None:
    """Add a share of the period before it to each sample of this frame, in order."""
    band, n = header.band, header.band.samples
    for t in range(n):
        prediction = interpolate(band, residual, 8 * (n + t) - header.lag(t))
        residual[n + t] = saturate(residual[n + t] + shift(band.harmonic_tap_q15 * prediction, 15))


def postfilter(header: Header, refinement: Refinement, residual: list[int]) -> list[int]:
    band = header.band
    snrs = [2560 + header.spectrum[b] - refinement.spread[b] - refinement.trim for b in range(64)]
    low_band_snr = max(sum(snrs) // 64, 0)
    strength = band.postfilter_q15 - ((band.postfilter_fade_q15 * low_band_snr) >> 8)
    if strength <= 0:
        return residual[band.samples :]
    signal = []
    for start in range(0, band.samples, band.samples // 4):
        signal += postfilter_quarter(header, residual, start, strength)
    return signal


def postfilter_quarter(header: Header, residual: list[int], start: int, strength: int) -> list[int]:
    band, n = header.band, header.band.samples // 4
    at = band.samples + start
    own, mixed = residual[at : at + n], residual[at : at + n]
    own_size = log_dot(own, own)
    lag = header.lag(start + n // 2)
    for first in (8 * at - lag, 8 * at + lag):
        if (first >> 3) + n + 3 > len(residual):
            continue
        other = [interpolate(band, residual, first + 8 * i) for i in range(n)]
        overlap, other_size = log_dot(own, other), log_dot(other, other)
        if 2 * overlap > own_size + other_size - 512:
            share = shift(strength * exp2(min(overlap - other_size, 128) + 3840), 15)
            for i in range(n):
                mixed[i] += shift(share * other[i], 15)
    all_bounded(mixed, 29)
    gain = exp2(clamp((own_size - log_dot(mixed, mixed)) >> 1, -256, 0) + 3840)
    return [shift(gain * value, 15) for value in mixed]

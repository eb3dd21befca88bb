"""A frame's kind, level, envelope and pitch: "Header" and "Envelope" in docs/format.md."""

from dataclasses import dataclass, field

from .arithmetic import all_bounded, bounded, clamp, cos20, dot, exp2, log2, shift
from .band import Band
from .dct import cosine_sum
from .range_decoder import Exhausted, RangeDecoder

SILENCE, COMFORT_NOISE, UNVOICED, VOICED, LOST = range(5)


@dataclass
class Header:
    band: Band
    kind: int
    level: int = 0
    detail: int = 0
    envelope: list[int] = field(default_factory=list)
    pitch: int = 0  # the index of the period
    period: int = 0
    glide: int = 0
    ramp: int = 3
    shaping: list[int] = field(default_factory=list)
    spectrum: list[int] = field(default_factory=list)

    @property
    def has_envelope(self) -> bool:
        return self.kind in (COMFORT_NOISE, UNVOICED, VOICED)

    @property
    def has_body(self) -> bool:
        """Whether layers and rounds follow."""
        return self.kind in (UNVOICED, VOICED)

    def log_gain(self, t: int) -> int:
        n = self.band.samples
        slope = (self.ramp - 3) * self.band.ramp_step * 32768 // n
        return 128 * self.level - 1280 + shift(slope * (2 * t + 1 - n), 16)

    def lag(self, t: int) -> int:
        """The pitch period at a sample, in eighths of a sample."""
        n = self.band.samples
        slope = self.period * self.glide * 65536 // (64 * n)
        return self.period - shift(slope * (2 * t - n), 16)


def read_header(band: Band, reader: RangeDecoder) -> Header:
    try:
        header = Header(band, reader.choice(band.kind_weights))
        read_fields(header, reader)
    except Exhausted:
        return Header(band, LOST)
    return header


def read_fields(header: Header, reader: RangeDecoder) -> None:
    """All that follows the kind."""
    if not header.has_envelope:
        return
    header.level = reader.uniform(42)
    header.detail = reader.uniform(3)
    header.envelope = [reader.uniform(64) for _ in range(header.band.stage_counts[header.detail])]
    if header.kind == VOICED:
        header.pitch = reader.uniform(256)
    finish_header(header, reader)


def finish_header(header: Header, reader: RangeDecoder) -> None:
    """Read the glide and the ramp, and work out the envelope."""
    band = header.band
    if header.kind == VOICED:
        header.period = band.periods[header.pitch]
        header.glide = reader.choice(band.glide_weights) - 3
    if header.has_body:
        header.ramp = reader.choice(band.ramp_weights[header.kind - UNVOICED])

    a = predictor(line_frequencies(band, header.envelope))
    gammas = gamma_powers(band)
    header.shaping = [shift(a[k] * gammas[k], 15) for k in range(band.order + 1)]
    header.spectrum = expected_spectrum(band, cepstrum(a, gammas))


def line_frequencies(band: Band, envelope: list[int]) -> list[int]:
    angles = []
    below = 0
    for i in range(band.order):
        total = sum(band.codebooks[64 * stage + index][i] for stage, index in enumerate(envelope))
        below = clamp(total, below + band.lsf_gap, 2560 - (band.order - i) * band.lsf_gap)
        angles.append(below)
    return angles


def predictor(angles: list[int]) -> list[int]:
    """A(z), in Q16."""
    order = len(angles)
    p, q = [1 << 24] + [0] * order, [1 << 24] + [0] * order
    for i, angle in enumerate(angles):
        h = q if i % 2 else p
        for k in range(order, 0, -1):
            h[k] += (h[k - 2] if k > 1 else 0) - shift(bounded(h[k - 1] * cos20(angle), 58), 19)
        all_bounded(h, 38)
    return all_bounded([65536] + [shift(p[k] + p[k - 1] + q[k] - q[k - 1], 9) for k in range(1, order + 1)], 31)


def gamma_powers(band: Band) -> list[int]:
    powers = [32768]
    for _ in range(1, band.samples // 5):
        powers.append(shift(powers[-1] * band.gamma_q15, 15))
    return powers


def cepstrum(a: list[int], gammas: list[int]) -> list[int]:
    """That of A(z/γ) / A(z), with as many terms as there are powers of γ."""
    weights, ramped = [0], [0]
    for k in range(1, len(gammas)):
        total = (k * a[k] * 65536 if k < len(a) else 0) + dot(a[1:], reversed(ramped))
        ramped.append(clamp(-shift(bounded(total, 56), 16), -(1 << 20), 1 << 20))
        weights.append(ramped[k] * (32768 - gammas[k]) // (32768 * k))
    return all_bounded(weights, 20)


def expected_spectrum(band: Band, weights: list[int]) -> list[int]:
    heights = [
        clamp(shift(bounded(total * 369, 46), 30) + band.tilt_response[b], -2048, 2048)
        for b, total in enumerate(cosine_sum(band, weights))
    ]
    power = bounded(sum(exp2(2 * (height + 2048)) for height in heights), 41)
    mean = log2(power // band.samples) // 2 - 2048
    return all_bounded([height - mean for height in heights], 12)

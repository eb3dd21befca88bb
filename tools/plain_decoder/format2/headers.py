"""A part's header, given the one before it in its channel: "Headers" in docs/format2.md."""

from ..arithmetic import bounded, exp2
from ..header import VOICED, Header, finish_header, read_fields
from ..range_decoder import RangeDecoder
from .priors import Priors


def read_part_header(priors: Priors, reader: RangeDecoder, channel: int, before: Header | None) -> Header:
    header = Header(priors.band, reader.choice(priors.next_kinds[before.kind if before else 5 + channel]))
    if not (before and before.has_envelope and header.has_envelope):
        read_fields(header, reader)
        return header
    header.level = reader.choice([priors.level_changes[41 + level - before.level] for level in range(42)])
    header.detail = reader.choice([30 if detail == before.detail else 1 for detail in range(3)])
    header.envelope = read_envelope(priors, reader, before.envelope, priors.band.stage_counts[header.detail])
    if header.kind == VOICED and before.kind == VOICED:
        header.pitch = reader.choice([priors.period_changes[abs(pitch - before.pitch)] for pitch in range(256)])
    elif header.kind == VOICED:
        header.pitch = reader.uniform(256)
    finish_header(header, reader)
    return header


def read_envelope(priors: Priors, reader: RangeDecoder, before: list[int], stages: int) -> list[int]:
    last = [sum(column) for column in zip(*(priors.rows[64 * s + row] for s, row in enumerate(before)), strict=True)]
    rest = [mean + (((angle - mean) * 208) >> 8) for angle, mean in zip(last, priors.means, strict=True)]
    envelope = []
    for stage in range(stages):
        rows = priors.rows[64 * stage : 64 * (stage + 1)]
        distances = [bounded(sum((a - b) ** 2 for a, b in zip(row, rest, strict=True)), 31) for row in rows]
        nearest = min(distances)
        envelope.append(reader.choice([bell(distance - nearest, *priors.lsf_bells[stage]) for distance in distances]))
        rest = [a - b for a, b in zip(rest, rows[envelope[-1]], strict=True)]
    return envelope


def bell(further: int, steep: int, broad: int, height: int) -> int:
    return 1 + exp2(2303 - ((further * steep) >> 16)) + exp2(height - ((further * broad) >> 16))

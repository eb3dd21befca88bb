"""What the decoder reads from each packet and makes of it, as text. docs/format.md describes the lines."""

import zlib
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import numpy as np

from ringlet.arrays import Integers, Record
from ringlet.decoder.synthesis import STATE, decode_frames
from ringlet.format.band import load_band
from ringlet.format.frame import COMFORT_NOISE, UNVOICED, VOICED
from ringlet.format.parsing import join_frames
from ringlet.format.redundancy import bytes_to_decode

_KINDS = "SILENCE", "COMFORT_NOISE", "UNVOICED", "VOICED", "LOST"


def trace_lines(packets: Iterable[bytes], rate: int) -> Iterator[str]:
    """Decode one stream that is coded at `rate`, and yield each frame's fields and check values."""
    band, state = load_band(rate), np.zeros(1, STATE)[0]
    output = np.empty((1, band["samples"]), np.int16)
    for number, (packet, following) in enumerate(pairwise(chain(packets, [b""]))):
        source, data = "own" if packet else "spare", bytes_to_decode(packet, following)
        decode_frames(band, state, *join_frames([data]), output)
        work = state["work"]
        yield f"frame {number} {source}={data.hex()}"
        yield f"  header {' '.join(_header_fields(band, work['frame']))}"
        yield from _atoms_and_rounds(work["frame"])
        for name, values in intermediate_values(band, work, state).items():
            yield f"  check {name}={zlib.crc32(values.astype('<i4').tobytes()):08x}"
        yield f"  check output={zlib.crc32(output.astype('<i2').tobytes()):08x}"


def intermediate_values(band: Record, work: Record, state: Record) -> dict[str, Integers]:
    """The arrays that a decoded frame has, by their names in the format, in the order in which they are made."""
    size, kind, values = band["samples"], work["frame"]["kind"], {}
    if kind in (COMFORT_NOISE, UNVOICED, VOICED):
        values["shaping"] = work["shaping_q16"][: band["order"] + 1]
        values["spectrum"] = work["context"]["spectrum"][:size]
    if kind in (UNVOICED, VOICED):
        values |= {name: work["remainder"][name][:size] for name in ("spread", "coefficients")}
    return values | {name: state[name][:size] for name in ("noise_spectrum", "residual")}


def _header_fields(band: Record, frame: Record) -> Iterator[str]:
    kind = frame["kind"]
    yield f"kind={_KINDS[kind]}"
    if kind in (COMFORT_NOISE, UNVOICED, VOICED):
        envelope = frame["envelope"][: band["stage_counts"][frame["detail"]]]
        yield f"level={frame['level']} detail={frame['detail']} envelope={','.join(map(str, envelope))}"
    if kind == VOICED:
        yield f"period={band['periods'][frame['period']]} glide={frame['glide']}"
    if kind in (UNVOICED, VOICED):
        yield f"ramp={frame['ramp']}"


def _atoms_and_rounds(frame: Record) -> Iterator[str]:
    for layer, family, frequency, onset, phase in frame["atoms"][: frame["atom_count"]]:
        yield f"  atom layer={layer} family={family} f={frequency} onset={onset} phase={phase}"
    for index in range(frame["rounds"]):
        bits = frame["paths"][index, : frame["path_lengths"][index]]
        yield f"  round {index} symbol={frame['trims'][index]} bits={''.join(map(str, bits))}"

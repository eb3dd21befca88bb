"""What the decoder reads from each packet and makes of it, as text. docs/format.md describes the lines."""

import zlib
from collections.abc import Iterable, Iterator

from ringlet.arrays import Int32s, Integers
from ringlet.decoder.core import CoreDecoder, with_following
from ringlet.format.band import Band, load_band
from ringlet.format.frame import Frame
from ringlet.format.header import VOICED, FrameHeader, has_atoms, has_envelope
from ringlet.format.redundancy import split_packet

_KINDS = "SILENCE", "COMFORT_NOISE", "UNVOICED", "VOICED", "LOST"


def trace_lines(packets: Iterable[bytes], rate: int) -> Iterator[str]:
    """Decode one stream that is coded at `rate`, and yield each frame's fields and check values."""
    decoder = CoreDecoder(load_band(rate))
    for number, (packet, following) in enumerate(with_following(packets)):
        output = decoder.decode(packet, following)
        data = split_packet(packet)[0] if packet else split_packet(following)[1]
        yield f"frame {number} {'own' if packet else 'spare'}={data.hex()}"
        yield f"  header {' '.join(_header_fields(decoder.band, decoder.frame.header))}"
        yield from _atoms_and_rounds(decoder.frame)
        for name, values in intermediate_values(decoder).items():
            yield f"  check {name}={zlib.crc32(values.astype('<i4').tobytes()):08x}"
        yield f"  check output={zlib.crc32(output.astype('<i2').tobytes()):08x}"


def intermediate_values(decoder: CoreDecoder) -> dict[str, Integers | Int32s]:
    """The arrays of the last frame, by their names in the format, in the order in which they are made."""
    size, frame, state = decoder.band.samples, decoder.frame, decoder.state
    values: dict[str, Integers | Int32s] = {}
    if has_envelope(frame.header):
        values["shaping"] = frame.envelope.shaping_q16[: decoder.band.order + 1]
        values["spectrum"] = frame.envelope.spectrum[:size]
    if has_atoms(frame.header):
        values |= {"spread": frame.remainder.spread[:size], "coefficients": frame.remainder.coefficients[:size]}
    return values | {"noise_spectrum": state.noise_spectrum[:size], "residual": state.residual[:size]}


def _header_fields(band: Band, header: FrameHeader) -> Iterator[str]:
    yield f"kind={_KINDS[header.kind]}"
    if has_envelope(header):
        indices = header.lsf_indices[: band.stage_counts[header.detail]]
        yield f"level={header.level} detail={header.detail} envelope={','.join(map(str, indices))}"
    if header.kind == VOICED:
        yield f"period={band.periods[header.period]} glide={header.glide}"
    if has_atoms(header):
        yield f"ramp={header.ramp}"


def _atoms_and_rounds(frame: Frame) -> Iterator[str]:
    for layer, family, frequency, onset, phase in frame.atoms.rows[: frame.atoms.count]:
        yield f"  atom layer={layer} family={family} f={frequency} onset={onset} phase={phase}"
    for index in range(frame.rounds.count):
        bits = frame.rounds.paths[index, : frame.rounds.path_lengths[index]]
        yield f"  round {index} symbol={frame.rounds.trims[index]} bits={''.join(map(str, bits))}"

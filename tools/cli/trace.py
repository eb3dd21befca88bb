"""What the decoder reads from each packet and makes of it, as text.

docs/format.md describes the lines of format 1, and docs/commands.md what format 2 adds.
"""

import sys
import zlib
from collections.abc import Iterable, Iterator
from itertools import islice

from ringlet.arrays import Int32s, Integers, Pcm
from ringlet.decoder.core import CoreDecoder, with_following
from ringlet.decoder.parts import PacketDecoder, decode_parts, take_packet
from ringlet.decoder.state import DecoderState
from ringlet.format.band import Band, load_band
from ringlet.format.frame import Frame
from ringlet.format.header import VOICED, FrameHeader, has_atoms, has_envelope
from ringlet.format2.packet import Contents
from ringlet.format2.top_levels import NOT_READ
from ringlet.inspection.fields import KINDS
from ringlet.inspection.packets import angle_of, arrivals, chosen_bytes
from ringlet.kernels import copy_record
from ringlet.mode import Mode
from ringlet.playout.core import PartsDecoder
from ringlet.settings import band_name

_ALL = range(sys.maxsize)


def trace_lines(packets: Iterable[bytes], rate: int, shown: range = _ALL) -> Iterator[str]:
    """Decode one stream that is coded at `rate`, and yield the fields and check values of the packets `shown`.

    The packets before those are decoded too, since the check values depend on them.
    """
    decoder = CoreDecoder(load_band(rate))
    for number, (packet, following) in enumerate(islice(with_following(packets), shown.stop)):
        output = decoder.decode(packet, following)
        if number not in shown:
            continue
        yield f"frame {number} {'own' if packet else 'spare'}={chosen_bytes(packet, following).hex()}"
        yield from _frame_lines(decoder.band, decoder.frame, decoder.state)
        yield _check("output", output, "<i2")


def format_2_lines(packets: Iterable[bytes], mode: Mode, shown: range = _ALL, first_frame: int = 0) -> Iterator[str]:
    """The same for a stream of format 2: each packet's table, and then a block for each of its parts."""
    # The whole decoder keeps only a packet's last frame, so a copy of it is taken through the frames one by one.
    whole = PartsDecoder(mode, mode.coded_rate, mode.channels, is_live=False, first_frame=first_frame)
    stepped = PacketDecoder.new()
    for number, (packet, data) in enumerate(islice(arrivals(packets, mode), shown.stop)):
        if number not in shown:
            whole.decode(data)
            continue
        copy_record(whole.state.decoder, stepped)
        yield f"packet {number} {'own' if packet else 'spare'}={data.hex()}"
        take_packet(data, True, stepped)
        if not stepped.is_lost:
            yield from _lead_lines(stepped.contents)
        for frame in range(mode.frames):
            decode_parts(frame, stepped)
            for channel in range(mode.channels):
                yield from _part_lines(stepped, mode, frame, channel)
        yield _check("output", whole.decode(data), "<i2")


def intermediate_values(band: Band, frame: Frame, state: DecoderState) -> dict[str, Integers | Int32s]:
    """The arrays of the last frame, by their names in the format, in the order in which they are made."""
    size = band.samples
    values: dict[str, Integers | Int32s] = {}
    if has_envelope(frame.header):
        values["shaping"] = frame.envelope.shaping_q16[: band.order + 1]
        values["spectrum"] = frame.envelope.spectrum[:size]
    if has_atoms(frame.header):
        values |= {"spread": frame.remainder.spread[:size], "coefficients": frame.remainder.coefficients[:size]}
    return values | {"noise_spectrum": state.noise_spectrum[:size], "residual": state.residual[:size]}


def _lead_lines(contents: Contents) -> Iterator[str]:
    wrappers, table = contents.lead.wrappers, contents.lead.table
    for spare in range(wrappers.spares):
        yield f"  spare lag={wrappers.lags[spare]} share={wrappers.spare_shares[spare]}"
    if wrappers.has_top:
        yield f"  top share={wrappers.top_share} bytes={contents.top_length}"
    yield f"  table band={band_name(table.rate)} channels={table.channels} frames={table.frames} bytes={table.length}"


def _part_lines(decoder: PacketDecoder, mode: Mode, frame: int, channel: int) -> Iterator[str]:
    band, table, own = load_band(mode.frame_rate), decoder.contents.lead.table, decoder.parts[channel]
    part = frame * mode.channels + channel
    fields = [f"frame={frame}"]
    if (angle := angle_of(decoder, frame)) is not None:
        fields.append(f"angle={angle}")
    if has_atoms(own.frame.header) and table.length:
        fields.append(f"share={table.shares[part]}")
    if (base := decoder.top.parts[part].base) != NOT_READ:
        fields.append(f"top_base={base}")
    yield f"  part {part} {' '.join(fields)}"
    lines = [*_frame_lines(band, own.frame, own.state), _check("low", own.low[: band.samples], "<i2")]
    if mode.has_top:
        lines.append(_check("top", own.top, "<i2"))
    yield from (f"  {line}" for line in lines)


def _frame_lines(band: Band, frame: Frame, state: DecoderState) -> Iterator[str]:
    yield f"  header {' '.join(_header_fields(band, frame.header))}"
    yield from _atoms_and_rounds(frame)
    for name, values in intermediate_values(band, frame, state).items():
        yield _check(name, values, "<i4")


def _check(name: str, values: Integers | Int32s | Pcm, dtype: str) -> str:
    return f"  check {name}={zlib.crc32(values.astype(dtype).tobytes()):08x}"


def _header_fields(band: Band, header: FrameHeader) -> Iterator[str]:
    yield f"kind={KINDS[header.kind].upper()}"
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

"""Decode a .rlt file to its normative samples: at the coded rate, 16-bit little-endian, interleaved, with no header."""

import argparse
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

from . import format2
from .container import Stream, read_streams
from .decoder import Decoder
from .ogg import Refusal


def decode_packets(stream: Stream) -> Iterator[list[int]]:
    """The samples of each packet, with the channels interleaved."""
    packets = stream.packets
    if stream.version == 1:
        return map(Decoder(stream.coded_rate).decode, packets, [*packets[1:], b""])
    decoder = format2.Decoder(stream.coded_rate, stream.channels, stream.frames, stream.first_frame)
    return (decoder.decode(packet, packets[k + 1 : k + 1 + format2.LONGEST_LAG]) for k, packet in enumerate(packets))


def decode_stream(stream: Stream) -> bytes:
    output = b"".join(struct.pack(f"<{len(samples)}h", *samples) for samples in decode_packets(stream))
    width = 2 * stream.channels
    return output[width * stream.skip : width * (stream.skip + stream.output_length())]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m ringlet.tools.plain_decoder", description=__doc__)
    parser.add_argument("source", metavar="IN.rlt", type=Path)
    parser.add_argument("target", metavar="OUT.raw", type=Path, help="overwritten, if it exists")
    arguments = parser.parse_args()
    try:
        if arguments.target.exists() and arguments.target.samefile(arguments.source):
            raise Refusal("the output would overwrite the input")
        streams = read_streams(arguments.source.read_bytes(), lambda damage: print("warning:", damage, file=sys.stderr))
        arguments.target.write_bytes(b"".join(map(decode_stream, streams)))
    except (Refusal, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()

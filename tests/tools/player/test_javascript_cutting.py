"""Cutting files in JavaScript, against Python's reader and writer of pages."""

from io import BytesIO

import numpy as np
from node import in_node
from streams import DECODER_2_VECTORS, speech_at, speech_packets, tagged_stream, vector

import ringlet
from ringlet.bitstream.ogg import FIRST, Page, pack_page
from ringlet.bitstream.reader import read_streams
from ringlet.bitstream.writer import write_stream


def cut_in_python(file, most):
    pages = []
    for stream in read_streams(BytesIO(file), lambda damage: None):
        packets = [packet[:most] for packet in stream.packets]
        pages += write_stream(stream.header, stream.tags, packets, lambda stream=stream: stream.length)
    return b"".join(pages)


def test_a_cut_file_keeps_its_header_tags_and_exact_length_and_is_sound():
    odd = speech_at(44100, 0.3)[:-7]
    whole = tagged_stream(speech_packets() * 3)
    files = [
        ringlet.encode(np.stack([odd, odd], axis=1), 44100, band="full", channels=2, packet_ms=60, kbps=64),
        ringlet.encode(odd, 44100, kbps=24),
        tagged_stream(speech_packets() * 3, album="é" * 32000, CHAPTER001="00:00:00.000"),
        DECODER_2_VECTORS.read("skip-wide.rlt"),
        *map(vector, ("joined-narrow", "damaged-checksum-narrow", "length-0-wide")),
        whole[:-500],
        whole + whole[:-500] + whole,
    ]
    body = "return Promise.all(files.map((each) => Ringlet.cut(new Uint8Array(each), { maxBytes: 15 })));"
    for file, cut in zip(files, in_node(body, files=[*map(list, files)]), strict=True):
        assert bytes(cut) == cut_in_python(file, 15)
        ringlet.info(bytes(cut), strict=True)


def test_a_refusal_says_why_and_leaves_nothing_behind():
    body = """
        const newer = new Uint8Array([...file, ...tail]), short = { maxBytes: 9 };
        const tries = [[file, { maxBytes: 0 }], [file, {}], [file.subarray(1), short], [newer, short]];
        const errors = await Promise.all(tries.map((each) => Ringlet.cut(...each).catch(String)));
        return [errors, await Ringlet.cut(file, { maxBytes: 4096 })];
    """
    file = tagged_stream(speech_packets())
    header = Page(FIRST, 0, 1, 0, [b"Ringlet\0\x09"])
    errors, uncut = in_node(body, file, tail=list(pack_page(header)))
    for error, reason in zip(errors, ("1 or more", "a whole number", "not a Ringlet stream", "version"), strict=True):
        assert reason in error
    assert bytes(uncut) == file

import ast
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ringlet
from ringlet.tools import plain_decoder
from ringlet.tools.plain_decoder.band import band_at
from ringlet.tools.plain_decoder.header import COMFORT_NOISE, UNVOICED, VOICED, read_header
from ringlet.tools.plain_decoder.layers import Layers
from ringlet.tools.plain_decoder.range_decoder import RangeDecoder

FOLDER = Path(plain_decoder.__file__).parent
both_bands = pytest.mark.parametrize("rate", [8000, 16000])


def decode_both_ways(rate, packets):
    codec, plain = ringlet.Decoder(rate), plain_decoder.Decoder(rate)
    samples = []
    for number, (packet, following) in enumerate(zip(packets, [*packets[1:], b""], strict=True)):
        frame = plain.decode(packet, following)
        assert frame == codec.decode(packet, following=following).tolist(), f"frame {number}: {packet.hex()}"
        samples += frame
    return samples


def vowel(rate, frames):
    t = np.arange(frames * rate // 50) / rate
    phase = 2 * np.pi * (130 * t + 40 * t**2)
    return 0.1 * sum(np.sin(k * phase) / k for k in range(1, 16))


class Writer(RangeDecoder):
    """Stands in for the range decoder, makes up the symbols, and gives the packet that holds them."""

    def __init__(self, rng):
        self.rng, self.low = rng, 0
        super().__init__(b"")

    def take_byte(self):
        self.low *= 256
        self.position += 1

    def narrow(self, low, high, symbol):
        self.low += low
        return super().narrow(low, high, symbol)

    def write_choice(self, weights, symbol):
        self.offset = self.width // sum(weights) * sum(weights[:symbol])
        return super().choice(weights)

    def write_flag(self, chance, value):
        self.offset = 0 if value else self.width - 1
        return super().flag(chance)

    def choice(self, weights):
        """The first or the last as often as any other, since the extremes lie there."""
        return self.write_choice(weights, self.rng.choice([0, len(weights) - 1, self.rng.randrange(len(weights))]))

    def uniform(self, count):
        return self.choice([1] * count)

    def packet(self):
        return self.low.to_bytes(self.position, "big")


def start_packet(rate, kind, level, rng):
    """A writer that has written a header of this kind and level, and that header."""
    band, writer = band_at(rate), Writer(rng)
    writer.write_choice(band.kind_weights, kind)
    writer.write_choice([1] * 42, level)
    for _ in range(band.stage_counts[writer.uniform(3)]):
        writer.uniform(64)
    if kind == VOICED:
        writer.uniform(256)
        writer.choice(band.glide_weights)
    if kind != COMFORT_NOISE:
        writer.choice(band.ramp_weights[kind - UNVOICED])
    return writer, read_header(band, RangeDecoder(writer.packet()))


def packet_with_atoms(rate, rng, odds):
    """The start of a packet that sends every layer it can, and has an atom at each place with these odds."""
    writer, header = start_packet(rate, VOICED, 41, rng)
    layers = Layers(header)
    begun = set()

    def flag(chance):
        starts_layer = layers.layer not in begun
        begun.add(layers.layer)
        return writer.write_flag(chance, starts_layer or rng.random() < odds)

    writer.flag = flag
    layers.read(writer)
    return writer.packet()


def layers_in(rate, packet):
    reader = RangeDecoder(packet[:254])
    layers = Layers(read_header(band_at(rate), reader))
    layers.read(reader)
    return layers


@both_bands
def test_agrees_on_random_packets(rate):
    rng = random.Random(rate)
    sizes = [0, 0, 1, 5, 8, 12, 20, 40, 80, 254, 300]
    assert any(decode_both_ways(rate, [rng.randbytes(rng.choice(sizes)) for _ in range(60)]))


@both_bands
def test_agrees_on_packets_of_one_repeated_byte(rate):
    decode_both_ways(rate, [bytes([byte]) * size for byte in (0, 1, 127, 254, 255) for size in (1, 2, 12, 254, 600)])


@both_bands
@pytest.mark.parametrize("level", [0, 41])
def test_agrees_at_the_extreme_levels_and_through_long_losses(rate, level):
    rng = random.Random(level)
    packets = []
    for kind in (VOICED, UNVOICED, COMFORT_NOISE):
        for tail in (bytes(240), b"\xfe" * 240, rng.randbytes(240)):
            writer, header = start_packet(rate, kind, level, rng)
            assert (header.kind, header.level) == (kind, level)
            packets.append(writer.packet() + tail)
        packets += [b""] * 12
    assert (max(decode_both_ways(rate, packets)) == 32767) == (level == 41)


@both_bands
def test_agrees_on_the_most_atoms_and_the_most_layers(rate):
    rng = random.Random(rate)
    crowded, deep = (packet_with_atoms(rate, rng, odds) + rng.randbytes(100) for odds in (0.2, 0.005))
    assert len(layers_in(rate, crowded).atoms) == 64
    assert layers_in(rate, deep).layer == 8
    decode_both_ways(rate, [crowded, deep, b""])


@both_bands
def test_agrees_on_every_cut_of_a_packet(rate):
    packet = ringlet.packets(ringlet.encode(vowel(rate, 5), rate, kbps=16))[3]
    assert any(decode_both_ways(rate, [packet[:size] for size in range(len(packet) + 1)]))


@both_bands
def test_agrees_on_spares(rate):
    packets = ringlet.packets(ringlet.encode(vowel(rate, 12), rate, kbps=24, redundancy=8))
    packets[3] = packets[6] = packets[7] = b""
    assert packets[4][0] == 255
    decode_both_ways(rate, packets)


def run_command(tmp_path, data):
    (tmp_path / "in.rlt").write_bytes(data)
    command = [sys.executable, "-m", plain_decoder.__name__, "in.rlt", "out.raw"]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)


def test_command_writes_joined_streams_at_their_coded_rates(tmp_path):
    files = {rate: ringlet.encode(vowel(rate, 4)[:-7], rate) for rate in (8000, 16000)}
    result = run_command(tmp_path, b"".join(files.values()))
    assert (result.returncode, result.stderr) == (0, "")
    expected = [ringlet.decode(data, rate=rate)[0].astype("<i2").tobytes() for rate, data in files.items()]
    assert (tmp_path / "out.raw").read_bytes() == b"".join(expected)


def test_command_refuses_another_format_and_writes_nothing(tmp_path):
    result = run_command(tmp_path, b"RIFF" + bytes(100))
    assert result.returncode == 1
    assert result.stderr.startswith("error: ")
    assert not (tmp_path / "out.raw").exists()


def test_imports_only_the_standard_library_and_its_own_folder():
    imported = set()
    for path in FOLDER.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not 1 <= node.level <= len(path.relative_to(FOLDER).parts):
                imported.add("." * node.level + (node.module or "").partition(".")[0])
    assert imported
    assert imported <= sys.stdlib_module_names

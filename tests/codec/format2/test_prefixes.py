"""Any prefix of a packet decodes, and so do any bytes at all."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scenes import between, heard, on_time, scene, sent
from speech import level, snr

import ringlet


def shortened(packets, share):
    return [packet[: round(share * len(packet))] for packet in packets]


def test_every_prefix_gives_the_packets_length_in_time():
    options = {"band": "full", "channels": 2, "packet_ms": 60, "redundancy": 16, "reach": 0.3}
    packets = sent(scene(48000, 2), 48000, 48, **options)
    decoder = ringlet.Decoder(48000, channels=2)
    decoder.decode(packets[9])
    assert {decoder.decode(packets[10][:length]).shape for length in range(len(packets[10]) + 1)} == {(2880, 2)}


def test_a_prefix_shortens_every_frame_and_channel_fairly():
    samples = scene(16000, 2)
    packets = sent(samples, 16000, 64, channels=2, packet_ms=120)

    def part_snrs(share):
        decoded = heard(shortened(packets, share), 16000, channels=2)
        wanted, got = (each.reshape(-1, 6, 320, 2).astype(float) for each in (samples, decoded))
        return level(wanted, axis=(0, 2)) - level(wanted - got, axis=(0, 2))

    third, half, whole = map(part_snrs, (0.3, 0.5, 1))
    assert (third > 3).all()
    assert (half > third + 0.5).all()
    assert (whole > half + 2).all()


def test_a_prefix_keeps_the_top_band():
    samples = scene(48000, 1)
    decoded = heard(shortened(sent(samples, 48000, 48, band="full"), 0.35), 48000)
    assert level(between(decoded, 9000, 19000)) == pytest.approx(level(between(samples, 9000, 19000)), abs=1.5)
    assert snr(*on_time(samples, decoded, 192)) > 6


def test_a_packet_needs_no_other():
    samples = scene(16000, 2)
    packet = sent(samples, 16000, 64, channels=2, packet_ms=120)[5]
    assert snr(samples[5 * 1920 : 6 * 1920], heard([packet], 16000, channels=2)) > 6


@pytest.mark.parametrize("enhance", [False, True])
@given(st.lists(st.none() | st.binary(max_size=400), min_size=1, max_size=6), st.sampled_from([8000, 44100, 48000]))
def test_any_bytes_give_one_to_six_frames(enhance, packets, rate):
    decoder = ringlet.Decoder(rate, channels=2, enhance=enhance)
    for index, packet in enumerate(packets):
        frames, rest = divmod(len(decoder.decode(packet, following=packets[index + 1 :])), rate // 50)
        assert frames in range(1, 7)
        assert not rest


@pytest.mark.parametrize("byte", [0, 0x80, 0xFF])
def test_a_huge_packet_is_read_only_so_far(byte):
    huge, long = (heard([bytes([byte]) * length], 48000) for length in (10**7, 10**5))
    assert np.array_equal(huge, long)

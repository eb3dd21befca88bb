"""Redundancy that reaches back past a burst."""

import numpy as np
import pytest
from scenes import RATES, heard, on_time, scene, sent
from speech import snr

import ringlet


def without(packets, lost):
    return [None if index in lost else packet for index, packet in enumerate(packets)]


def snr_in_burst(packets, lost, wait):
    span = slice(320 * lost.start, 320 * lost.stop)
    return snr(scene(16000, 1)[span], heard(without(packets, lost), 16000, wait=wait)[span])


@pytest.mark.parametrize("constant", [False, True])
@pytest.mark.parametrize("count", [1, 3, 10, 50])
def test_a_burst_as_long_as_the_reach_is_repaired(constant, count):
    packets = sent(scene(16000, 1), 16000, 32, redundancy=15, reach=count / 50, constant=constant)
    lost = range(30, 30 + count)
    assert snr_in_burst(packets, lost, count) > max(3, snr_in_burst(packets, lost, 0) + 2)


def test_a_receiver_that_waits_for_the_reach_gains_nothing_by_waiting_longer():
    packets = without(sent(scene(16000, 1), 16000, 32, redundancy=15, reach=0.1), range(30, 45))
    assert np.array_equal(heard(packets, 16000, wait=5), heard(packets, 16000, wait=50))


@pytest.mark.parametrize("band", RATES)
def test_long_stereo_packets_are_repaired(band):
    rate = RATES[band]
    samples = scene(rate, 2)
    packets = sent(samples, rate, 60, band=band, channels=2, packet_ms=60, redundancy=28, reach=0.3)
    decoded = heard(without(packets, range(10, 15)), rate, channels=2, wait=5)
    span = slice(rate * 6 // 10, rate * 9 // 10)
    assert snr(*(each[span] for each in on_time(samples, decoded, 192 if band == "full" else 0))) > 3


def test_a_prefix_keeps_the_protection():
    packets = sent(scene(16000, 1), 16000, 48, redundancy=22, reach=0.2)
    assert snr_in_burst([packet[: len(packet) * 6 // 10] for packet in packets], range(30, 40), 10) > 3


@pytest.mark.parametrize(("band", "channels"), [("wide", 1), ("full", 2)])
def test_cut_drops_the_redundancy_and_leaves_the_sound(band, channels):
    rate = RATES[band]
    data = ringlet.encode(scene(rate, channels), rate, 40, band=band, channels=channels, redundancy=16, reach=0.2)
    bare = ringlet.cut(data, redundancy=False)
    assert ringlet.info(bare)["kbps"] == pytest.approx(24, rel=0.1)
    assert np.array_equal(ringlet.decode(bare)[0], ringlet.decode(data)[0])

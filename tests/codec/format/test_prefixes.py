"""Any prefix of a packet is a packet, and cutting a stream relies on it."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from speech import both_bands, file_packets, frame_levels, kbps_of, play, snr, speech

import ringlet
from ringlet.format.band import load_band
from ringlet.format.frame import parse
from ringlet.format.header import LOST, has_atoms
from ringlet.settings import KBPS_RANGES


@cache
def rich_file(rate):
    return ringlet.encode(speech(rate), rate, 32)


def symbols(rate, packet):
    """All that the packet says, in the order in which it says it."""
    band = load_band(rate)
    frame = parse(band, packet)
    header, atoms, rounds = frame.header, frame.atoms, frame.rounds
    if not has_atoms(header):
        return [] if header.kind == LOST else [header.kind]
    said = [header.kind, header.level, *header.lsf_indices[: band.stage_counts[header.detail]]]
    said += [header.period, header.glide, header.ramp, *map(tuple, atoms.rows[: atoms.count])]
    for index in range(rounds.count):
        said += [rounds.trims[index], *rounds.paths[index, : rounds.path_lengths[index]]]
    return said


@both_bands
def test_every_prefix_says_a_prefix_of_what_the_packet_says(rate):
    for packet in ringlet.packets(rich_file(rate))[::6]:
        said = [symbols(rate, packet[:length]) for length in range(len(packet) + 1)]
        assert said[0] == [] != said[-1]
        assert all(longer[: len(shorter)] == shorter for shorter, longer in pairwise(said))


@both_bands
def test_every_prefix_decodes_without_a_burst(rate):
    packets = ringlet.packets(rich_file(rate))[20:60]
    loudest = frame_levels(speech(rate), rate)[20:60].max()
    for length in range(max(map(len, packets)) + 1):
        assert frame_levels(play([packet[:length] for packet in packets], rate), rate).max() < loudest + 6


@both_bands
def test_a_prefix_too_short_to_use_is_a_lost_packet(rate):
    packets = ringlet.packets(rich_file(rate))[:50]
    lost = play([*packets[:40], None, *packets[41:]], rate)
    for length in range(4):
        assert np.array_equal(play([*packets[:40], packets[40][:length], *packets[41:]], rate), lost)


@both_bands
@given(st.lists(st.binary(max_size=300), min_size=1, max_size=5))
def test_any_bytes_decode_and_silence_clears_what_they_leave(rate, junk):
    ending = [ringlet.Encoder(rate).encode(np.zeros(rate // 50)), *ringlet.packets(rich_file(rate))[40:43]]
    after_junk, after_nothing = play(junk + ending, rate), play([None] * len(junk) + ending, rate)
    assert np.array_equal(after_junk[-4 * rate // 50 :], after_nothing[-4 * rate // 50 :])


@both_bands
@given(st.lists(st.floats(6, 31), min_size=1, max_size=3))
def test_repeated_cuts_keep_prefixes_and_land_on_the_lowest_rate(rate, rates):
    data = rich_file(rate)
    for kbps in rates:
        before, data = ringlet.packets(data), ringlet.cut(data, kbps)
        assert all(whole.startswith(part) for whole, part in zip(before, ringlet.packets(data), strict=True))
    assert kbps_of(ringlet.packets(data)) == pytest.approx(min(rates), rel=0.02)


@both_bands
def test_the_lowest_cut_loses_no_frame(rate):
    lowest = KBPS_RANGES[rate][0]
    packets = ringlet.packets(ringlet.cut(rich_file(rate), lowest))
    assert kbps_of(packets) == pytest.approx(lowest, rel=0.02)
    assert all(symbols(rate, packet) for packet in packets)


@both_bands
def test_quality_rises_with_rate_and_a_cut_is_close_to_an_encode(rate):
    rates = 6, 8, 12, 16, 24
    direct = [snr(speech(rate), play(file_packets(speech(rate), rate, kbps), rate)) for kbps in rates]
    cut = [snr(speech(rate), ringlet.decode(rich_file(rate), kbps=kbps)[0]) for kbps in rates]
    assert direct == sorted(direct)
    assert cut == sorted(cut)
    assert direct[-1] > direct[0] + 4
    assert cut == pytest.approx(direct, abs=2.5)


@both_bands
def test_cutting_in_steps_costs_little_more_than_cutting_once(rate):
    data = rich_file(rate)
    for kbps in (24, 16, 12):
        data = ringlet.cut(data, kbps)
    in_steps, at_once = (snr(speech(rate), ringlet.decode(each, kbps=8)[0]) for each in (data, rich_file(rate)))
    assert in_steps > at_once - 0.5


@both_bands
@pytest.mark.parametrize("options", [{"dtx": True}, {"constant": True}, {"constant": True, "redundancy": 8}])
def test_streams_of_every_mode_cut_to_their_rate(rate, options):
    samples = np.append(speech(rate), np.zeros(rate, np.int16))
    data = ringlet.cut(ringlet.encode(samples, rate, 24, **options), 8)
    assert kbps_of(ringlet.packets(data)) == pytest.approx(8, rel=0.02)
    assert snr(samples, ringlet.decode(data)[0]) > 5
    assert not ringlet.decode(data)[0][-rate:].any()

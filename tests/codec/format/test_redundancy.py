from itertools import pairwise

import numpy as np
import pytest
from speech import RATES, both_encoders, file_packets, frames_of, kbps_of, play, snr, speech, talk

import ringlet
from ringlet.format.redundancy import split_packet

pytestmark = pytest.mark.parametrize("rate", RATES)


def spares_repeat_the_frames_before(packets):
    parts = list(map(split_packet, packets))
    return all(earlier.startswith(spare) for (earlier, _), (_, spare) in pairwise(parts))


def spare_kbps(packets):
    return kbps_of([split_packet(packet)[1] for packet in packets])


@both_encoders
@pytest.mark.parametrize(("kbps", "redundancy"), [(6, 3), (8, 0.5), (16, 5), (24, 12)])
def test_the_rate_includes_the_redundancy(rate, encode, kbps, redundancy):
    packets = encode(talk(rate), rate, kbps, redundancy=redundancy)
    assert kbps_of(packets) == pytest.approx(kbps, rel=0.02 if encode is file_packets else 0.05)
    assert redundancy / 2 < spare_kbps(packets) <= redundancy
    assert spares_repeat_the_frames_before(packets)


@both_encoders
@pytest.mark.parametrize("options", [{}, {"constant": True}, {"max_bytes": 64}])
def test_a_lost_frame_is_recovered_from_the_next_packet(rate, encode, options):
    packets = encode(speech(rate), rate, 24, redundancy=9, **options)
    arrived = [None if index % 5 == 4 else packet for index, packet in enumerate(packets)]
    concealed, recovered = (snr(speech(rate), play(arrived, rate, wait=wait)) for wait in (False, True))
    assert recovered > concealed + 2


def test_without_loss_the_spares_change_nothing(rate):
    packets = file_packets(speech(rate), rate, 16, redundancy=5)
    assert np.array_equal(play(packets, rate, wait=True), play([split_packet(each)[0] for each in packets], rate))


def test_every_prefix_decodes_as_a_prefix_of_its_own_frame(rate):
    packets = file_packets(speech(rate), rate, 16, redundancy=5, constant=True)[40:44]
    for length in range(41):
        own = [packet[2 : 2 + packet[1]][: max(length - 2, 0)] for packet in packets]
        assert np.array_equal(play([packet[:length] for packet in packets], rate), play(own, rate))


@both_encoders
@pytest.mark.parametrize("cap", [10, 24, 40])
def test_the_cap_and_the_constant_size_count_the_spare(rate, encode, cap):
    capped = encode(speech(rate), rate, 16, redundancy=6, max_bytes=cap)
    assert max(map(len, capped)) <= cap
    constant = encode(speech(rate), rate, 16, redundancy=6, max_bytes=cap, constant=True)
    assert set(map(len, constant)) == {cap}
    assert spares_repeat_the_frames_before(capped)
    assert spares_repeat_the_frames_before(constant)


def test_a_change_of_rate_never_sends_a_stale_spare(rate):
    encoder, packets = ringlet.Encoder(rate, 12, redundancy=2, constant=True), []
    for index, frame in enumerate(frames_of(speech(rate), rate)):
        encoder.kbps = (12, rate // 4000 + 2, 32)[index % 3]
        packets.append(encoder.encode(frame))
    assert spares_repeat_the_frames_before(packets)


def test_a_cut_takes_the_spares_first(rate):
    data = ringlet.encode(speech(rate), rate, 24, redundancy=8)
    whole, lighter, bare = (ringlet.packets(ringlet.cut(data, kbps)) for kbps in (32, 20, 10))
    assert (kbps_of(lighter), kbps_of(bare)) == pytest.approx((20, 10), rel=0.02)
    assert spare_kbps(whole) - spare_kbps(lighter) > 3
    assert spare_kbps(bare) == 0
    assert snr(speech(rate), play(bare, rate)) > 5

import numpy as np
import pytest
from speech import both_bands, both_encoders, file_packets, frames_of, kbps_of, live_packets, play, snr, speech, talk

import ringlet
from ringlet.format.band import load_band
from ringlet.format.frame import parse
from ringlet.format.header import LOST

ACROSS_THE_RANGES = pytest.mark.parametrize(
    ("rate", "kbps"), [(8000, 4), (8000, 7.3), (8000, 16), (8000, 32), (16000, 6), (16000, 13), (16000, 48)]
)


@ACROSS_THE_RANGES
@pytest.mark.parametrize("dbfs", [-50, -26, -6])
def test_a_file_lands_on_its_rate_at_any_level(rate, kbps, dbfs):
    assert kbps_of(file_packets(speech(rate, dbfs=dbfs)[: 3 * rate], rate, kbps)) == pytest.approx(kbps, rel=0.02)


@ACROSS_THE_RANGES
def test_a_file_longer_than_the_look_ahead_lands_on_its_rate(rate, kbps):
    assert kbps_of(file_packets(talk(rate), rate, kbps)) == pytest.approx(kbps, rel=0.02)


@ACROSS_THE_RANGES
def test_a_live_stream_holds_its_rate_over_any_ten_seconds(rate, kbps):
    packets = live_packets(talk(rate), rate, kbps)
    for start in range(len(packets) - 500):
        assert kbps_of(packets[start : start + 500]) == pytest.approx(kbps, rel=0.05)


@both_bands
@both_encoders
@pytest.mark.parametrize(("kbps", "cap"), [(12, 36), (32, 10), (6, 10)])
def test_no_packet_exceeds_the_cap_or_loses_its_header_to_it(rate, encode, kbps, cap):
    packets = encode(speech(rate), rate, kbps, max_bytes=cap)
    assert max(map(len, packets)) == cap
    assert kbps_of(packets) == pytest.approx(min(kbps, cap * 0.4), rel=0.1)
    assert all(parse(load_band(rate), packet).header.kind != LOST for packet in packets)


@both_bands
@both_encoders
@pytest.mark.parametrize(("kbps", "size"), [(6, 15), (13, 32), (32, 80)])
def test_at_a_constant_rate_all_packets_have_one_size(rate, encode, kbps, size):
    samples = np.append(speech(rate), np.zeros(rate // 10, np.int16))
    packets = encode(samples, rate, kbps, constant=True)
    assert set(map(len, packets)) == {size}
    assert snr(samples, play(packets, rate)) > 3


@both_bands
def test_a_constant_rate_changes_at_the_very_frame(rate):
    encoder = ringlet.Encoder(rate, constant=True)
    for index, frame in enumerate(frames_of(speech(rate), rate)):
        encoder.kbps = 6 + 2 * (index % 13)
        assert len(encoder.encode(frame)) == 2.5 * encoder.kbps


@both_bands
@pytest.mark.parametrize(("before", "after"), [(32, 6), (6, 32)])
def test_a_variable_rate_follows_a_change(rate, before, after):
    encoder, frames = ringlet.Encoder(rate, before), frames_of(talk(rate), rate)
    for frame in frames[:100]:
        encoder.encode(frame)
    encoder.kbps = after
    packets = [encoder.encode(frame) for frame in frames[100:600]]
    assert kbps_of(packets[:25]) == pytest.approx(after, rel=0.5)
    assert kbps_of(packets) == pytest.approx(after, rel=0.05)


def test_a_rate_out_of_range_is_refused_and_the_old_one_kept():
    encoder = ringlet.Encoder(8000, 8)
    with pytest.raises(ringlet.RingletError, match="4 to 32"):
        encoder.kbps = 40
    assert encoder.kbps == 8

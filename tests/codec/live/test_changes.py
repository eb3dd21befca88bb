"""The settings that a call may change between frames."""

import copy
from itertools import permutations

import numpy as np
import pytest
from speech import both_bands, frames_of, kbps_of, live_packets, noise, pcm, play, snr, speech, talk

import ringlet
from ringlet.format.redundancy import MARK

GENEROUS = {"kbps": 24, "redundancy": 8, "max_bytes": 100, "dtx": False}
THRIFTY = {"kbps": 12, "redundancy": 2, "max_bytes": 40, "dtx": True}


def after_each(encoder, name, values, samples, rate):
    """For each value in turn, the packets of the samples."""
    runs = []
    for value in values:
        setattr(encoder, name, value)
        assert getattr(encoder, name) == value
        runs.append(list(map(encoder.encode, frames_of(samples, rate))))
    return runs


def spares_in(packets):
    return sum(packet[0] == MARK for packet in packets)


@pytest.mark.parametrize(("old", "new"), [(GENEROUS, THRIFTY), (THRIFTY, GENEROUS)])
def test_settings_changed_in_any_order_are_those_of_a_new_encoder(old, new):
    samples = speech(8000)[:8000]
    expected = live_packets(samples, 8000, **new)
    for order in permutations(new):
        encoder = ringlet.Encoder(8000, **old)
        for name in order:
            setattr(encoder, name, new[name])
        assert list(map(encoder.encode, frames_of(samples, 8000))) == expected


@pytest.mark.parametrize(("old", "new"), [(GENEROUS, THRIFTY), (THRIFTY, GENEROUS)])
def test_the_order_of_changes_within_a_call_changes_no_byte(old, new):
    before, after = np.split(frames_of(speech(8000), 8000)[20:60], 2)
    endings = set()
    for order in permutations(new):
        encoder = ringlet.Encoder(8000, **old)
        for frame in before:
            encoder.encode(frame)
        for name in order:
            setattr(encoder, name, new[name])
        endings.add(tuple(map(encoder.encode, after)))
    assert len(endings) == 1


@both_bands
def test_setting_what_is_already_set_changes_no_byte(rate):
    samples, encoder, packets = np.append(speech(rate), pcm(noise(rate, 1, -60))), ringlet.Encoder(rate, **THRIFTY), []
    for frame in frames_of(samples, rate):
        for name, value in THRIFTY.items():
            setattr(encoder, name, value)
        packets.append(encoder.encode(frame))
    assert packets == live_packets(samples, rate, **THRIFTY)


@both_bands
def test_the_rate_follows_kbps(rate):
    runs = after_each(ringlet.Encoder(rate), "kbps", [12, 24, 8], talk(rate), rate)
    assert list(map(kbps_of, runs)) == pytest.approx([12, 24, 8], rel=0.05)


@both_bands
@pytest.mark.parametrize("constant", [False, True])
def test_spares_come_and_go_with_the_redundancy(rate, constant):
    samples = speech(rate)
    runs = after_each(ringlet.Encoder(rate, 20, constant=constant), "redundancy", [0, 8, 0], samples, rate)
    assert spares_in(runs[0]) == spares_in(runs[2]) == 0
    assert kbps_of(runs[1]) == pytest.approx(20, rel=0.1)
    lossy = [None if index % 4 == 3 else packet for index, packet in enumerate(runs[1])]
    assert snr(samples, play(lossy, rate, wait=True)) > snr(samples, play(lossy, rate)) + 2


def test_no_more_than_half_the_rate_goes_to_redundancy():
    encoder = ringlet.Encoder(16000, 24, redundancy=8)
    (packets,) = after_each(encoder, "kbps", [12], speech(16000), 16000)
    assert packets == live_packets(speech(16000), 16000, 12, redundancy=6)
    assert encoder.redundancy == 8


@both_bands
@pytest.mark.parametrize("options", [{}, {"constant": True}, {"redundancy": 8}])
def test_max_bytes_holds_from_the_next_packet_on(rate, options):
    words = speech(rate)[rate // 2 : 2 * rate]
    runs = after_each(ringlet.Encoder(rate, 24, **options), "max_bytes", [254, 20, 254], words, rate)
    first, capped, freed = (max(map(len, run)) for run in runs)
    assert capped == 20
    assert min(first, freed) >= 60


@both_bands
def test_pauses_are_left_out_only_while_dtx_is_on(rate):
    samples = np.append(speech(rate), pcm(noise(rate, 2, -60)))
    runs = after_each(ringlet.Encoder(rate), "dtx", [False, True, False, True], samples, rate)
    assert [run[-50:].count(b"") > 40 for run in runs] == [False, True, False, True]
    assert b"" not in runs[0] + runs[2]
    assert all(runs[3][25:75])  # the words


@pytest.mark.parametrize(
    ("name", "value"),
    [("kbps", 3), ("kbps", "12"), ("kbps", np.nan), ("redundancy", -1), ("redundancy", 25), ("max_bytes", 9)],
)
def test_a_refused_value_changes_nothing(name, value):
    encoder, samples = ringlet.Encoder(16000, **GENEROUS), speech(16000)[:16000]
    with pytest.raises(ringlet.RingletError, match=f"not {value!r}"):
        setattr(encoder, name, value)
    assert getattr(encoder, name) == GENEROUS[name]
    assert list(map(encoder.encode, frames_of(samples, 16000))) == live_packets(samples, 16000, **GENEROUS)


@pytest.mark.parametrize("name", ["effort", "constant", "pitch", "band", "rate", "delay", "encode", "kpbs"])
def test_any_other_attribute_is_an_error(name):
    with pytest.raises(ringlet.RingletError, match=f"can be set on an encoder, not {name}") as caught:
        setattr(ringlet.Encoder(16000), name, 1)
    assert isinstance(caught.value, AttributeError)


def test_a_subclass_keeps_attributes_of_its_own():
    class Counting(ringlet.Encoder):
        def __init__(self):
            self.sent = 0
            super().__init__(8000, 8, constant=True)

        def encode(self, frame):
            self.sent += len(packet := super().encode(frame))
            return packet

    encoder, frame = Counting(), frames_of(speech(8000), 8000)[40]
    encoder.encode(frame)
    twin = copy.copy(encoder)
    twin.kbps = 16
    twin.encode(frame)
    assert (type(twin), encoder.sent, twin.sent) == (Counting, 20, 60)

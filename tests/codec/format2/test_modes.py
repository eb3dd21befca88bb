"""Every combination of band, channels, packet length and protection, in files and in calls."""

import itertools

import numpy as np
import pytest
from scenes import RATES, heard, on_time, scene, sent
from speech import noise, pcm, snr

import ringlet

MODES = list(itertools.product(RATES, (1, 2), (20, 60, 120)))
every_mode = pytest.mark.parametrize(("band", "channels", "packet_ms"), MODES)


def kbps_of(packets, packet_ms):
    return 8 * sum(map(len, packets)) / (len(packets) * packet_ms)


@every_mode
@pytest.mark.parametrize("extra", [{}, {"redundancy": 8, "reach": 0.3}], ids=["bare", "protected"])
def test_a_file_keeps_its_rate_its_length_and_its_sound(band, channels, packet_ms, extra):
    rate, kbps = RATES[band], 24 * channels
    samples = scene(rate, channels)[:-7]
    data = ringlet.encode(samples, rate, kbps, band=band, channels=channels, packet_ms=packet_ms, version=2, **extra)
    decoded, decoded_rate = ringlet.decode(data, strict=True)
    assert (decoded.shape, decoded_rate) == (samples.shape, rate)
    assert snr(samples, decoded) > 7
    assert kbps_of(ringlet.packets(data), packet_ms) == pytest.approx(kbps, rel=0.1)


@every_mode
def test_a_packet_says_what_it_holds(band, channels, packet_ms):
    rate = RATES[band]
    samples = scene(rate, channels)
    packets = sent(samples, rate, 20 * channels, band=band, channels=channels, packet_ms=packet_ms)
    decoded = heard(packets, rate, channels=channels)
    assert decoded.shape == samples.shape
    assert snr(*on_time(samples, decoded, 192 if band == "full" else 0)) > 7
    assert heard(packets, 16000).shape == (len(samples) * 16000 // rate,)


@every_mode
@pytest.mark.parametrize("redundancy", [0, 8])
def test_at_a_constant_rate_all_packets_have_one_size(band, channels, packet_ms, redundancy):
    rate = RATES[band]
    options = {"band": band, "channels": channels, "packet_ms": packet_ms, "redundancy": redundancy, "reach": 0.2}
    samples = scene(rate, channels)
    live = sent(samples, rate, 24, constant=True, **options)
    filed = ringlet.packets(ringlet.encode(samples, rate, 24, constant=True, **options))
    assert set(map(len, live + filed)) == {3 * packet_ms}


@every_mode
def test_no_packet_passes_the_cap(band, channels, packet_ms):
    rate, cap = RATES[band], 2 * packet_ms
    options = {"band": band, "channels": channels, "packet_ms": packet_ms, "redundancy": 6, "max_bytes": cap}
    samples = scene(rate, channels)
    packets = sent(samples, rate, 24, **options) + ringlet.packets(
        ringlet.encode(samples, rate, 24, version=2, **options)
    )
    assert 0.9 * cap <= max(map(len, packets)) <= cap


@every_mode
def test_a_pause_costs_little_and_keeps_its_noise(band, channels, packet_ms):
    rate = RATES[band]
    talk = scene(rate, channels)
    samples = np.concatenate([talk, np.zeros_like(talk), np.zeros_like(talk)])
    samples = pcm(samples + noise(rate, samples.size / rate, -55).reshape(samples.shape))
    packets = sent(samples, rate, 24, band=band, channels=channels, packet_ms=packet_ms, dtx=True)
    last_third = len(packets) // 3
    assert b"" in packets[-last_third:]
    assert kbps_of(packets[-last_third:], packet_ms) < 3
    pause = heard(packets, rate, channels=channels)[-len(talk) :]
    assert pause.std() == pytest.approx(samples[-len(talk) :].std(), rel=0.4)


@pytest.mark.parametrize(("band", "channels", "packet_ms"), MODES[1::4])
def test_threads_do_not_change_the_bytes(band, channels, packet_ms):
    samples = np.concatenate(5 * [scene(RATES[band], channels)])
    options = {"band": band, "channels": channels, "packet_ms": packet_ms, "redundancy": 5, "reach": 0.5}
    one, three = (ringlet.encode(samples, RATES[band], 24, threads=count, **options) for count in (1, 3))
    assert one == three


def test_a_call_changes_its_settings_between_packets():
    samples, encoder = scene(16000, 1), ringlet.Encoder(16000, 24, version=2)
    changes = itertools.cycle([(20, 16, 0, None), (120, 32, 8, 0.5), (40, 24, 6, 0.1), (60, 20, 4, 1)])
    packets, start = [], 0
    while start + 3 * 1920 <= len(samples):
        encoder.packet_ms, encoder.kbps, encoder.redundancy, encoder.reach = next(changes)
        for _ in range(3):
            packets.append(encoder.encode(samples[start : start + 16 * encoder.packet_ms]))
            start += 16 * encoder.packet_ms
    assert snr(samples[:start], heard(packets, 16000)) > 8


def test_a_narrowband_packet_is_heard_as_such_by_a_wideband_decoder():
    decoded = heard(sent(scene(8000, 1), 8000, 16), 16000)
    assert snr(*on_time(scene(16000, 1), decoded, 32)) > 7


def test_long_packets_spend_less_on_headers():
    samples = scene(16000, 1)
    short, long = (ringlet.decode(ringlet.encode(samples, 16000, 6, version=2, packet_ms=ms))[0] for ms in (20, 120))
    assert snr(samples, long) > snr(samples, short) + 0.3


def test_format_1_stays_the_default():
    assert ringlet.info(ringlet.encode(scene(48000, 1), 48000, redundancy=2))["version"] == 1


@pytest.mark.parametrize("option", [{"band": "full"}, {"channels": 2}, {"packet_ms": 40}, {"reach": 0.1}], ids=str)
def test_an_option_of_format_2_implies_it_and_is_refused_in_format_1(option):
    samples = scene(48000, option.get("channels", 1))
    assert ringlet.info(ringlet.encode(samples, 48000, 24, **option))["version"] == 2
    with pytest.raises(ringlet.RingletError, match="takes version 2"):
        ringlet.encode(samples, 48000, 24, version=1, **option)


@pytest.mark.parametrize(
    "option", [{"channels": 3}, {"packet_ms": 30}, {"packet_ms": 140}, {"reach": 1.5}, {"version": 3}], ids=str
)
def test_a_setting_out_of_range_is_named(option):
    with pytest.raises(ringlet.RingletError, match=next(iter(option)).removesuffix("_ms")):
        ringlet.Encoder(16000, 24, **option)

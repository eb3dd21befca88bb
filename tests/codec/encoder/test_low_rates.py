"""Under 9 kb/s the wide band's encoder takes other numbers."""

import numpy as np
import pytest
from speech import file_packets, frames_of, kbps_of, speech, talk

import ringlet
from ringlet.encoder.config import load_config, make_config
from ringlet.encoder.config.tuning import LOW_RATE_TUNING, TUNING
from ringlet.encoder.files import encode_with, plan_for
from ringlet.encoder.format2.files import packet_plan_for
from ringlet.format.band import load_band
from ringlet.settings import Settings, choose_mode
from ringlet.tools.benchmarks import measures

WIDE = 16000


def with_usual_numbers(samples, rate, kbps):
    band = load_band(rate)
    return list(encode_with(band, make_config(band, TUNING[rate]), [samples], Settings(kbps)))


@pytest.mark.parametrize(("kbps", "share"), [(4, 1), (6, 1), (7.5, 0.5), (8.99, 1 / 6), (9, 0), (48, 0)])
def test_the_numbers_fade_with_the_rate_in_both_formats(kbps, share):
    short = plan_for(load_config(WIDE), Settings(kbps)).tuning
    long = packet_plan_for(choose_mode(WIDE, packet_ms=120), Settings(kbps)).parts.tuning
    assert bytes(short) == bytes(long)
    for name, usual in TUNING[WIDE].items():
        wanted = share * LOW_RATE_TUNING[WIDE].get(name, usual) + (1 - share) * usual
        found = getattr(short, name)
        assert found == pytest.approx(wanted, abs=0.501 if isinstance(found, int) else 1e-9), name


@pytest.mark.parametrize(("rate", "kbps", "is_usual"), [(WIDE, 8.5, False), (WIDE, 9, True), (8000, 4, True)])
def test_only_the_wide_bands_low_rates_get_other_bytes(rate, kbps, is_usual):
    samples = speech(rate)[: 2 * rate]
    assert (file_packets(samples, rate, kbps) == with_usual_numbers(samples, rate, kbps)) == is_usual


def test_spares_and_a_second_channel_do_not_make_a_rate_low():
    plan = packet_plan_for(choose_mode(WIDE, channels=2), Settings(12, redundancy=4))
    assert bytes(plan.parts.tuning) == bytes(load_config(WIDE).tuning)


def test_the_enhanced_output_gains_and_the_plain_one_holds():
    pytest.importorskip("pesq", reason="needs the `measures` extra")
    samples = np.concatenate([speech(WIDE), speech(WIDE, "speech")])

    def scores(packets):
        data = ringlet.from_packets(packets, WIDE)
        return np.array([measures.pesq(samples, ringlet.decode(data, enhance=on)[0], WIDE) for on in (True, False)])

    enhanced, plain = scores(file_packets(samples, WIDE, 6)) - scores(with_usual_numbers(samples, WIDE, 6))
    assert enhanced > 0.03
    assert plain > -0.05


@pytest.mark.parametrize("version", [1, 2])
def test_a_call_takes_the_numbers_of_its_new_rate(version):
    changed, low = ringlet.Encoder(WIDE, 12, version=version), ringlet.Encoder(WIDE, 6, version=version)
    changed.kbps = 6
    for frame in frames_of(speech(WIDE), WIDE)[:100]:
        assert changed.encode(frame) == low.encode(frame)


@pytest.mark.parametrize(("version", "rates"), [(1, (9, 6, 9)), (2, (4, 12, 4))])
@pytest.mark.parametrize("gain", [1, 0.05])
def test_a_call_holds_each_rate_as_its_numbers_change(version, rates, gain):
    encoder = ringlet.Encoder(WIDE, rates[0], version=version)
    for kbps in rates:
        encoder.kbps = kbps
        packets = [encoder.encode(frame) for frame in frames_of(talk(WIDE) * (gain / 32768), WIDE)]
        assert kbps_of(packets) == pytest.approx(kbps, rel=0.05)

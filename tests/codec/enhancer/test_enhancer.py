"""The enhancer as a user meets it."""

import tracemalloc
from functools import cache
from io import BytesIO

import numpy as np
import pytest
import soxr
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import correlate, stft
from speech import both_bands, file_packets, frame_levels, level, noise, pcm, snr, speech, talk

import ringlet
from ringlet.enhancer import weights
from ringlet.files.decoding import decode_stream


def play(packets, rate, **options):
    decoder = ringlet.Decoder(rate, enhance=True, **options)
    return np.concatenate([decoder.decode(packet) for packet in packets])[decoder.delay :]


def lag_of(decoded, source):
    """By differences, because the codec's high-pass turns the phase of the bass."""
    first, second = (np.diff(each.astype(float)) for each in (decoded, source))
    return correlate(first, second).argmax() - (len(second) - 1)


def loudness_error(source, decoded, rate):
    first, second = (
        np.abs(stft(each[: len(decoded)].astype(float), nperseg=rate // 32)[2]) for each in (source, decoded)
    )
    return np.mean((first**0.3 - second**0.3) ** 2)


def level_between(samples, rate, low_hz, high_hz):
    hertz = np.fft.rfftfreq(len(samples), 1 / rate)
    powers = np.abs(np.fft.rfft(samples * np.hanning(len(samples)))) ** 2
    return 10 * np.log10(powers[(hertz >= low_hz) & (hertz < high_hz)].sum() / powers.sum())


@cache
def file_at(rate, bandwidth=16000):
    """The sample, as a file at `rate` that has nothing over half of `bandwidth`."""
    return ringlet.encode(pcm(soxr.resample(speech(bandwidth, "speech").astype(float), bandwidth, rate)), rate, 16)


def test_the_weights_are_under_two_megabytes():
    assert weights.PATH.stat().st_size < 2_000_000


@both_bands
def test_a_file_keeps_its_alignment_and_comes_closer_to_its_source(rate):
    data = ringlet.encode(speech(rate), rate, 8)
    plain, enhanced = ringlet.decode(data)[0], ringlet.decode(data, enhance=True)[0]
    assert lag_of(enhanced, speech(rate)) == 0
    assert loudness_error(speech(rate), enhanced, rate) < 0.95 * loudness_error(speech(rate), plain, rate)


@pytest.mark.parametrize("rate", [8000, 11025, 16000, 22050, 48000])
@pytest.mark.parametrize("length", [0, 1, 319, 320, 5000, 50001])
def test_a_file_keeps_its_length(rate, length):
    data = ringlet.encode(talk(16000)[:length], rate)
    assert len(ringlet.decode(data, enhance=True)[0]) == length
    assert len(ringlet.decode(data + data, enhance=True)[0]) == 2 * length


@both_bands
def test_a_call_is_five_milliseconds_late(rate):
    assert (ringlet.Decoder(rate).delay, ringlet.Decoder(rate, enhance=True).delay) == (0, rate // 200)
    assert lag_of(play(file_packets(speech(rate), rate, 12), rate), speech(rate)) == 0


@both_bands
def test_digital_silence_stays_silent(rate):
    loud = speech(rate)[rate // 2 : rate]
    data = ringlet.encode(np.concatenate([0 * loud, loud, 0 * loud]), rate)
    for enhanced in (ringlet.decode(data, enhance=True)[0], play(ringlet.packets(data), rate)):
        assert not enhanced[: len(loud) - rate // 100].any()
        assert not enhanced[2 * len(loud) + rate // 100 :].any()


@both_bands
@pytest.mark.parametrize("dtx", [False, True])
@pytest.mark.parametrize("dbfs", [-60, -40])
def test_the_background_is_kept(rate, dtx, dbfs):
    voice = np.append(speech(rate), np.zeros(2 * rate))
    samples = pcm(voice + noise(rate, len(voice) / rate, dbfs, 0.7))
    enhanced = ringlet.decode(ringlet.encode(samples, rate, 12, dtx=dtx), enhance=True)[0]
    assert level(enhanced[-rate:]) == pytest.approx(level(samples[-rate:]), abs=3)


@pytest.mark.parametrize(("rate", "kbps"), [(8000, 32), (16000, 48)])
def test_the_highest_rates_are_left_almost_alone(rate, kbps):
    data = ringlet.encode(speech(rate), rate, kbps)
    plain, enhanced = ringlet.decode(data)[0], ringlet.decode(data, enhance=True)[0]
    assert snr(plain, enhanced) > snr(speech(rate), plain) + 6


@both_bands
def test_loss_and_cutting_bring_no_burst(rate):
    packets = [
        packet[: 12 + index % 20] if index % 7 > 1 else None
        for index, packet in enumerate(ringlet.packets(file_at(rate, rate)))
    ]
    enhanced = np.append(play(packets, rate), np.zeros(rate // 200))
    assert frame_levels(enhanced, rate).max() < frame_levels(speech(rate, "speech"), rate).max() + 3


@pytest.mark.parametrize("rate", [8000, 16000, 48000])
@given(st.lists(st.binary(max_size=80), min_size=1, max_size=4))
def test_what_any_bytes_leave_is_forgotten(rate, junk):
    coded = min(rate, 16000)
    ending = [ringlet.Encoder(coded).encode(np.zeros(coded // 50))] * 20 + ringlet.packets(file_at(coded, coded))[40:43]
    after_junk, after_nothing = play(junk + ending, rate), play([None] * len(junk) + ending, rate)
    assert after_nothing[-rate // 25 :].any()
    assert np.array_equal(after_junk[-rate // 25 :], after_nothing[-rate // 25 :])


@pytest.mark.parametrize("rate", [16000, 44100])
def test_an_excerpt_is_that_part_of_the_whole(rate):
    data = file_at(rate)
    whole, part = ringlet.decode(data, enhance=True)[0], ringlet.decode(data, enhance=True, start=3.5, seconds=1)[0]
    assert np.abs(part - whole[int(3.5 * rate) :][:rate].astype(int)).max() <= 2


def test_memory_does_not_grow_with_the_length():
    def peak(copies):
        data = ringlet.encode(np.tile(speech(8000), copies), 8000, 4, effort=1)
        tracemalloc.start()
        for _ in decode_stream(BytesIO(data), enhance=True).blocks:
            pass
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(12) < peak(2) + 200_000


def test_a_full_band_file_gets_a_top_unless_that_is_turned_off():
    with_top, without = (ringlet.decode(file_at(48000), enhance=True, top_band=top)[0] for top in (True, False))
    assert level_between(without, 48000, 8500, 16000) < -65
    assert -20 < level_between(with_top, 48000, 8500, 16000) - level_between(with_top, 48000, 4000, 8000) < 0
    assert snr(*(soxr.resample(each / 1.0, 48000, 14000) for each in (with_top, without))) > 35


def test_a_call_at_the_sound_cards_rate_gets_a_top_unless_that_is_turned_off():
    packets = ringlet.packets(file_at(16000))
    with_top, without = (level_between(play(packets, 48000, top_band=top), 48000, 9000, 16000) for top in (True, False))
    assert with_top > without + 20


def test_the_top_ends_where_the_source_did():
    enhanced = ringlet.decode(file_at(22050), enhance=True, rate=48000)[0]
    assert level_between(enhanced, 48000, 11500, 16000) < level_between(enhanced, 48000, 8500, 11000) - 20
    assert level_between(ringlet.decode(file_at(16000), enhance=True, rate=48000)[0], 48000, 8500, 16000) < -65


def test_telephone_speech_in_a_full_band_file_gets_no_top():
    assert level_between(ringlet.decode(file_at(48000, 8000), enhance=True)[0], 48000, 8000, 16000) < -55

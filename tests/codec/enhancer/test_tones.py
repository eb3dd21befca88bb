"""Tones come back from the enhancer as loud as they went in, and with nothing over them."""

import numpy as np
import pytest
from scipy.signal import butter, sosfiltfilt
from speech import frame_levels, level, live_packets, noise, pcm, snr, speech

import ringlet

files_and_calls = pytest.mark.parametrize("is_call", [False, True], ids=["file", "call"])


def tone(rate, hertz, dbfs=-20, seconds=1.0):
    """`hertz` is one frequency, or one for each sample. `dbfs` is the peak."""
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(hertz, round(rate * seconds))) / rate
    return 32767 * 10 ** (dbfs / 20) * np.sin(phase)


def round_trip(signal, rate, kbps, is_call, enhance=True):
    """In line with `signal`, and as long."""
    if not is_call:
        return ringlet.decode(ringlet.encode(pcm(signal), rate, kbps), enhance=enhance)[0]
    decoder = ringlet.Decoder(rate, enhance=enhance)
    packets = live_packets(pcm(np.append(signal, np.zeros(rate // 50))), rate, kbps)
    return np.concatenate([decoder.decode(packet) for packet in packets])[decoder.delay :][: len(signal)]


def middle(samples, rate):
    """The codec takes a few frames to build a tone up."""
    return samples[rate // 5 : -rate // 10]


def between(samples, rate, low_hz, high_hz):
    return sosfiltfilt(butter(8, [low_hz, high_hz], "bandpass", fs=rate, output="sos"), samples.astype(float))


def assert_kept(signal, rate, kbps, is_call):
    enhanced = round_trip(signal, rate, kbps, is_call)
    assert level(middle(enhanced, rate)) == pytest.approx(level(middle(signal, rate)), abs=2)
    assert frame_levels(enhanced, rate).max() < frame_levels(signal, rate).max() + 2
    if rate > 16000:
        assert level(middle(between(enhanced, rate, 8500, 16000), rate)) < level(signal) - 50


@files_and_calls
@pytest.mark.parametrize("kbps", [12, 24])
@pytest.mark.parametrize(
    ("rate", "hertz"),
    [(8000, hertz) for hertz in (100, 440, 1000, 1813, 2600, 3400)]
    + [(rate, hertz) for rate in (16000, 44100, 48000) for hertz in (440, 2700, 4290, 5624, 6000, 7000)],
)
def test_a_steady_tone_is_kept(rate, hertz, kbps, is_call):
    assert_kept(tone(rate, hertz), rate, kbps, is_call)


@files_and_calls
@pytest.mark.parametrize("dbfs", [-3, -35, -50])
@pytest.mark.parametrize("kbps", [12, 16, 48])
def test_a_tone_is_kept_at_any_level(dbfs, kbps, is_call):
    assert_kept(tone(16000, 6400, dbfs), 16000, kbps, is_call)


@files_and_calls
@pytest.mark.parametrize("hertz", [35, 1813, 4125, 5740, 7222])
def test_a_tone_keeps_its_decoded_level_where_bits_are_too_few_for_all_of_it(hertz, is_call):
    plain, enhanced = (round_trip(tone(16000, hertz, -6), 16000, 6, is_call, enhance) for enhance in (False, True))
    assert level(middle(enhanced, 16000)) == pytest.approx(level(middle(plain, 16000)), abs=0.5)


@files_and_calls
@pytest.mark.parametrize(("rate", "start", "end"), [(8000, 100, 3500), (16000, 7200, 100), (48000, 100, 7200)])
def test_a_sweep_is_kept_all_the_way(rate, start, end, is_call):
    sweep = tone(rate, np.linspace(start, end, 3 * rate), seconds=3)
    enhanced = round_trip(sweep, rate, 16, is_call)
    assert level(middle(enhanced, rate).reshape(-1, rate // 10), axis=1) == pytest.approx(level(sweep), abs=2)
    if rate > 16000:
        assert level(middle(between(enhanced, rate, 8500, 16000), rate)) < level(sweep) - 50


@files_and_calls
@pytest.mark.parametrize("rate", [8000, 48000])
@pytest.mark.parametrize("pair", [(697, 1209), (770, 1336), (852, 1477), (941, 1633)])
def test_both_tones_of_a_telephone_key_are_kept(rate, pair, is_call):
    enhanced = middle(round_trip(tone(rate, pair[0]) + tone(rate, pair[1]), rate, 12, is_call), rate)
    for hertz in pair:
        assert level(between(enhanced, rate, hertz - 100, hertz + 100)) == pytest.approx(level(tone(rate, 1000)), abs=2)


@files_and_calls
def test_beeps_start_and_end_with_no_burst(is_call):
    beeps = tone(48000, 6000) * (np.arange(48000) % 7800 > 3900)
    enhanced = round_trip(beeps, 48000, 16, is_call)
    loudest = frame_levels(beeps, 48000).max()
    assert frame_levels(enhanced, 48000).max() < loudest + 2
    assert frame_levels(between(enhanced, 48000, 8500, 16000), 48000).max() < loudest - 20


@files_and_calls
def test_a_howl_over_a_voice_is_not_fed_and_the_voice_is_still_enhanced(is_call):
    howl = tone(16000, 6000, seconds=2)
    plain, enhanced = (round_trip(howl + speech(16000)[:32000], 16000, 16, is_call, on) for on in (False, True))
    assert level(between(enhanced, 16000, 5800, 6200)) == pytest.approx(level(howl), abs=2)
    assert snr(*(between(each, 16000, 1000, 4000) for each in (plain, enhanced))) < 25


@files_and_calls
def test_a_tone_that_ends_with_a_frame_keeps_its_peak(is_call):
    beep = np.append(tone(48000, 6000), np.zeros(4800))
    assert np.abs(round_trip(beep, 48000, 16, is_call)[24000:]).max() < beep.max() * 10 ** (2 / 20)


def test_a_hiss_gets_the_same_top_after_a_tone_as_after_silence():
    hiss = between(noise(48000, 0.3, -26), 48000, 5500, 12000)
    after_tone, after_silence = (
        level(between(round_trip(np.append(lead, hiss), 48000, 16, is_call=True), 48000, 8500, 16000)[-9600:-960])
        for lead in (tone(48000, 6000), np.zeros(48000))
    )
    assert after_tone == pytest.approx(after_silence, abs=3)
    assert after_tone > level(hiss) - 25

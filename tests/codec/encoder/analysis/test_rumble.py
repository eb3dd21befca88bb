"""Wind and handling noise are taken out, and nothing else is."""

import numpy as np
import pytest
from scipy.signal import butter, correlate, sosfilt, sosfiltfilt
from speech import RATES, both_encoders, frame_levels, kbps_of, level, noise, note, pcm, play, snr, speech, talk

pytestmark = [pytest.mark.parametrize("rate", RATES), both_encoders]


def times(rate, length):
    return np.arange(length) / rate


def at_level(signal, dbfs):
    return signal * 32768 * 10 ** (dbfs / 20) / signal.std()


def engine(rate, length, dbfs):
    return at_level(sosfilt(butter(4, 30, fs=rate, output="sos"), noise(rate, length / rate, 0)), dbfs)


def wind(rate, length, dbfs):
    """It reaches up into the voice, in gusts of 12 dB."""
    steady = sosfilt(butter(2, 30, fs=rate, output="sos"), noise(rate, length / rate, 0))
    return at_level(steady * 2 ** np.sin(2 * np.pi * 0.6 * times(rate, length)), dbfs)


def handling(rate, length, dbfs):
    """A thump every 0.7 s."""
    since = times(rate, length) % 0.7
    return at_level(np.sin(2 * np.pi * 24 * since) * since * np.exp(-since / 0.05), dbfs)


every_rumble = pytest.mark.parametrize("rumble", [engine, wind, handling])


def part(signal, rate, side, hertz):
    return sosfiltfilt(butter(6, hertz, side, fs=rate, output="sos"), np.asarray(signal, float))


@every_rumble
def test_rumble_is_taken_out_and_the_voice_is_coded_as_after_a_high_pass(rate, encode, rumble):
    voice = talk(rate)[: 6 * rate]
    given = pcm(voice + rumble(rate, len(voice), -20))
    filtered = pcm(sosfilt(butter(4, 60, "high", fs=rate, output="sos"), given))
    heard, best = (play(encode(each, rate, 12), rate)[rate:] for each in (given, filtered))
    assert level(part(heard, rate, "low", 35)) < level(part(given, rate, "low", 35)) - 20
    wanted, heard, best = (part(each, rate, "high", 90) for each in (filtered[rate:], heard, best))
    assert snr(wanted, heard) > snr(wanted, best) - 1


def test_the_filter_adds_no_delay(rate, encode):
    hiss = noise(rate, 2, -30, -0.3)
    heard = play(encode(pcm(hiss + engine(rate, 2 * rate, -20)), rate, 32), rate)
    assert correlate(heard[rate:].astype(float), hiss[rate:]).argmax() == rate - 1


@every_rumble
@pytest.mark.parametrize("dbfs", [-46, -22])
def test_rumble_is_a_pause_and_the_voice_over_it_is_not(rate, encode, rumble, dbfs):
    voice = np.concatenate([np.zeros(rate), speech(rate), np.zeros(4 * rate)])
    samples = pcm(voice + rumble(rate, len(voice), dbfs) + noise(rate, len(voice) / rate, -65)[::-1])
    packets = encode(samples, rate, 12, dtx=True)
    assert kbps_of(packets[-150:]) < 1
    assert all(len(packets[frame]) > 8 for frame in np.flatnonzero(frame_levels(voice, rate) > 90.3 - 26))


def test_the_filter_comes_and_goes_without_a_click(rate, encode):
    """A 100 Hz tone, whose phase the filter turns, shows when it is in. A jump would splash over the spectrum."""
    time = times(rate, 12 * rate)
    tone = 2000 * np.sin(2 * np.pi * 100 * time)
    gust = 12000 * np.sin(2 * np.pi * 17 * time) * np.sin(np.pi * np.clip(time - 1, 0, 1)) ** 2
    heard = play(encode(pcm(tone + gust), rate, 32), rate)
    assert snr(tone[2 * rate : 3 * rate], heard[2 * rate : 3 * rate]) < 3
    assert snr(tone[-2 * rate :], heard[-2 * rate :]) > 25
    assert np.abs(part(heard, rate, "high", 600)[rate // 2 : -rate // 2]).max() < 60


@pytest.mark.parametrize("offset", [0, 5000])
@pytest.mark.parametrize("hertz", [55, 65, 80, 110])
def test_a_deep_voice_keeps_its_waveform(rate, encode, hertz, offset):
    voice = note(rate, 3, hertz, -18) * np.sin(2 * np.pi * 2 * times(rate, 3 * rate)) ** 2
    assert snr(voice[rate:], play(encode(pcm(voice + offset), rate, 32), rate)[rate:]) > 15


@pytest.mark.parametrize("dbfs", [-12, -26, -45])
def test_speech_in_a_room_with_a_little_rumble_keeps_its_waveform(rate, encode, dbfs):
    voice = np.append(np.zeros(2 * rate), speech(rate, dbfs=dbfs))
    samples = pcm(voice + engine(rate, len(voice), dbfs - 25))
    assert snr(samples, play(encode(samples, rate, 32), rate)) > 10


def test_one_pop_does_not_change_the_voice_after_it(rate, encode):
    voice = note(rate, 2, 100)
    since = np.clip(times(rate, 2 * rate) - 0.5, 0, 0.05)
    heard = play(encode(pcm(voice + 15000 * np.sin(2 * np.pi * 20 * since)), rate, 32), rate)
    assert snr(voice[rate:], heard[rate:]) > 15


def test_a_muted_microphone_is_silent_at_once(rate, encode):
    samples = pcm(np.append(wind(rate, rate, -15), np.zeros(rate // 5)))
    assert not play(encode(samples, rate, 12), rate)[rate:].any()

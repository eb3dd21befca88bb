"""Discontinuous transmission."""

import numpy as np
import pytest
import soundfile
import soxr
from speech import (
    RATES,
    both_encoders,
    file_packets,
    frame_levels,
    frames_of,
    kbps_of,
    level,
    live_packets,
    noise,
    note,
    pcm,
    play,
    speech,
)

from ringlet.format.band import load_band
from ringlet.format.frame import parse
from ringlet.format.header import has_atoms
from ringlet.format.redundancy import split_packet

pytestmark = pytest.mark.parametrize("rate", RATES)


def sent_whole(packets, rate):
    return np.array([has_atoms(parse(load_band(rate), split_packet(packet)[0]).header) for packet in packets])


def conversation(rate):
    """Speech, 4 s of nothing, and speech again; and the frames of that pause, but for its first half second."""
    start = len(speech(rate)) * 50 // rate
    return np.concatenate([speech(rate), np.zeros(4 * rate), speech(rate)]), slice(start + 25, start + 200)


@both_encoders
@pytest.mark.parametrize(("dbfs", "pole"), [(-60, 0), (-45, 0), (-50, 0.9), (-50, 0.99)])
def test_a_pause_costs_little_and_keeps_the_level_of_its_noise(rate, encode, dbfs, pole):
    voice, pause = conversation(rate)
    samples = pcm(voice + noise(rate, len(voice) / rate, dbfs, pole))
    packets = encode(samples, rate, 16, dtx=True)
    assert kbps_of(packets[pause]) < 0.5
    # Differences, because the codec does not carry the deepest rumble.
    heard, given = (np.diff(each.reshape(len(packets), -1)[pause]) for each in (play(packets, rate), samples))
    assert level(heard) == pytest.approx(level(given), abs=3)
    assert sent_whole(packets, rate)[frame_levels(voice, rate) > 90.3 + dbfs + 6].all()


@pytest.mark.parametrize("options", [{"constant": True}, {"redundancy": 5}, {"constant": True, "redundancy": 5}])
def test_other_settings_neither_fill_a_pause_nor_leave_holes_in_its_noise(rate, options):
    voice, pause = conversation(rate)
    packets = file_packets(pcm(voice + noise(rate, len(voice) / rate, -50)), rate, 16, dtx=True, **options)
    assert kbps_of(packets[pause]) < 0.5
    assert frame_levels(play(packets, rate, wait=True), rate)[pause.start :].min() > 90.3 - 50 - 10


def test_a_pause_in_recorded_room_noise_costs_little(rate, corpus):
    rates = []
    for path in sorted((corpus / "train").glob("*.flac"))[3::25]:
        samples, source_rate = soundfile.read(path)
        samples = pcm(32768 * soxr.resample(samples, source_rate, rate))
        frames = frames_of(samples[: min(len(samples) // rate, 5) * rate], rate)
        stretches = np.lib.stride_tricks.sliding_window_view(level(np.diff(frames), axis=1), 15)
        quietest = stretches.max(axis=1).argmin()
        room = frames[quietest : quietest + 15].ravel()
        if np.ptp(stretches[quietest]) < 12 and level(room) < level(frames) - 20:  # neither breath nor speech
            pause = np.tile(np.append(room, room[::-1]), 10)
            rates.append(kbps_of(file_packets(np.append(frames, pause), rate, 12, dtx=True, effort=1)[-100:]))
    assert len(rates) >= 4
    assert max(rates) < 0.5


@both_encoders
def test_digital_silence_is_silent_and_what_follows_it_is_not_clipped(rate, encode):
    hiss, silence = noise(rate, 1, -40), np.zeros(rate)
    packets = encode(pcm(np.concatenate([silence, hiss, silence, hiss])), rate, 12, dtx=True)
    decoded = play(packets, rate).reshape(4, -1)
    assert not decoded[::2].any()
    assert kbps_of(packets[:50]) < 0.5
    assert sent_whole(packets[50:55] + packets[150:155], rate).all()


def test_a_faint_fricative_is_sent_from_its_first_frame(rate):
    samples = noise(rate, 3, -50, 0.95)
    samples[2 * rate :][: rate // 5] += noise(rate, 0.2, -52, -0.5)
    packets = live_packets(pcm(samples), rate, 12, dtx=True)
    assert kbps_of(packets[50:100]) < 0.5
    assert sent_whole(packets[100:110], rate).all()


@both_encoders
@pytest.mark.parametrize("name", ["speech-man", "speech"])
@pytest.mark.parametrize(("dbfs", "pole"), [(-26, 0), (-24, 0), (-26, 0.8)])
def test_speech_is_sent_through_noise_as_loud_as_itself(rate, encode, name, dbfs, pole):
    voice = np.concatenate([np.zeros(2 * rate), speech(rate, name), np.zeros(3 * rate)])
    packets = encode(pcm(voice + noise(rate, len(voice) / rate, dbfs, pole)), rate, 12, dtx=True)
    sent, levels = sent_whole(packets, rate), frame_levels(voice, rate) - 90.3
    assert sent[levels > -26].mean() > 0.98
    assert sent[levels > -36].mean() > 0.95
    assert kbps_of(packets[-100:]) < 1


@both_encoders
@pytest.mark.parametrize("pole", [0, 0.9, 0.95, 0.99])
def test_loud_noise_alone_is_a_pause(rate, encode, pole):
    assert kbps_of(encode(pcm(noise(rate, 10, -30, pole)), rate, 12, dtx=True, effort=1)[50:]) < 0.5


@pytest.mark.parametrize("dbfs", [-20, -40])
@pytest.mark.parametrize("hertz", [90, 220, 700])
def test_a_held_note_is_not_taken_for_noise(rate, hertz, dbfs):
    voice = np.append(speech(rate), note(rate, 5, hertz, dbfs))
    packets = file_packets(pcm(voice + noise(rate, len(voice) / rate, -65)), rate, 12, dtx=True)
    assert sent_whole(packets[-250:], rate).all()


def tones(rate, seconds, hertz, dbfs, overtones=1):
    """`hertz` has a pitch, or one for each sample, for each voice."""
    phases = [2 * np.pi * np.cumsum(np.broadcast_to(each, round(rate * seconds))) / rate for each in hertz]
    signal = sum(np.sin(number * phase) / number for phase in phases for number in range(1, overtones + 1))
    return signal * 32768 * 10 ** (dbfs / 20) / signal.std()


def wobble(rate, seconds, times_a_second):
    return np.sin(2 * np.pi * times_a_second * np.arange(round(rate * seconds)) / rate)


MUSIC = {
    "a test tone": lambda rate: ([1000], 1),
    "a high tone": lambda rate: ([3100], 1),
    "a dial tone": lambda rate: ([350, 440], 1),
    "ringing": lambda rate: ([440, 480], 1),
    "a key": lambda rate: ([770, 1336], 1),
    "a major chord": lambda rate: ([261.6, 329.6, 392.0], 1),
    "an organ's seventh": lambda rate: ([130.8, 164.8, 196.0, 233.1, 329.6], 8),
    "a bell": lambda rate: ([523, 1247, 1570, 2230, 3010], 1),
    "a siren": lambda rate: ([900 + 300 * wobble(rate, 6, 0.5)], 2),
    "a singer's vibrato": lambda rate: ([520 * (1 + 0.04 * wobble(rate, 6, 5.5))], 5),
}


@both_encoders
@pytest.mark.parametrize("dbfs", [-15, -42])
@pytest.mark.parametrize("music", MUSIC)
def test_tones_and_chords_are_never_a_pause(rate, encode, music, dbfs):
    hertz, overtones = MUSIC[music](rate)
    held = tones(rate, 6, hertz, dbfs, overtones)
    for before in (np.zeros(0), np.append(speech(rate), np.zeros(rate))):
        signal = np.append(before, held)
        packets = encode(pcm(signal + noise(rate, len(signal) / rate, -62)), rate, 12, dtx=True, effort=1)
        assert sent_whole(packets[-300:], rate).all()


@both_encoders
def test_a_faint_hum_is_part_of_the_room(rate, encode):
    voice, pause = conversation(rate)
    room = tones(rate, len(voice) / rate, [50], -58, overtones=5) + noise(rate, len(voice) / rate, -62)
    assert kbps_of(encode(pcm(voice + room), rate, 12, dtx=True)[pause][25:]) < 0.5


@both_encoders
@pytest.mark.parametrize("pole", [0, 0.9])
def test_no_single_loss_mutes_the_room_for_over_40_ms(rate, encode, pole):
    voice = np.concatenate([np.zeros(rate), speech(rate)[: 2 * rate], np.zeros(2 * rate)])
    packets = encode(pcm(voice + noise(rate, 5, -50, pole)), rate, 12, dtx=True)
    whole = frame_levels(play(packets, rate), rate)
    near_a_gap = [index for index, packet in enumerate(packets) if packet and b"" in packets[index + 1 : index + 4]]
    assert len(near_a_gap) > 8
    for lost in near_a_gap:
        heard = frame_levels(play([*packets[:lost], None, *packets[lost + 1 :]], rate), rate)
        assert np.sum(heard < whole - 10) <= 2


@both_encoders
@pytest.mark.parametrize(("before", "after"), [(-35, -64), (-45, -57), (-60, -48), (-64, -35), (-40, -200)])
@pytest.mark.parametrize("frames", [150, 157, 164])
def test_comfort_noise_follows_a_change_within_100_ms(rate, encode, before, after, frames):
    samples = pcm(np.append(noise(rate, frames / 50, before, 0.8), noise(rate, 3, after, 0.8)))
    packets = encode(samples, rate, 12, dtx=True)
    settled = slice(frames + 5, None)
    assert np.abs(frame_levels(play(packets, rate), rate)[settled] - level(samples[-rate:])).max() < 6
    assert kbps_of(packets[50:frames]) < 0.5
    assert kbps_of(packets[frames + 50 :]) < 0.5


@both_encoders
def test_comfort_noise_follows_a_change_of_colour(rate, encode):
    samples = pcm(np.append(noise(rate, 3.1, -45), noise(rate, 1, -45, 0.95)))
    heard = play(encode(samples, rate, 12, dtx=True), rate)
    hiss = [level(np.diff(each[round(3.2 * rate) : round(3.3 * rate)])) for each in (heard, samples)]
    assert hiss[0] == pytest.approx(hiss[1], abs=3)


@both_encoders
@pytest.mark.parametrize("pole", [0, 0.9, 0.99])
def test_a_pause_is_recognised_within_a_second_in_a_room_that_has_grown_louder(rate, encode, pole):
    room = np.append(noise(rate, 1, -70, pole), noise(rate, 4, -42, pole))
    packets = encode(pcm(np.append(speech(rate)[: 2 * rate], np.zeros(3 * rate)) + room), rate, 12, dtx=True)
    assert kbps_of(packets[150:]) < 0.5

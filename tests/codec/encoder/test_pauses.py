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


@pytest.mark.parametrize("dbfs", [-20, -40])
@pytest.mark.parametrize("hertz", [90, 220, 700])
def test_a_held_note_is_not_taken_for_noise(rate, hertz, dbfs):
    voice = np.append(speech(rate), note(rate, 5, hertz, dbfs))
    packets = file_packets(pcm(voice + noise(rate, len(voice) / rate, -65)), rate, 12, dtx=True)
    assert sent_whole(packets[-250:], rate).all()

import numpy as np
import pytest
from speech import RATES, file_packets, frame_levels, frames_of, note, pcm, play, snr, speech

pytestmark = pytest.mark.parametrize("rate", RATES)


def play_without(packets, rate, start, count=1):
    return play([*packets[:start], *[None] * count, *packets[start + count :]], rate)


def test_a_lost_frame_continues_a_note(rate):
    packets = file_packets(pcm(note(rate, 0.5)), rate, 16)
    assert snr(frames_of(play(packets, rate), rate)[10], frames_of(play_without(packets, rate, 10), rate)[10]) > 5


def test_a_long_gap_fades_to_silence(rate):
    decoded = play_without(file_packets(pcm(note(rate, 1)), rate, 16), rate, 10, 30)
    levels = frame_levels(decoded, rate)
    assert levels[10] > levels[9] - 6
    assert np.all(np.diff(levels[10:16]) < 0)
    assert not frames_of(decoded, rate)[25:40].any()
    assert levels[43] == pytest.approx(levels[9], abs=2)


@pytest.mark.parametrize("count", [1, 3, 20])
def test_neither_end_of_a_gap_clicks(rate, count):
    tone = pcm(8000 * np.sin(2 * np.pi * 210 * np.arange(rate) / rate))
    packets, steepest = file_packets(tone, rate, 24), np.abs(np.diff(tone)).max()
    for start in range(10, 15):
        assert np.abs(np.diff(play_without(packets, rate, start, count).astype(int))[rate // 10 :]).max() < 2 * steepest


def test_a_loss_costs_only_a_short_tail_and_makes_no_burst(rate):
    packets = file_packets(speech(rate), rate, 12)
    whole = play(packets, rate)
    levels = frame_levels(whole, rate)
    for start in range(10, 150, 7):
        decoded = play_without(packets, rate, start)
        errors = frame_levels(decoded - whole.astype(float), rate)
        assert np.array_equal(decoded[: start * rate // 50], whole[: start * rate // 50])
        assert errors[start + 5 :].max() < levels.max() - 30
        assert frame_levels(decoded, rate)[start : start + 3].max() < levels[start - 2 : start + 3].max() + 6


def test_a_loss_before_any_packet_is_silent(rate):
    assert not play([None] * 3, rate).any()

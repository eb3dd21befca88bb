"""Voices from 300 to 600 Hz, whose period the header may only send as a multiple."""

import numpy as np
import pytest
import soundfile
from scipy.signal import welch
from speech import both_bands, file_packets, note, pcm, play

from ringlet.encoder.config import load_config, make_config
from ringlet.encoder.config.effort import EFFORTS
from ringlet.encoder.config.tuning import TUNING
from ringlet.encoder.files import allocated_batches, encode_with, plan_for
from ringlet.format.band import load_band
from ringlet.settings import Settings


def sung(rate, hertz, seconds=1):
    return note(rate, seconds, hertz * (1 + 0.02 * np.sin(np.arange(seconds * rate) * 30 / rate)))


@both_bands
@pytest.mark.parametrize("hertz", [150, 300, 470, 600])
def test_the_true_pitch_is_found_beyond_the_period_table(rate, hertz):
    config = load_config(rate)
    (batch,) = allocated_batches(load_band(rate), config, plan_for(config, Settings()), [pcm(sung(rate, hertz))])
    periods = np.asarray(batch.analyses[2 : batch.count])["period_q3"] / 8
    assert np.mean(np.abs(periods * hertz / rate - 1) < 0.05) > 0.9


def valley_level(samples, rate, hertz):
    """Halfway between the first harmonics of a steady note."""
    frequencies, powers = welch(samples, rate, nperseg=rate // 25)
    return 10 * np.log10(powers[(np.abs(frequencies / hertz % 1 - 0.5) < 0.25) & (frequencies < 3000)].mean())


@both_bands
@pytest.mark.parametrize("hertz", [457, 590])
def test_a_high_voice_gets_less_noise_between_its_harmonics(rate, hertz):
    band, samples = load_band(rate), pcm(np.concatenate([note(rate, 1, 200), note(rate, 1, hertz)]))
    levels = []
    for changes in ({}, {"high_voice_span": 0}):
        config = make_config(band, TUNING[rate] | EFFORTS[2] | changes)
        decoded = play(list(encode_with(band, config, [samples], Settings(8))), rate)
        levels.append(valley_level(decoded[-rate * 9 // 10 :], rate, hertz))
    assert levels[0] < levels[1] - 1


def test_the_recorded_high_voices_come_near_opus(corpus):
    pesq = pytest.importorskip("pesq").pesq
    path = corpus.parent / "faults" / "high-voices.flac"
    if not path.exists():
        pytest.skip("needs faults/high-voices.flac beside the corpus")
    samples, rate = soundfile.read(path, dtype="int16")
    assert pesq(rate, samples, play(file_packets(samples, rate, 11.5), rate), "wb") > 3.52 - 0.15

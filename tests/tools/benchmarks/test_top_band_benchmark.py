import numpy as np
import pytest
import soundfile
from command_line import vowel, write_vowel

from ringlet.errors import InputError
from ringlet.tools.benchmarks.peers import Opus
from ringlet.tools.benchmarks.top_band import level_errors_db, top_band_table

HISS = np.random.default_rng(0).normal(0, 0.05, 48000)  # −26 dBFS


def test_a_gain_is_that_error_in_every_band():
    assert level_errors_db(HISS, 2 * HISS) == pytest.approx(6.02, abs=0.01)


def test_a_missing_band_counts_down_to_the_floor():
    spectrum = np.fft.rfft(HISS)
    spectrum[11500:] = 0
    low, _, high = np.median(level_errors_db(HISS, np.fft.irfft(spectrum)), axis=1)
    assert (low, high) == pytest.approx((0, 26 - 78), abs=0.5)


def test_a_pause_does_not_count():
    original, decoded = np.concatenate([HISS, HISS / 100]), np.concatenate([HISS, HISS / 10])
    errors = level_errors_db(original, decoded)
    assert errors.shape == (3, 201) and np.abs(errors).max() < 0.5


@pytest.mark.skipif(not Opus.is_installed(), reason="needs libopus")
def test_opus_sends_the_top_band_at_ringlets_rate(tmp_path):
    soundfile.write(tmp_path / "voice.wav", vowel(rate=48000), 48000)
    lines = top_band_table(tmp_path, 24).splitlines()[2:]
    rows = {name.strip(): cells for name, *cells in (line.split("|")[1:-1] for line in lines)}
    assert [float(cells[0]) for cells in rows.values()] == pytest.approx(4 * [float(rows["Ringlet"][0])], rel=0.03)
    assert float(rows["Opus, 60 ms"][1]) < 6 and float(rows["Ringlet"][1]) > 15


@pytest.mark.filterwarnings("ignore:.*fills only part")
def test_speech_without_a_top_band_is_refused(tmp_path):
    write_vowel(tmp_path / "wide.wav")
    with pytest.raises(InputError, match="no sound over 12 kHz"):
        top_band_table(tmp_path, 16)

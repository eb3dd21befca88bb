import numpy as np
import pytest
import soundfile
from command_line import names_in, run
from songs import band, singer, sung_pitch

from ringlet.models import separate
from ringlet.tools.benchmarks.separation import pitch_table, read_mixes, separation_table, si_sdr

RATE = 22050


@pytest.fixture
def song(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("song.wav", singer(2, RATE) + band(2, RATE), RATE)
    return soundfile.read("song.wav")[0]


@pytest.mark.parametrize("method", ["wiener", "casa"])
def test_the_files_hold_the_librarys_voice_and_sum_to_the_input(song, method):
    assert run("separate", "song.wav", "voice.wav", "rest.wav", "--method", method) == 0
    (voice, rate), (rest, _) = soundfile.read("voice.wav"), soundfile.read("rest.wav")
    assert rate == RATE
    np.testing.assert_allclose(voice, separate(song, RATE, method=method)[0], atol=1e-6)
    np.testing.assert_allclose(voice + rest, song, atol=1e-6)


@pytest.mark.parametrize("length", [0, 1, RATE])
def test_the_rest_is_optional_and_a_plot_is_drawn(song, tmp_path, length):
    pytest.importorskip("matplotlib")
    soundfile.write("song.wav", song[:length], RATE)
    assert run("separate", "song.wav", "voice.wav", "--plot", "parts.png") == 0
    assert names_in(tmp_path) == ["parts.png", "song.wav", "voice.wav"]
    assert (tmp_path / "parts.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["voice.wav", "--method", "best"], "choose from wiener, stft, casa"),
        (["voice.wav", "./voice.wav"], "same name"),
        (["voice.wav", "song.wav", "--force"], "also the input"),
        (["voice.wav", "rest.xyz"], "cannot write .xyz"),
        (["voice.wav", "--plot", "parts.txt"], ".png"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_no_file(song, tmp_path, capsys, arguments, message):
    assert run("separate", "song.wav", *arguments) != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert names_in(tmp_path) == ["song.wav"]


def test_si_sdr_ignores_scale():
    wanted, other = np.eye(2)
    assert si_sdr(3 * (wanted + other / 10), wanted) == pytest.approx(20)


def test_the_benchmark_scores_a_folder(tmp_path):
    soundfile.write(tmp_path / "voice_a.wav", singer(2), 16000)
    soundfile.write(tmp_path / "backing_a.wav", band(1.4) / 5, 16000)
    times = np.arange(0, 2, 0.007)
    np.savetxt(tmp_path / "voice_a.csv", np.column_stack([times, sung_pitch(times)]), delimiter=",")
    mixes, labelled = read_mixes(tmp_path)
    assert [si_sdr(mix.samples, mix.voice) for mix in mixes + labelled] == pytest.approx([0, 0], abs=0.5)
    default, pitch = (table(mixes, labelled).splitlines()[2].split("|") for table in (separation_table, pitch_table))
    assert min(map(float, default[2:6])) > 6
    assert float(pitch[2].strip(" %")) > 80

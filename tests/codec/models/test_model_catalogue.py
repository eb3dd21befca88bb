"""What every model promises, from Python and from `ringlet model`."""

import numpy as np
import pytest
import soundfile

from ringlet import RingletError, RingletWarning
from ringlet.models import MODELS, fit, resynthesize
from ringlet.models.catalogue import split_blocks
from ringlet.tools.cli.app import main
from ringlet.tools.plots.model_plot import ModelPlot

KINDS = ["bmp", "pwmp", "smpg", "damped", "interpolated", "partials"]


def voice(rate, seconds):
    times = np.arange(round(rate * seconds)) / rate
    phase = 2 * np.pi * 140 * times + 3 * np.sin(2 * np.pi * 2 * times)
    return sum(0.2 / number * np.cos(number * phase) for number in range(1, min(12, rate // 320)))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("in.wav", 1.6 * voice(8000, 0.5), 8000)
    return tmp_path


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("length", [0, 1, 7, 160, 161, 1024])
def test_short_input_and_silence_keep_their_length(model, length):
    short = resynthesize(voice(8000, 1)[:length], 8000, model=model)
    assert short.shape == (length,)
    assert np.abs(short).max(initial=0) < 2
    assert np.array_equal(resynthesize(np.zeros(length, np.int16), 8000, model=model), np.zeros(length))


@pytest.mark.parametrize("model", KINDS)
@pytest.mark.parametrize("rate", [1000, 11025, 96000])
def test_any_sample_rate_works(model, rate):
    samples = voice(rate, 0.3)
    assert (
        np.std(samples - resynthesize(samples, rate, model=model)) < (0.8 if model == "pwmp" else 0.4) * samples.std()
    )


@pytest.mark.parametrize("model", KINDS)
def test_harsh_signals_stay_bounded(model):
    n = np.arange(1600)
    noise = np.random.default_rng(0).uniform(-1, 1, 1600)
    samples = np.concatenate([n * 0 + 1, (-1) ** n, n % 700 == 0, np.sign(np.sin(n / 9)), 1e-160 * noise, noise])
    assert np.abs(resynthesize(samples, 16000, model=model)).max() < 10


@pytest.mark.parametrize("model", ["smpg", "damped", "interpolated"])
def test_atoms_limits_every_frame(model):
    assert max(len(frame.frequencies) for frame in fit(voice(8000, 0.3), 8000, model=model, atoms=3)) == 3
    assert fit([], 8000, model=model) == []


def test_partials_says_that_it_ignores_atoms():
    with pytest.warns(RingletWarning, match="keeps every track"):
        assert len(fit(voice(8000, 0.3), 8000, model="partials", atoms=3).times)


@pytest.mark.parametrize("function", [fit, resynthesize])
def test_bad_arguments_are_named(function):
    with pytest.raises(RingletError, match="choose from bmp, pwmp, smpg, damped"):
        function([], 8000, model="mp3")
    for atoms in (0, 2.5, "3", True, 10**9):
        with pytest.raises(RingletError, match="number of atoms"):
            function([0.0], 8000, atoms=atoms)
    with pytest.raises(RingletError, match="NaN"):
        function([np.nan], 8000)


@pytest.mark.parametrize("model", ["smpg", "damped", "interpolated"])
def test_a_stream_has_no_seams_and_does_not_depend_on_its_blocks(model):
    samples = voice(2000, 11)
    modelled = np.concatenate([piece for piece, _ in split_blocks(np.array_split(samples, 37), 2000, model, None)])
    assert modelled == pytest.approx(resynthesize(samples, 2000, model=model))
    errors = (samples - modelled).reshape(-1, 1000).std(axis=1)
    assert errors[19:21].max() < 1.5 * np.median(errors)


@pytest.mark.parametrize("model", ["bmp", "interpolated"])
def test_a_stream_is_read_only_as_its_model_is_taken(model):
    blocks = iter([voice(2000, 1)] * 1000)
    next(split_blocks(blocks, 2000, model, 2))
    assert len(list(blocks)) > 980


@pytest.mark.parametrize("model", KINDS)
def test_the_command_saves_parts_that_sum_to_the_input_and_a_picture(folder, model):
    pytest.importorskip("matplotlib")
    assert main(["model", "in.wav", "out.wav", "--model", model, "--residual", "rest.wav", "--plot", "p.png"]) == 0
    original, modelled, rest = (soundfile.read(name)[0] for name in ("in.wav", "out.wav", "rest.wav"))
    assert modelled == pytest.approx(resynthesize(original, 8000, model=model), abs=1e-6)
    assert modelled + rest == pytest.approx(original, abs=1e-6)
    assert (folder / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("at", "index"), [(None, 562), (8.5, 531)])
def test_the_picture_numbers_the_atoms_of_the_loudest_or_the_chosen_frame(at, index):
    pytest.importorskip("matplotlib")
    samples = 0.1 * voice(2000, 10)
    samples[562 * 32 : 563 * 32] *= 5
    picture = ModelPlot("smpg", 4, 2000, at)
    assert np.array_equal(np.concatenate(list(picture.watch([samples]))), samples)
    labels = picture.figure("name").axes[0].texts
    assert [label.get_text() for label in labels] == ["1", "2", "3", "4"]
    assert [label.xy[0] for label in labels] == list(fit(samples, 2000, atoms=4)[index].frequencies)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--model mp3", "unknown model"),
        ("--atoms 0", "number of atoms"),
        ("--residual ./out.wav", "same"),
        ("--residual in.wav -f", "also the input"),
        ("--plot p.doc", ".png"),
        ("--at 0.1", "add --plot"),
        ("--plot p.png --at nan", "0 seconds or later"),
        ("--plot p.png --at 3", "lasts 0.5 s"),
    ],
)
def test_the_command_refuses_in_one_line_and_leaves_nothing(folder, capsys, options, message):
    if "p.png" in options:
        pytest.importorskip("matplotlib")
    assert main(["model", "in.wav", "out.wav", *options.split()]) == 1
    assert message in capsys.readouterr().err.splitlines()[-1]
    assert [path.name for path in folder.iterdir()] == ["in.wav"]


def test_the_help_names_every_model(capsys):
    main(["model", "--help"])
    assert set(MODELS) <= set(capsys.readouterr().out.replace(",", " ").split())

import numpy as np
import pytest

from ringlet import RingletError
from ringlet.tools.plots.plotting import new_figure, save_figure, spectrogram

pytest.importorskip("matplotlib", reason="needs the plot extra")


def test_a_tone_is_drawn_at_its_frequency_and_level():
    _, [axes] = new_figure()
    top_db = spectrogram(axes, 0.1 * np.sin(2 * np.pi * 1000 * np.arange(8000) / 8000), 8000)
    [image] = axes.images
    levels = image.get_array()
    assert top_db == pytest.approx(-20, abs=0.1)
    assert list(image.get_extent()) == [0, 1, 0, 4000]
    assert levels.mean(axis=1).argmax() / (len(levels) - 1) == 1000 / 4000


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_any_title_over_no_samples_is_saved_once(tmp_path, name, start):
    figure, [axes] = new_figure(title="$\\nonsense{$ 语音 \x1b\udcff.wav")
    spectrogram(axes, np.zeros(0), 16000)
    save_figure(figure, tmp_path / name, force=False)
    assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(RingletError, match="exists"):
        save_figure(figure, tmp_path / name, force=False)

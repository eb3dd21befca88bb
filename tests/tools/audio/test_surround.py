"""The mix of ITU-R BS.775: M = 0.707 L + 0.707 R + C + 0.5 LS + 0.5 RS, scaled so that it cannot overload."""

import numpy as np
import pytest
from recordings import amplitude, muxed, tone, written

from ringlet.errors import RingletWarning

HERTZ = [300, 500, 700, 60, 900, 1100, 1300, 1500]
TONES = np.stack([tone(hertz, 1) for hertz in HERTZ], axis=1)
GAINS = {
    "5.1": [0.707, 0.707, 1, 0, 0.5, 0.5],
    "5.1(side)": [0.707, 0.707, 1, 0, 0.5, 0.5],
    "7.1": [0.707, 0.707, 1, 0, 0.25, 0.25, 0.25, 0.25],
    "quad": [0.707, 0.707, 0.5, 0.5],
    "2.1": [0.707, 0.707, 0],
    "FC+LFE": [1, 0],
}


def gains_heard(samples, channels):
    return [amplitude(samples, hertz) / 0.25 for hertz in HERTZ[:channels]]


@pytest.mark.parametrize(
    ("form", "codec", "layout"),
    [
        *(("wav", "pcm_s16le", layout) for layout in GAINS),
        ("flac", "flac", "5.1(side)"),
        ("flac", "flac", "7.1"),
        ("caf", "pcm_s16le", "5.1"),
        ("ipod", "aac", "5.1"),
        ("ogg", "libopus", "7.1"),  # Eight planar channels crash PyAV 18.0 and 18.1.0.
        ("ogg", "libopus", "5.1"),
    ],
)
def test_the_layout_decides_the_mix(read, form, codec, layout):
    gains = np.array(GAINS[layout])
    with pytest.warns(RingletWarning, match=f"mixing {len(gains)} channels down to mono"):
        samples = read(muxed(form, codec, TONES[:, : len(gains)], layout=layout))
    assert gains_heard(samples, len(gains)) == pytest.approx(gains / gains.sum(), rel=0.05, abs=0.001)


@pytest.mark.parametrize("form", ["WAV", "AIFF"])
def test_channels_with_no_layout_are_averaged(read, form):
    with pytest.warns(RingletWarning, match="6 channels"):
        assert gains_heard(read(written(TONES[:, :6], format=form)), 6) == pytest.approx([1 / 6] * 6, rel=0.01)


def test_channels_are_counted_in_the_order_of_the_file(read):
    vorbis = written(TONES[:, [0, 1, 2, 4, 5, 3]], format="OGG")
    for channel, hertz in enumerate([300, 500, 700, 900, 1100, 60], 1):
        assert amplitude(read(vorbis, channel=channel), hertz) == pytest.approx(0.25, rel=0.1)

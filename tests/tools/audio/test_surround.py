"""The mix of ITU-R BS.775: M = 0.707 L + 0.707 R + C + 0.5 LS + 0.5 RS, scaled so that it cannot overload."""

import numpy as np
import pytest
from recordings import amplitude, muxed, tone, written

from ringlet.errors import RingletWarning
from ringlet.tools.audio.reader import open_audio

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


def read_stereo(path):
    with open_audio(path) as audio:
        return np.concatenate(list(audio.stereo_blocks())).T


@pytest.mark.parametrize(
    ("layout", "left", "right"),
    [
        ("5.1", [1, 0, 0.707, 0, 0.707, 0], [0, 1, 0.707, 0, 0, 0.707]),
        ("4.0", [1, 0, 0.707, 0.354], [0, 1, 0.707, 0.354]),
        ("FL+FR+FLC+FRC", [1, 0, 1, 0], [0, 1, 0, 1]),
        ("FC+LFE", [1, 0], [1, 0]),
    ],
)
def test_the_mix_to_stereo_keeps_the_sides_and_drops_the_lfe(saved, layout, left, right):
    with pytest.warns(RingletWarning, match=f"mixing {len(left)} channels down to"):
        sides = read_stereo(saved(muxed("wav", "pcm_s16le", TONES[:, : len(left)], layout=layout)))
    for side, gains in zip(sides, (left, right), strict=True):
        assert gains_heard(side, len(gains)) == pytest.approx(np.array(gains) / sum(gains), rel=0.01, abs=0.001)


def test_channels_with_no_layout_have_no_sides_to_keep(saved):
    with pytest.warns(RingletWarning, match="3 channels down to mono$"):
        left, right = read_stereo(saved(written(TONES[:, :3], format="WAV")))
    assert np.array_equal(left, right)
    assert gains_heard(left, 3) == pytest.approx([1 / 3] * 3, rel=0.01)


def test_mono_that_is_joined_to_stereo_is_doubled_at_its_rate(saved):
    left, right = read_stereo(
        saved(written(TONES[:, :2], format="WAV") + written(tone(700, 1, 8000), 8000, format="WAV"))
    )
    assert [*gains_heard(left[:16000], 2), *gains_heard(right[:16000], 2)] == pytest.approx([1, 0, 0, 1], abs=0.01)
    assert np.array_equal(left[16000:], right[16000:])
    assert amplitude(left[16000:], 700) == pytest.approx(0.25, rel=0.01)


@pytest.mark.parametrize("form", ["WAV", "AIFF"])
def test_channels_with_no_layout_are_averaged(read, form):
    with pytest.warns(RingletWarning, match="6 channels"):
        assert gains_heard(read(written(TONES[:, :6], format=form)), 6) == pytest.approx([1 / 6] * 6, rel=0.01)


def test_channels_are_counted_in_the_order_of_the_file(read):
    vorbis = written(TONES[:, [0, 1, 2, 4, 5, 3]], format="OGG")
    for channel, hertz in enumerate([300, 500, 700, 900, 1100, 60], 1):
        assert amplitude(read(vorbis, channel=channel), hertz) == pytest.approx(0.25, rel=0.1)

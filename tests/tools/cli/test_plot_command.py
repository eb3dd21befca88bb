import io

import numpy as np
import pytest
from command_line import run
from speech import note, pcm, speech

import ringlet
from ringlet.bitstream.damage import ignore_damage
from ringlet.bitstream.header import Header
from ringlet.bitstream.reader import read_streams
from ringlet.bitstream.writer import write_stream
from ringlet.format.band import load_band
from ringlet.format.frame import parse
from ringlet.mode import Mode
from ringlet.tools.plots.stream_contents import read_packets, take_excerpt
from ringlet.tools.plots.stream_plot import stream_figure

pytest.importorskip("matplotlib")


def excerpt(data, start, seconds):
    return take_excerpt(read_streams(io.BytesIO(data), ignore_damage), start, seconds)


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "a $talk$.rlt"
    path.write_bytes(ringlet.encode(speech(8000), 8000, redundancy=3))
    return path


def test_the_picture_goes_beside_the_file_and_is_not_overwritten(source):
    assert run("plot", source) == 0
    assert source.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    assert run("plot", source) != 0


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--start", 9, "ends at 3."),
        ("--start", -1, "--start"),
        ("--seconds", 0, "above 0"),
        ("--seconds", "nan", "nan"),
    ],
)
def test_a_span_outside_the_stream_is_refused(source, capsys, option, value, cause):
    assert run("plot", source, option, value) != 0
    assert cause in capsys.readouterr().err
    assert not source.with_suffix(".png").exists()


def test_silence_can_be_drawn(source):
    source.write_bytes(ringlet.encode(np.zeros(8000), 8000, dtx=True))
    assert run("plot", source, "--start", 0.2, "--seconds", 0.02) == 0


def test_the_picture_shows_the_pitch_and_the_sizes_of_its_span():
    data = ringlet.encode(pcm(np.append(note(8000, 1, 120), note(8000, 1, 200))), 8000, 8, constant=True)
    _, atoms, pitch, sizes = stream_figure(excerpt(data, 1.2, 0.5), "notes").axes
    assert sizes.get_xlim() == (1.2, 1.7)
    assert np.nanmedian(pitch.lines[0].get_ydata()) == pytest.approx(200, rel=0.01)
    assert set(sizes.patches[-1].get_data().values) == {20}
    times = np.concatenate([line.get_xdata() for line in atoms.lines])
    assert len(times) == sum(parse(load_band(8000), packet).atoms.count for packet in ringlet.packets(data)[60:85])
    assert 1.2 <= times.min() < times.max() < 1.7


def test_stereo_shows_each_talker_and_whole_packets():
    notes = pcm(np.stack([note(16000, 1, 120), note(16000, 1, 200)], axis=1))
    data = ringlet.encode(notes, 16000, 32, channels=2, packet_ms=100, constant=True)
    left, right, _, first, _, second, sizes = stream_figure(excerpt(data, 0.34, 0.3), "notes").axes
    assert (left.get_ylabel(), right.get_ylabel()) == ("Left, Hz", "Right, Hz")
    pitches = sorted(np.nanmedian(axes.lines[0].get_ydata()) for axes in (first, second))
    assert pitches == pytest.approx([120, 200], rel=0.01)
    assert list(sizes.patches[-1].get_data().edges) == [0.3, 0.4, 0.5, 0.6, 0.7]
    assert list(sizes.patches[-1].get_data().values) == pytest.approx([400] * 4)


def test_the_top_band_and_the_redundancy_are_what_a_cut_can_drop():
    data = ringlet.encode(speech(16000), 16000, 32, band="full", packet_ms=40, redundancy=10, reach=0.2)
    bare, wide = ringlet.cut(data, redundancy=False), ringlet.cut(data, redundancy=False, top_band=False)
    sizes = np.array([[len(packet) for packet in ringlet.packets(each)[25:50]] for each in (data, bare, wide)])
    spendings = [reading.spending for reading in read_packets(excerpt(data, 1, 1))]
    assert [each.redundancy for each in spendings] == list(sizes[0] - sizes[1])
    assert [each.top_band + 1 for each in spendings] == list(sizes[1] - sizes[2])  # and the byte that marks it


def test_lost_packets_of_format_2_can_be_drawn(source):
    header = Header(Mode("full", 2, channels=2, frames=3), 48000)
    source.write_bytes(b"".join(write_stream(header, {}, [b"", bytes(range(100, 160)), b"\xff"], lambda: 8640)))
    assert run("plot", source) == 0


def test_an_excerpt_of_joined_files_comes_from_the_one_that_it_starts_in():
    narrow, wide = (ringlet.encode(speech(rate)[:rate], rate) for rate in (8000, 16000))
    assert excerpt(narrow + wide, 0.9, 5).packets == ringlet.packets(narrow)[45:]
    later = excerpt(narrow + wide, 1.2, 0.1)
    assert (later.mode.coded_rate, later.packets) == (16000, ringlet.packets(wide)[10:15])


def test_the_picture_starts_where_the_decoded_audio_does():
    notes = ringlet.encode(pcm(np.append(note(8000, 1, 120), note(8000, 1, 200))), 8000, version=2)
    header = Header(Mode("narrow", 2), 8000, skip=8840)
    data = b"".join(write_stream(header, {}, ringlet.packets(notes), lambda: 7160))
    _, _, pitch, sizes = stream_figure(excerpt(data, 0, 0.5), "notes").axes
    assert sizes.get_xlim() == (0, 0.495)
    assert np.nanmedian(pitch.lines[0].get_ydata()) == pytest.approx(200, rel=0.01)

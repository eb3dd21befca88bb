import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from checkout import DOCS
from scipy.signal import freqz, lfilter
from speech import noise, note, pcm, speech
from streams import DECODER_2_VECTORS, tagged_stream, vector

import ringlet
from ringlet.bitstream.header import Header
from ringlet.bitstream.writer import write_stream
from ringlet.decoder.core import CoreDecoder
from ringlet.format.band import load_band
from ringlet.inspection.packets import PacketReader
from ringlet.mode import Mode
from ringlet.tools.plain_decoder import container
from ringlet.tools.plain_decoder.__main__ import decode_stream
from ringlet.tools.plain_decoder.atoms import add_atom
from ringlet.tools.plain_decoder.synthesis import Synthesis, amplify

EXCITATION_STEP = 2**-23


def rms(signal):
    return np.sqrt(np.mean(np.square(signal)))


def documented_sum_of_atoms():
    (source,) = re.findall(r"```python\n(def sum_of_atoms.*?)```", (DOCS / "library.md").read_text("utf-8"), re.DOTALL)
    exec(source, names := {"np": np})
    return names["sum_of_atoms"]


@pytest.fixture
def excitations(monkeypatch):
    """The plain decoder adds to this list what its atoms give the excitation of each frame of speech."""
    made = []

    def keep_atoms(_, header, layers, refinement):
        coded = [0] * header.band.samples
        for atom in layers.atoms:
            add_atom(header, atom, coded)
        made.append(np.array([amplify(value, header.log_gain(t)) for t, value in enumerate(coded)]) * EXCITATION_STEP)
        return [0] * len(coded)

    monkeypatch.setattr(Synthesis, "speech_frame", keep_atoms)
    return made


def rewritten(data, packets, **changes):
    """A stream like `data`, with other packets or another header."""
    facts = ringlet.info(data)
    mode = Mode(facts["band"], facts["version"], facts["channels"], facts["packet_ms"] // 20)
    header = Header(mode, mode.coded_rate, **changes)
    return b"".join(write_stream(header, {}, packets, lambda: header.length_of(len(packets))))


@cache
def word(rate=16000, kbps=16, **options):
    return ringlet.encode(speech(rate)[rate // 2 : rate * 11 // 10], rate, kbps, **options)


@pytest.mark.parametrize(
    "make",
    [
        lambda: word(8000),
        lambda: word(16000),
        lambda: tagged_stream(ringlet.packets(vector("random-wide"))[:30]),
        lambda: DECODER_2_VECTORS.read("stereo-full.rlt"),
        lambda: DECODER_2_VECTORS.read("random-narrow.rlt"),
    ],
    ids=["narrow", "wide", "random", "stereo in the full band", "random in format 2"],
)
def test_the_public_fields_rebuild_the_atoms_part_of_the_excitation(make, excitations):
    data, sum_of_atoms = make(), documented_sum_of_atoms()
    decode_stream(*container.read_streams(data, pytest.fail))
    frames = [frame for frame in ringlet.frames(data) if frame.kind in ("voiced", "unvoiced")]
    for frame, excitation in zip(frames, excitations, strict=True):
        assert rms(sum_of_atoms(frame) - excitation) <= 0.005 * rms(excitation) + EXCITATION_STEP / 2
    assert {atom.form for frame in frames for atom in frame.atoms} == {"long", "struck", "train"}
    assert any(frame.ramp and frame.atoms for frame in frames)
    assert any(frame.glide and atom.form == "long" for frame in frames for atom in frame.atoms)


@pytest.mark.parametrize("rate", [8000, 16000])
def test_a_tone_is_an_atom_at_its_frequency(rate):
    tone = 0.2 * np.sin(2 * np.pi * 1012.5 * np.arange(rate // 2) / rate)
    atom = next(ringlet.frames(ringlet.encode(tone, rate), start=0.3)).atoms[0]
    assert (atom.form, atom.frequency, atom.damping, atom.onset) == ("long", 1012.5, 0, 0)


@pytest.mark.parametrize("options", [{}, {"band": "full", "packet_ms": 60}])
def test_a_click_has_its_onset_where_it_is_decoded(options):
    click = np.zeros(4800)
    click[2000:] = 0.5 * 0.95 ** np.arange(2800) * np.cos(2 * np.pi * 1875 / 16000 * np.arange(2800))
    frames = ringlet.frames(ringlet.encode(click, 16000, 24, **options))
    _, time = max((atom.amplitude, frame.time + atom.onset / 1000) for frame in frames for atom in frame.atoms)
    assert time == pytest.approx(0.125, abs=0.0011)


def test_pitch_and_glide_follow_a_rising_note():
    hertz = 120 * np.exp(3 * np.arange(4800) / 16000)  # by 6% in a frame
    frames = list(ringlet.frames(ringlet.encode(pcm(note(16000, 0.3, hertz)), 16000, 24), start=0.06))
    assert [frame.pitch for frame in frames] == pytest.approx(hertz[1120::320], rel=0.02)
    assert np.median([frame.glide for frame in frames]) == pytest.approx(0.06, abs=0.01)


@pytest.mark.parametrize(("rate", "emphasis", "dbfs"), [(8000, 0.6, -20), (16000, 0.67, -50)])
def test_white_noise_has_a_flat_envelope_and_the_level_of_the_decoders_excitation(rate, emphasis, dbfs):
    data = ringlet.encode(pcm(noise(rate, 1, dbfs)), rate, 32)
    frames, decoder, levels = list(ringlet.frames(data)), CoreDecoder(load_band(rate)), []
    for packet in ringlet.packets(data):
        decoder.decode(packet)
        levels.append(20 * np.log10(rms(decoder.state.residual[: rate // 50] * EXCITATION_STEP)))
    assert np.mean([frame.level for frame in frames]) == pytest.approx(np.mean(levels), abs=1)
    shapes = [abs(freqz(1, np.convolve(frame.lpc, [1, -emphasis]), 16)[1]) for frame in frames]
    assert 20 * np.log10(shapes).mean(axis=0) == pytest.approx(np.zeros(16), abs=1.5)


def test_the_envelope_peaks_at_a_resonance_and_its_two_forms_agree():
    resonant = lfilter([1], np.poly(0.98 * np.exp([2j * np.pi / 8, -2j * np.pi / 8])), noise(16000, 0.4, -50))
    frame = next(ringlet.frames(ringlet.encode(pcm(resonant), 16000, 24), start=0.3))
    hertz, response = freqz(1, frame.lpc, fs=frame.rate)
    assert hertz[np.argmax(abs(response))] == pytest.approx(2000, abs=100)
    a = np.append(frame.lpc, 0)
    angles = np.sort(np.angle([*np.roots(a + a[::-1]), *np.roots(a - a[::-1])]))
    lsfs = angles[(angles > 1e-3) & (angles < np.pi - 1e-3)] * frame.rate / (2 * np.pi)
    assert frame.envelope == pytest.approx(lsfs, abs=1)


def test_the_top_band_has_the_levels_of_the_decoded_sound():
    data = ringlet.encode(pcm(noise(48000, 0.5, -20, pole=0.8)), 48000, 48, band="full")
    grids = np.array([frame.top_band for frame in ringlet.frames(data, start=0.1, seconds=0.3)])
    assert grids.shape[1:] == (4, 16)
    spectrum = np.fft.rfft(ringlet.decode(data)[0][4800:19200] / 32768, norm="forward")
    hertz = np.fft.rfftfreq(14400, 1 / 48000)
    for band, low, high in (4, 9300, 9825), (14, 17250, 18600):
        power = 2 * np.sum(abs(spectrum[(low <= hertz) & (hertz < high)]) ** 2)
        assert np.mean(10 ** (grids[:, :, band] / 10)) == pytest.approx(power, rel=0.25)
    assert {frame.top_band for frame in ringlet.frames(ringlet.cut(data, top_band=False))} == {()}


def test_like_channels_lie_at_45_degrees_and_leave_the_second_silent():
    stereo = np.stack([pcm(note(16000, 0.25))] * 2, axis=1)
    frames = list(ringlet.frames(ringlet.encode(stereo, 16000, 24, channels=2, packet_ms=120)))
    # The last packet has five frames of padding.
    assert [(frame.time, frame.channel) for frame in frames] == [(k / 50, side) for k in range(13) for side in (0, 1)]
    assert [(frame.kind, frame.angle) for frame in frames[10:12]] == [("voiced", 45), ("silence", 45)]


@pytest.mark.parametrize("options", [{}, {"reach": 0.1}], ids=["format 1", "format 2"])
def test_lost_repaired_and_cut_frames(options):
    data = word(16000, 32, redundancy=12, **options)
    whole, packets = list(ringlet.frames(data)), ringlet.packets(data)
    packets[8], packets[16], packets[20], packets[-1] = b"", packets[16][:3], packets[20][:14], b""
    frames = list(ringlet.frames(rewritten(data, packets)))
    assert [number for number, frame in enumerate(frames) if frame.repaired] == [8]
    for number in 8, 20:
        assert replace(frames[number], atoms=(), repaired=False) == replace(whole[number], atoms=())
        assert frames[number].atoms == whole[number].atoms[: len(frames[number].atoms)]
    assert len(frames[20].atoms) < len(whole[20].atoms)
    for lost in frames[16], frames[-1]:
        assert (lost.kind, lost.level, lost.pitch, lost.envelope, lost.atoms) == ("lost", None, None, (), ())


def test_a_pause_is_comfort_noise_and_then_frames_that_were_not_sent():
    data = ringlet.encode(pcm(np.append(note(8000, 0.4), np.zeros(16000)) + noise(8000, 2.4, -60)), 8000, dtx=True)
    frames = list(ringlet.frames(data))
    assert [frame.kind == "lost" for frame in frames] == [not packet for packet in ringlet.packets(data)]
    pause = [frame for frame in frames[-40:] if frame.kind != "lost"]
    assert {(frame.kind, len(frame.envelope), frame.atoms) for frame in pause} == {("comfort_noise", 10, ())}
    assert pause[0].level == pytest.approx(-60, abs=4)


def test_times_follow_a_skip_and_go_on_through_joined_files():
    first, second = ringlet.encode(speech(8000)[:440], 8000), word(packet_ms=60)
    skipping = rewritten(second, ringlet.packets(second), skip=1440)  # 4.5 frames
    frames = list(ringlet.frames(first + skipping))
    assert [frame.time for frame in frames[:6]] == [0, 0.02, 0.04, 0.045, 0.065, 0.085]
    assert [frame.atoms for frame in frames[3:]] == [frame.atoms for frame in ringlet.frames(second, start=0.08)]
    for start, seconds, chosen in (0.05, 0.005, [2]), (0.055, 0.01, [3]), (0.04, 0.026, [2, 3, 4]), (0.13, 1e-9, [7]):
        assert list(ringlet.frames(first + skipping, start=start, seconds=seconds)) == [frames[k] for k in chosen]


def test_only_the_packets_that_are_asked_for_are_parsed(monkeypatch):
    packets, parsed, read = ringlet.packets(word()), [], PacketReader.read
    monkeypatch.setattr(PacketReader, "read", lambda reader, arrival: parsed.append(arrival) or read(reader, arrival))
    assert next(ringlet.frames(tagged_stream(packets * 1000), start=540.1)).time == 540.1
    assert [arrival.packet for arrival in parsed] == [packets[5]]


def test_mistakes_and_damage_are_reported_by_the_call_itself():
    for data, options, cause in (
        (b"RIFF", {}, "not a Ringlet stream"),
        (word(), {"start": 0.6}, "lasts only 0.6 s"),
        (word(), {"seconds": -1}, "more than 0"),
        (word()[:-50], {"strict": True}, "truncated"),
    ):
        with pytest.raises(ringlet.RingletError, match=cause):
            ringlet.frames(data, **options)
    with pytest.warns(ringlet.RingletWarning, match="truncated"):
        frames = ringlet.frames(word()[:-50])
    assert 0 < len(kept := list(frames)) < 30
    assert kept == list(ringlet.frames(word()))[: len(kept)]

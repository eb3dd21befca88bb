"""The whole-file functions and the block-wise ones under them, through the real frame codec."""

import re
from io import BytesIO
from itertools import islice, pairwise, repeat

import numpy as np
import pytest
from checkout import DOCS
from scipy.signal import correlate, lfilter

import ringlet
from ringlet.bitstream.header import Header
from ringlet.bitstream.summary import summarise
from ringlet.bitstream.writer import write_stream
from ringlet.files.cutting import cut_stream
from ringlet.files.decoding import decode_stream
from ringlet.files.encoding import encode_stream
from ringlet.files.packet_loss import Loss
from ringlet.mode import Mode
from ringlet.settings import Settings, band_name

TAGS = {"title": "Été", "comment": "[b]a=b[/b]\n"}


class Pipe(BytesIO):
    def seekable(self):
        return False


def vowel(rate, seconds):
    """A gliding pulse train through one resonance, over a little noise."""
    time = np.arange(round(rate * seconds)) / rate
    pulses = np.diff(np.floor(110 * time + 15 * time**2), prepend=0)
    excitation = pulses + np.random.default_rng(0).normal(0, 0.02, len(time))
    pole = np.exp((-300 + 2j * np.pi * 400) / rate)
    sound = lfilter([1], [1, -2 * pole.real, abs(pole) ** 2], excitation)
    return np.rint(10_000 * sound / np.abs(sound).max()).astype(np.int16)


def summary(data):
    (only,) = summarise(BytesIO(data), pytest.fail)
    return only


def audio(source, **options):
    return np.concatenate(list(decode_stream(source, **options).blocks))


@pytest.fixture(scope="module")
def data():
    return ringlet.encode(vowel(22050, 3.01), 22050, kbps=16, tags=TAGS)


@pytest.fixture(scope="module")
def damaged(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize("rate", [1001, 8000, 11025, 16000, 44100, 192_000])
def test_the_length_and_the_rate_come_back_exactly(rate):
    frame = rate // 50
    for length in 0, 1, frame - 1, frame, frame + 1, 7 * frame + 3:
        data = ringlet.encode(vowel(rate, 0.2)[:length], rate)
        samples, decoded_rate = ringlet.decode(data)
        assert (samples.shape, samples.dtype, decoded_rate) == ((length,), np.int16, rate)
        assert len(ringlet.packets(data)) == (length * 50 + rate - 1) // rate
        assert len(ringlet.decode(data, rate=12345)[0]) == (length * 12345 + rate - 1) // rate


@pytest.mark.parametrize("rate", [6000, 16000, 44100])
def test_the_sound_comes_back_without_a_shift(rate):
    source = vowel(rate, 0.5).astype(float)
    decoded = ringlet.decode(ringlet.encode(source / 32768, rate, kbps=24))[0].astype(float)
    shift = (correlate(decoded, source).argmax() - (len(source) - 1)) / rate
    assert abs(shift) < 0.5 / 16000  # half a coded sample
    assert np.corrcoef(decoded, source)[0, 1] > 0.9


def test_digital_silence_survives_resampling():
    assert not ringlet.decode(ringlet.encode(np.zeros(20_000), 44100))[0].any()


@pytest.mark.parametrize(
    ("rate", "band", "coded_rate"),
    [(6000, None, 8000), (8000, None, 8000), (8001, None, 16000), (48000, "narrow", 8000), (8000, "wide", 16000)],
)
def test_the_band_follows_the_rate_unless_it_is_given(rate, band, coded_rate):
    assert summary(ringlet.encode([0], rate, band=band)).header == Header(Mode(band_name(coded_rate)), rate)


def test_at_the_coded_rate_the_samples_are_the_frame_decoders(data):
    decoder = ringlet.Decoder(16000)
    frames = np.concatenate([decoder.decode(packet) for packet in ringlet.packets(data)])
    assert np.array_equal(ringlet.decode(data, rate=16000)[0], frames[:48160])


@pytest.mark.parametrize("rate", [8000, 16000])
def test_the_coded_rates_need_no_resampler(rate, monkeypatch):
    monkeypatch.delattr("soxr.ResampleStream")
    assert ringlet.decode(ringlet.encode(vowel(rate, 0.1) / 32768, rate))[0].any()


def test_every_form_of_the_samples_gives_the_same_packets():
    pcm = vowel(16000, 0.2)
    expected = ringlet.encode(pcm, 16000)
    for form in pcm.tolist(), pcm / 32768, pcm.astype(">i2"), np.repeat(pcm, 2)[::2], pcm.astype(np.int32) << 16:
        assert ringlet.encode(form, 16000) == expected
    with pytest.warns(ringlet.RingletWarning, match="mixing"):
        stereo = ringlet.encode(np.column_stack([pcm, -pcm]), 16000)
    assert ringlet.packets(stereo) == ringlet.packets(expected)
    assert summary(stereo).header.source_channels == 2


def test_floats_beyond_full_scale_are_clipped_with_a_warning():
    loud = vowel(16000, 0.2) / 4000
    with pytest.warns(ringlet.RingletWarning, match="clipped"):
        assert ringlet.encode(loud, 16000) == ringlet.encode(np.clip(loud, -1, 1), 16000)


def test_where_blocks_fall_changes_no_byte(data):
    source = vowel(22050, 3.01) / 32768
    blocks = [source[start:stop] for start, stop in pairwise([0, 0, 1, 440, 441, 30_000, len(source)])]
    assert b"".join(encode_stream(blocks, 22050, Settings(kbps=16), tags=TAGS)) == data


def test_nan_in_a_later_block_is_refused_with_its_position():
    with pytest.raises(ringlet.RingletError, match="sample 1001 is NaN"):
        b"".join(encode_stream([np.zeros(1000), np.array([0, np.nan])], 8000, Settings()))


def test_output_flows_while_input_arrives():
    seconds = repeat(np.zeros(11025), 600)
    assert len(list(islice(encode_stream(seconds, 11025, Settings()), 4))) == 4
    assert next(seconds, None) is not None

    long = b"".join(write_stream(Header(Mode("narrow"), 11025), {}, repeat(b"", 30_000), lambda: 600 * 11025))
    decoded, cut = Pipe(long), Pipe(long)
    assert next(filter(len, decode_stream(decoded).blocks)) is not None
    assert len(list(islice(cut_stream(cut, 6), 4))) == 4
    assert max(decoded.tell(), cut.tell()) < len(long) / 10


def test_a_file_tells_its_length_beforehand_and_a_pipe_gives_the_same_audio(data):
    decoding = decode_stream(BytesIO(data), rate=8000)
    assert (decoding.length, decoding.tags) == (24080, TAGS)
    assert decode_stream(Pipe(data)).length is None
    assert np.array_equal(audio(Pipe(data), rate=8000), np.concatenate(list(decoding.blocks)))


def test_joined_files_decode_one_after_the_other_at_the_first_ones_rate(data):
    narrow = ringlet.encode(vowel(8000, 0.31), 8000)
    samples, rate = ringlet.decode(data + narrow + data)
    assert rate == 22050
    assert np.array_equal(samples, np.concatenate([ringlet.decode(x, rate=22050)[0] for x in (data, narrow, data)]))
    assert ringlet.cut(data + narrow, 8) == ringlet.cut(data, 8) + ringlet.cut(narrow, 8)


def test_damage_is_concealed_with_one_warning_and_the_timing_kept(data, damaged):
    intact, _ = ringlet.decode(data)
    with pytest.warns(ringlet.RingletWarning, match=r"1\.00 s to 2\.00 s") as caught:
        samples, _ = ringlet.decode(damaged)
    assert len(caught) == 1
    assert len(samples) == len(intact)
    assert np.array_equal(samples[:21_000], intact[:21_000])
    assert np.corrcoef(samples[-11_000:], intact[-11_000:])[0, 1] > 0.95


def test_a_truncated_file_gives_what_it_holds(data):
    with pytest.warns(ringlet.RingletWarning, match="truncated"):
        samples, _ = ringlet.decode(data[: len(data) // 2], rate=16000)
    assert len(samples) > 1.2 * 16000
    assert np.array_equal(samples, ringlet.decode(data, rate=16000)[0][: len(samples)])


@pytest.mark.parametrize("source", [BytesIO, Pipe])
def test_strict_reading_refuses_damage(source, data, damaged):
    for bad in damaged, data[:-1], data + b"?":
        with pytest.raises(ringlet.RingletError):
            audio(source(bad), strict=True)
        with pytest.raises(ringlet.RingletError):
            list(cut_stream(source(bad), 8, strict=True))


def test_cutting_keeps_prefixes_tags_and_length(data):
    smaller = ringlet.cut(data, 8)
    before, after = summary(data), summary(smaller)
    assert (after.header, after.tags, after.length) == (before.header, TAGS, before.length)
    assert after.kbps == pytest.approx(8, rel=0.02)
    assert all(old.startswith(new) for old, new in zip(ringlet.packets(data), ringlet.packets(smaller), strict=True))
    assert b"".join(cut_stream(Pipe(data), 8)) == smaller
    assert np.array_equal(ringlet.decode(data, kbps=8)[0], ringlet.decode(smaller)[0])


def test_a_rate_above_the_streams_own_leaves_it_as_it_is(data):
    for kbps in summary(data).kbps, 17, 48, 1000:
        assert ringlet.cut(data, kbps) == data
    for kbps in 24, 1000:
        assert b"".join(cut_stream(Pipe(data), kbps)) == data


def test_cutting_a_damaged_file_gives_a_sound_one_of_the_same_length(data, damaged):
    with pytest.warns(ringlet.RingletWarning, match="lost"):
        smaller = ringlet.cut(damaged, 6)
    assert summary(smaller).length == summary(data).length
    assert ringlet.packets(smaller)[50:100] == [b""] * 50


def test_simulated_loss_is_the_decoder_missing_those_packets(data):
    loss, decoder = Loss(20, burst=2, seed=3), ringlet.Decoder(16000)
    received = [None if lost else packet for packet, lost in zip(ringlet.packets(data), loss.pattern(), strict=False)]
    assert None in received
    expected = np.concatenate([decoder.decode(packet) for packet in received])
    assert np.array_equal(audio(BytesIO(data), rate=16000, loss=loss), expected[:48160])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"kbps": 5}, "6 to 48"),
        ({"kbps": 33, "band": "narrow"}, "4 to 32"),
        ({"band": "super"}, "narrow, wide or full"),
        ({"threads": 0}, "threads"),
        ({"effort": 9}, "effort"),
        ({"pitch": "guess"}, "guess"),
        ({"tags": {"album": 1}}, "album"),
    ],
)
def test_unusable_settings_are_refused(options, cause):
    with pytest.raises(ringlet.RingletError, match=cause):
        ringlet.encode([], 16000, **options)


@pytest.mark.parametrize("kbps", [5, 0, -1, float("nan"), "8", None])
def test_unusable_rates_to_cut_to_are_refused(data, kbps):
    with pytest.raises(ringlet.RingletError, match="bit rate"):
        ringlet.cut(data, kbps)


def test_a_stream_is_any_bytes_like_object_and_nothing_else(data):
    assert ringlet.packets(bytearray(data)) == ringlet.packets(memoryview(data)) == ringlet.packets(data)
    for wrong in "talk.rlt", None, 5:
        with pytest.raises(ringlet.RingletError, match="bytes of a"):
            ringlet.decode(wrong)


@pytest.mark.parametrize("page", ["library.md", "calls.md"])
def test_the_manuals_examples_run(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert examples
    exec("\n".join(examples), {})

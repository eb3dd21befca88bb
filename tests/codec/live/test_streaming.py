"""The frame-by-frame encoder and decoder, and what must not change a byte."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from speech import both_bands, both_encoders, file_packets, frames_of, live_packets, note, pcm, play, snr, speech, talk

import ringlet
from ringlet.encoder.files import encode_packets
from ringlet.format.band import load_band
from ringlet.format.frame import parse
from ringlet.format.header import period_q3
from ringlet.settings import Settings


@both_bands
def test_each_frame_comes_back_at_once_with_no_delay(rate):
    encoder, decoder, samples = ringlet.Encoder(rate, 24), ringlet.Decoder(rate), speech(rate)
    decoded = np.concatenate([decoder.decode(encoder.encode(frame)) for frame in frames_of(samples, rate)])
    # Differences, because the filter that takes out an offset turns the phase of the bass.
    scores = [snr(np.diff(samples), np.roll(np.diff(decoded), shift)) for shift in range(-3, 4)]
    assert np.argmax(scores) == 3
    assert snr(frames_of(samples, rate)[:, -8:], frames_of(decoded, rate)[:, -8:]) > 8


@both_bands
def test_at_a_constant_rate_a_file_is_the_live_stream_so_no_frame_sees_a_later_one(rate):
    assert file_packets(speech(rate), rate, 12, constant=True) == live_packets(speech(rate), rate, 12, constant=True)


@both_bands
@both_encoders
def test_digital_silence_takes_a_byte_and_comes_back_as_silence(rate, encode):
    loud = speech(rate)[rate // 2 : rate]
    packets = encode(np.concatenate([0 * loud, loud, 0 * loud]), rate, 12)
    assert set(map(len, packets[:25] + packets[50:])) == {1}
    assert not play(packets, rate).reshape(3, -1)[::2].any()


@both_bands
@pytest.mark.parametrize("options", [{}, {"dtx": True, "redundancy": 4}])
def test_the_decoder_gives_the_samples_of_decode(rate, options):
    data = ringlet.encode(np.append(speech(rate), np.ones(rate, np.int16)), rate, **options)
    assert np.array_equal(play(ringlet.packets(data), rate), ringlet.decode(data)[0])


@both_bands
@pytest.mark.parametrize("options", [{}, {"constant": True}, {"dtx": True, "redundancy": 4}])
def test_threads_and_blocks_change_no_byte(rate, options):
    samples, settings = talk(rate), Settings(**options)
    blocks = np.split(samples, [0, 1, 159, 160, 5000, 5001, 70001])
    assert list(encode_packets(blocks, rate, settings, 3)) == list(encode_packets([samples], rate, settings))


def test_separate_objects_run_in_separate_threads():
    def call(rate):
        return play(live_packets(speech(rate), rate, 12), rate).tobytes()

    rates = [8000, 16000] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(call, rates)) == list(map(call, rates))


def test_a_caller_may_reuse_its_buffer_and_give_floats():
    encoder, buffer, packets = ringlet.Encoder(8000, 12), np.zeros(160, np.float32), []
    for frame in frames_of(speech(8000), 8000):
        buffer[:] = frame / 32768
        packets.append(encoder.encode(buffer))
    assert packets == live_packets(speech(8000), 8000, 12)


@both_bands
@pytest.mark.parametrize("effort", [1, 3, 4])
def test_other_efforts_write_other_packets_of_like_quality(rate, effort):
    samples = speech(rate)[: 2 * rate]
    usual, other = file_packets(samples, rate, 12), file_packets(samples, rate, 12, effort=effort)
    assert other != usual
    assert snr(samples, play(other, rate)) > snr(samples, play(usual, rate)) - 3


@pytest.mark.parametrize("heard", [200, 0])
def test_another_pitch_estimator_has_its_say(heard, monkeypatch):
    monkeypatch.setattr("ringlet.pitch.causal.latest_f0", lambda past, rate, method: heard)
    band, packets = load_band(8000), live_packets(pcm(note(8000, 0.2, 400)), 8000, 12, pitch="yin")
    assert period_q3(band, parse(band, packets[-1]).header) / 8 == pytest.approx(40 if heard else 0, abs=0.5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "frame", [np.zeros(159), np.zeros(320), np.zeros((160, 2)), [], bytes(320), "frame", None, np.full(160, np.nan)]
)
def test_a_wrong_frame_is_refused_and_leaves_the_encoder_as_it_was(frame):
    encoder, good = ringlet.Encoder(8000), frames_of(speech(8000), 8000)[40]
    with pytest.raises(ringlet.RingletError):
        encoder.encode(frame)
    assert encoder.encode(good) == ringlet.Encoder(8000).encode(good)


@pytest.mark.parametrize("packet", ["text", 5, [1, 2], np.zeros(160)])
def test_a_packet_that_is_not_bytes_is_refused(packet):
    with pytest.raises(ringlet.RingletError, match="a packet is bytes"):
        ringlet.Decoder(8000).decode(packet)

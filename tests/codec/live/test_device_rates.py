"""Calls at the rates of sound cards."""

import warnings

import numpy as np
import pytest
import soxr
from speech import frames_of, level, live_packets, pcm, play, snr, speech

import ringlet

DEVICE_RATES = pytest.mark.parametrize("rate", [24000, 32000, 44100, 48000])


def speech_at(rate):
    """The sample's band up to 6 kHz, which no resampler touches."""
    samples = soxr.resample(soxr.resample(speech(16000).astype(float), 16000, 12000), 12000, rate)
    return pcm(samples[: 3 * rate])


def tone(rate, hertz):
    return pcm(8000 * np.sin(2 * np.pi * hertz * np.arange(rate) / rate))


@DEVICE_RATES
@pytest.mark.parametrize("enhance", [False, True])
def test_a_call_is_late_by_exactly_the_two_delays(rate, enhance):
    encoder, decoder, samples = ringlet.Encoder(rate, 32), ringlet.Decoder(rate, enhance=enhance), speech_at(rate)
    heard = np.concatenate([decoder.decode(encoder.encode(frame)) for frame in frames_of(samples, rate)])
    assert (heard.dtype, len(heard)) == (np.int16, len(samples))
    assert 0 < encoder.delay <= 0.002 * rate
    assert 0 < decoder.delay <= (0.007 if enhance else 0.002) * rate
    scores = [
        snr(np.diff(samples), np.roll(np.diff(heard), step - encoder.delay - decoder.delay)) for step in range(-3, 4)
    ]
    assert np.argmax(scores) == 3


@DEVICE_RATES
def test_the_decoder_gives_the_wide_decoders_sound(rate):
    packets, delay = live_packets(speech_at(16000), 16000, 48), ringlet.Decoder(rate).delay
    expected = soxr.resample(play(packets, 16000).astype(float), 16000, rate)
    assert snr(expected[:-delay], play(packets, rate)[delay:]) > 40


@DEVICE_RATES
def test_what_lies_over_the_band_is_not_folded_into_it(rate):
    inside, outside = (play(live_packets(tone(rate, hertz), rate, 24), 16000)[800:] for hertz in (7000, 9000))
    assert level(inside) == pytest.approx(level(tone(rate, 7000)), abs=1)
    assert level(outside) < level(inside) - 60


@pytest.mark.parametrize(
    ("rate", "band", "coded"), [(48000, "narrow", 8000), (16000, "narrow", 8000), (8000, "wide", 16000)]
)
def test_the_band_may_be_chosen(rate, band, coded):
    packets, decoder = live_packets(tone(rate, 1000), rate, 24, band=band), ringlet.Decoder(rate, band=band)
    for heard, heard_rate in (
        (play(packets, coded), coded),
        (np.concatenate(list(map(decoder.decode, packets))), rate),
    ):
        assert np.abs(np.fft.rfft(heard)).argmax() == 1000
        assert len(heard) == heard_rate


@pytest.mark.parametrize("rate", [8000, 16000])
def test_the_coded_rates_have_no_delay(rate):
    assert ringlet.Encoder(rate).delay == ringlet.Decoder(rate).delay == 0


@pytest.mark.parametrize("kind", [ringlet.Encoder, ringlet.Decoder])
@pytest.mark.parametrize(
    ("rate", "band", "cause"),
    [(22050, None, "44100 or 48000 Hz"), (48000.0, None, "48000.0"), (48000, "super", "wide or full")],
)
def test_other_rates_and_bands_are_refused(kind, rate, band, cause):
    with pytest.raises(ringlet.RingletError, match=cause):
        kind(rate, band=band)


def test_a_frame_of_the_coded_rates_length_is_refused_at_another_rate():
    with pytest.raises(ringlet.RingletError, match="48000 Hz is 960 mono samples"):
        ringlet.Encoder(48000).encode(np.zeros(320, np.int16))


@pytest.mark.parametrize("rate", [16000, 48000])
def test_clipping_is_warned_of_once(rate):
    encoder = ringlet.Encoder(rate)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        encoder.encode(np.full(rate // 50, -1.0))
        assert not caught
        for _ in range(3):
            encoder.encode(np.full(rate // 50, 1.5))
    assert [(each.category, "clipped" in str(each.message)) for each in caught] == [(ringlet.RingletWarning, True)]

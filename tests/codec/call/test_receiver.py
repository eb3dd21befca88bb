"""The jitter buffer, on simulated networks."""

import pickle

import numpy as np
import pytest
from calls import RATE, SIZE, TICK, arrivals, hear, in_bursts, match, phrases, renumbered, send, sent
from speech import frames_of, level, note, pcm

import ringlet
from ringlet.call import Receiver, Sender


def plain(**options):
    return Receiver(RATE, enhance=False, **options)


def decoded(datagrams, **options):
    decoder = ringlet.Decoder(RATE, version=2, **options)
    return np.concatenate([decoder.decode(each and each[12:]) for each in datagrams])


def delays(reports):
    return np.array([report.delay for report in reports])


@pytest.mark.parametrize("options", [{}, {"dtx": True}])
def test_a_perfect_network_gives_the_enhanced_decoders_samples_at_once(options):
    datagrams = sent(6, **options)
    heard, reports = hear(Receiver(RATE), arrivals(datagrams), 6)
    assert np.array_equal(heard, decoded(datagrams, enhance=True))
    assert (reports[-1].loss, reports[-1].repairs) == (0, 0)
    assert reports[-1].delay == pytest.approx(0, abs=1e-6)


def test_a_fixed_delay_hides_reordering_duplicates_and_numbers_that_wrap():
    datagrams = renumbered(sent(4), sequence=2**16 - 50, timestamp=2**32 - 70 * 960)
    transit = np.random.default_rng(1).choice([0, 0, 0.03, 0.09], len(datagrams)) * (np.arange(len(datagrams)) > 3)
    heard, reports = hear(plain(delay=0.1), arrivals(datagrams, transit) + arrivals(datagrams, 0.095), 4.1)
    assert np.array_equal(heard, np.pad(decoded(datagrams), (5 * SIZE, 0)))
    assert (reports[-1].loss, reports[-1].delay) == (0, pytest.approx(0.1))


@pytest.mark.parametrize(("rate", "channels"), [(8000, 1), (44100, 2), (48000, 1)])
def test_a_pull_is_always_20_ms_at_the_listeners_rate(rate, channels):
    receiver, shape = Receiver(rate, channels=channels), (rate // 50, channels)[:channels]
    first = receiver.pull(-1.0)
    assert (first.shape, first.dtype, first.any()) == (shape, np.int16, False)
    datagrams = sent(2, packet_ms=60)
    heard, _ = hear(receiver, arrivals(datagrams, np.random.default_rng(2).exponential(0.03, 100)), 2.5)
    assert heard.shape == (125 * shape[0], *shape[1:])
    assert level(heard) == pytest.approx(level(phrases(2)), abs=2.5)


def test_full_band_stereo_keeps_its_sides():
    sender, left = Sender(48000, 40, band="full", channels=2), pcm(note(48000, 2))
    datagrams = [sender.send(np.column_stack((frame, 0 * frame))) for frame in frames_of(left, 48000)]
    transit = np.random.default_rng(3).exponential(0.02, 100)
    heard, _ = hear(Receiver(48000, channels=2), arrivals(datagrams, transit), 2)
    assert level(heard[:, 0]) - level(heard[:, 1]) > 30


def test_the_delay_rises_with_jitter_and_comes_back_down():
    times = np.arange(1200) * TICK
    transit = np.random.default_rng(4).uniform(0, 0.12, 1200) * ((times > 3) & (times < 10))
    heard, reports = hear(plain(), arrivals(sent(24), transit), 24)
    assert delays(reports)[:5].max() < 0.001
    assert 0.1 < delays(reports)[12:19].min() <= delays(reports).max() < 0.26
    assert delays(reports)[-1] < 0.021
    assert reports[17].jitter == pytest.approx(0.04, rel=0.4)  # the mean distance between two uniform draws
    assert reports[17].loss == 0
    assert match(phrases(24), heard, 7)[1] > 0.9


def test_a_stall_loses_no_speech_and_the_next_is_not_heard():
    transit = np.maximum(0.16 - (np.arange(500) * TICK + 3.5) % 4, 0)  # at 0.5, 4.5 and 8.5 s
    heard, _ = hear(plain(), arrivals(sent(10), transit), 10)
    assert match(phrases(10), heard, 0.51, 0.2)[1] > 0.9
    lag, likeness = match(phrases(10), heard, 4.2)
    assert likeness > 0.9
    assert 0.13 < lag < 0.19


def test_one_long_outage_leaves_no_lasting_delay():
    times = np.arange(600) * TICK
    _, reports = hear(plain(), arrivals(sent(12), np.where((times > 1) & (times < 3), 3 - times, 0)), 12)
    assert delays(reports).max() < 1.03
    assert delays(reports)[-1] < 0.04


@pytest.mark.parametrize("delay", [None, 0.1])
@pytest.mark.parametrize("drift", [-0.004, 0.004])
def test_a_clock_that_drifts_is_followed(drift, delay):
    heard, reports = hear(plain(delay=delay), arrivals(sent(24), 0.03, period=TICK * (1 + drift)), 24)
    assert np.abs(delays(reports)[2:] - (delay or 0)).max() < 0.06  # where the drift comes to 0.1
    assert match(decoded(sent(24)), heard, 20.5, 0.5)[1] > 0.99


def test_pulls_that_come_in_pairs_are_waited_for():
    times = np.arange(400) // 2 * 2 * TICK
    heard, _ = hear(plain(), arrivals(sent(8), 0.001), 8, times)
    lag, _ = match(phrases(8), heard, 6)
    assert np.array_equal(heard[round((5 + lag) * RATE) :][: 2 * RATE], decoded(sent(8))[5 * RATE : 7 * RATE])


def test_a_listener_that_stops_pulling_catches_up():
    times = np.concatenate((np.arange(50), np.arange(200, 300))) * TICK
    _, reports = hear(plain(), arrivals(sent(6)), 6, times)
    assert delays(reports)[-1] < 0.04


@pytest.mark.parametrize("hertz", [83.0, 150.0, 310.0])
@pytest.mark.parametrize("step", [-0.3, 0.2])
def test_a_held_note_is_stretched_by_whole_periods_with_no_click(step, hertz):
    tone = pcm(8000 * np.sin(2 * np.pi * hertz * np.arange(8 * RATE) / RATE))
    datagrams = send(tone, 32)
    heard, reports = hear(plain(delay=0.25), arrivals(datagrams, 0.3 + step * (np.arange(400) > 30)), 7.5)
    assert delays(reports)[-1] == pytest.approx(0.25, abs=0.05)  # though the network's own changed by `step`

    def misfit(samples):
        """Two samples of a sinusoid foretell the next."""
        steady = samples[RATE : 7 * RATE].astype(float)
        return np.abs(steady[2:] - 2 * np.cos(2 * np.pi * hertz / RATE) * steady[1:-1] + steady[:-2]).max()

    assert misfit(heard) < 1.5 * misfit(decoded(datagrams)) + 20
    assert np.ptp(level(heard[RATE : 7 * RATE].reshape(-1, 2 * SIZE), axis=1)) < 1.5


def test_the_length_of_packets_may_change_among_losses():
    sender, datagrams = Sender(RATE, 16), []
    for tick, frame in enumerate(frames_of(phrases(4), RATE)):
        sender.packet_ms = (20, 120, 40, 100)[tick // 10 % 4]
        datagrams.append(sender.send(frame))
    lost = np.isin(np.arange(200), np.flatnonzero([bool(each) for each in datagrams])[[10, 11, 23]])
    heard, reports = hear(plain(delay=0.14), arrivals(datagrams, lost=lost), 4.2)
    whole = decoded(filter(None, datagrams))
    assert np.array_equal(heard[7 * SIZE :][3 * RATE : 3 * RATE + 4000], whole[3 * RATE :][:4000])
    assert reports[-1].burst == 1.5


def test_it_reports_loss_and_bursts():
    _, reports = hear(plain(), arrivals(sent(12), lost=in_bursts(600, 4, 20)), 12)
    assert (reports[-1].loss, reports[-1].burst) == (pytest.approx(0.2, abs=0.01), 4)
    assert (reports[-1].repairs, reports[-1].ssrc) == (0, 7)
    assert delays(reports).max() < 0.001  # waiting would bring nothing


def test_a_fixed_delay_repairs_as_a_file_does():
    datagrams, lost = sent(4, 24, redundancy=10, reach=0.2), in_bursts(200) & (np.arange(200) < 180)
    heard, reports = hear(plain(delay=0.2), arrivals(datagrams, lost=lost), 4.5)
    got = [None if is_lost else each[12:] for each, is_lost in zip(datagrams, lost, strict=True)]
    decoder = ringlet.Decoder(RATE, version=2)
    expected = np.concatenate([decoder.decode(each, following=got[i + 1 : i + 11]) for i, each in enumerate(got)])
    assert np.array_equal(heard[10 * SIZE :][: len(expected)], expected)
    assert reports[-1].repairs == lost.sum()


def test_it_waits_for_redundancy_only_while_there_are_bursts():
    ticks = np.arange(1200)
    lost = in_bursts(1200, 8, 40) & (ticks > 100) & (ticks < 450)
    _, reports = hear(plain(), arrivals(sent(24, 24, redundancy=10, reach=0.2), lost=lost), 24)
    assert delays(reports)[:4].max() < 0.001
    assert 0.19 < delays(reports)[17] < 0.24
    assert reports[-1].repairs > 0.6 * lost.sum()
    assert delays(reports)[-1] < 0.021


def test_a_pickle_goes_on_as_its_original_does():
    events = arrivals(sent(2), np.random.default_rng(5).exponential(0.03, 100))
    receiver = Receiver(RATE)
    hear(receiver, events, 1)
    twin, rest, times = (
        pickle.loads(pickle.dumps(receiver)),
        [e for e in events if e[0] > 0.98],
        np.arange(50, 100) * TICK,
    )
    assert np.array_equal(hear(twin, rest, 1, times)[0], hear(receiver, rest, 1, times)[0])


@pytest.mark.parametrize(
    ("use", "cause"),
    [
        (lambda: Receiver(22050), "sample rate"),
        (lambda: Receiver(RATE, channels=3), "channels"),
        (lambda: Receiver(RATE, delay=240), "delay must be 0 to 2 s"),
        (lambda: plain().push("text", 0), "datagram is bytes"),
        (lambda: plain().push(b"", float("nan")), "time in seconds"),
        (lambda: plain().pull(None), "time in seconds"),
    ],
)
def test_a_mistake_is_named(use, cause):
    with pytest.raises(ringlet.RingletError, match=cause):
        use()

import copy

import numpy as np
import pytest
from calls import RATE, SIZE, arrivals, hear, in_bursts, phrases, renumbered, sent
from speech import frame_levels, frames_of, snr, speech

import ringlet
from ringlet.call import Receiver, Relay, Report, Sender
from ringlet.playout.core import longest_spare

RICH = sent(10, 32)


def through(relay, datagrams):
    return [each and relay.forward(each) for each in datagrams]


def kbps(datagrams):
    return sum(len(each) - 12 for each in datagrams if each) * 0.4 / len(datagrams)


def spare_of(tick, datagrams):
    return longest_spare(each[12:] if each else b"" for each in datagrams[tick + 1 :])


def heard_through(datagrams, lost=False):
    receiver = Receiver(RATE, delay=0.24, enhance=False)
    heard, reports = hear(receiver, arrivals(datagrams, lost=lost), 10.5)
    return heard[12 * SIZE :][: 10 * RATE], reports[-1]


@pytest.mark.parametrize("rate", [6, 12, 24])
def test_it_cuts_each_datagram_to_a_prefix_at_the_rate(rate):
    cut = through(Relay(rate), RICH)
    assert all(whole.startswith(each) for whole, each in zip(RICH, cut, strict=True))
    assert kbps(cut) == pytest.approx(rate, rel=0.045)


@pytest.mark.parametrize("options", [{}, {"redundancy": 6, "reach": 0.1}, {"packet_ms": 60, "dtx": True}])
def test_a_rate_above_the_senders_changes_nothing(options):
    assert through(Relay(64), sent(4, **options)) == list(sent(4, **options))


def test_loud_frames_get_more_than_quiet_ones_even_from_a_constant_rate():
    lengths = np.array([len(each) - 12 for each in through(Relay(12), sent(10, 32, constant=True))])
    levels = frame_levels(phrases(10), RATE)
    assert lengths[levels > 60].mean() > 2 * lengths[levels < 20].mean()


@pytest.mark.parametrize("options", [{"packet_ms": 100}, {"channels": 2, "band": "full"}, {"band": "narrow"}])
def test_every_mode_is_cut_and_protected_at_the_rate(options):
    voice = np.tile(speech(RATE), 2)
    said = np.column_stack((voice, voice // 2)) if "channels" in options else voice
    sender = Sender(RATE, 32, effort=1, **options)
    datagrams = [sender.send(frame) for frame in np.split(said, len(said) // SIZE)]
    forwarded = through(Relay(20, redundancy=7, reach=0.2), datagrams)
    assert kbps(forwarded) == pytest.approx(20, rel=0.1)
    packets, sources = list(filter(None, forwarded)), list(filter(None, datagrams))
    spares = [spare_of(index, packets) for index in range(len(packets) - 10)]
    assert all(source[12:].startswith(spare) for source, spare in zip(sources, spares, strict=False))
    assert np.mean([bool(spare) for spare in spares]) > 0.9


def test_it_protects_the_last_hop_though_the_sender_did_not():
    lost, said = in_bursts(500) & (np.arange(500) < 480), phrases(10)
    protected = through(Relay(16, redundancy=7, reach=0.2), renumbered(RICH, timestamp=2**32 - 100 * 960))
    assert kbps(protected) == pytest.approx(16, rel=0.045)
    heard, report = heard_through(protected, lost)
    assert report.repairs >= (lost & frames_of(said, RATE).any(axis=1)).sum() > 80
    levels = frame_levels(said, RATE)
    concealed = heard_through(through(Relay(16), RICH), lost)[0]
    mended, unmended = (abs(frame_levels(x, RATE) - levels)[lost & (levels > 50)].mean() for x in (heard, concealed))
    assert mended < 3 < 6 < unmended  # dB


def test_loss_reordering_and_duplicates_upstream_never_misplace_a_spare():
    rng, relay, forwarded = np.random.default_rng(0), Relay(24, redundancy=11, reach=0.2), [None] * 500
    for tick in np.argsort(np.arange(500) + rng.uniform(0, 4, 500)):
        if rng.random() > 0.15:
            forwarded[tick] = relay.forward(RICH[tick])
            assert relay.forward(RICH[tick]) is None
    spares = [spare_of(tick, forwarded) for tick in range(490)]
    assert all(source[12:].startswith(spare) for source, spare in zip(RICH, spares, strict=False))
    assert not any(spare for spare, each in zip(spares, forwarded, strict=False) if not each)
    assert np.mean([bool(spare) for spare, each in zip(spares, forwarded, strict=False) if each]) > 0.9


@pytest.mark.parametrize("options", [{}, {"redundancy": 5}, {"redundancy": 5, "reach": 0.2}])
def test_the_senders_spares_still_repair_what_was_lost_upstream(options):
    lost = in_bursts(500, 3) & (np.arange(500) < 480)
    upstream = [None if gone else each for each, gone in zip(sent(10, 32, redundancy=8, reach=0.2), lost, strict=True)]
    forwarded = through(Relay(20, **options), upstream)
    assert kbps(forwarded) < 20
    assert heard_through(forwarded)[1].repairs > 0.8 * lost.sum()


def test_no_redundancy_takes_the_senders_out_and_drops_no_packet():
    datagrams = sent(10, 24, redundancy=10, reach=0.2, dtx=True)
    bare = through(Relay(24, redundancy=0), datagrams)
    assert [bool(each) for each in bare] == [bool(each) for each in datagrams]
    assert not any(spare_of(tick, bare) for tick in range(500))
    assert snr(heard_through(datagrams)[0], heard_through(bare)[0]) > 60


def test_a_packet_that_was_cut_inside_its_table_gets_nothing_added():
    relay = Relay(24, redundancy=10)
    through(relay, RICH[:30])
    assert relay.forward(RICH[30][:16]) == RICH[30][:16]


def test_its_settings_may_change_between_packets():
    relay = Relay(24)
    first = through(relay, RICH[:250])
    relay.redundancy, relay.reach, relay.kbps = 5, 0.1, 12
    second = through(relay, RICH[250:])
    assert (kbps(first), kbps(second)) == (pytest.approx(24, rel=0.09), pytest.approx(12, rel=0.09))
    assert spare_of(247, first + second)
    with pytest.raises(ringlet.RingletError, match="reach"):
        relay.reach = 2
    assert (relay.kbps, relay.redundancy, relay.reach) == (12, 5, 0.1)


def test_it_adapts_to_a_report():
    relay = Relay(16)
    relay.adapt(heard_through(RICH, in_bursts(500))[1])
    assert (relay.kbps, 5 < relay.redundancy <= 8, relay.reach) == (16, True, pytest.approx(0.2))
    relay.adapt(Report())
    assert relay.redundancy == 0


def test_streams_that_share_a_relay_are_kept_apart():
    sender = Sender(RATE, 32)
    other = [sender.send(frame) for frame in frames_of(speech(RATE, "speech"), RATE)[:100]]
    shared = Relay(16, redundancy=7, reach=0.1)
    alone = copy.copy(shared)
    mixed = [(shared.forward(one), shared.forward(two))[0] for one, two in zip(RICH, other, strict=False)]
    assert mixed == through(alone, RICH[:100])


@pytest.mark.parametrize("junk", [b"", b"hello", Report().pack(), RICH[0][:12]])
def test_what_is_not_ringlets_is_dropped(junk):
    assert Relay(16).forward(junk) is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"kbps": 2}, "bit rate"), ({"kbps": 16, "redundancy": 9}, "half the rate"), ({"kbps": 16, "reach": 0}, "reach")],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(ringlet.RingletError, match=cause):
        Relay(**options)

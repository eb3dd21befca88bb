"""Whatever else reaches its port, a call goes on."""

import pickle

import numpy as np
import pytest
from calls import RATE, SIZE, TICK, arrivals, fields, hear, match, phrases, renumbered, rewritten, sent
from hypothesis import given
from hypothesis import strategies as st

from ringlet.call import Receiver, Relay, Report

CALL, OTHER = sent(2), sent(4)[100:]


def plain(**options):
    return Receiver(RATE, enhance=False, **options)


@st.composite
def intrusions(draw):
    """Times and datagrams, after the call's first two."""
    tick = draw(st.integers(2, 99))
    real, now = CALL[tick], (tick + draw(st.floats(0, 1))) * TICK
    wild = fields(real).timestamp + draw(st.integers(48000, 2**32 - 4 * 48000))
    kinds = [
        st.binary(max_size=60).map(lambda junk: [(now, junk)]),
        st.binary(max_size=60).map(lambda junk: [(now, b"\x80\x60" + junk)]),
        st.integers(0, 11).map(lambda length: [(now, real[:length])]),
        st.just([(now, Report().pack())]),
        st.just([(now, rewritten(OTHER[0], marker_and_type=101, timestamp=fields(real).timestamp))]),
        st.integers(0, 65535).map(lambda number: [(now, rewritten(real, sequence=number, timestamp=wild))]),
        st.integers(1, 200).map(lambda copies: [(now + 1e-4, real)] * copies),
        st.just(arrivals(renumbered(OTHER, ssrc=8), now)),
        st.just(arrivals(renumbered(OTHER, timestamp=wild + 48000), now, period=0.001 if tick % 2 else TICK)[:25]),
    ]
    return draw(st.one_of(kinds))


@given(st.lists(intrusions(), max_size=6))
def test_intrusions_change_no_sample_and_no_report(extra):
    events = arrivals(CALL)
    heard, reports = hear(plain(), events + [event for each in extra for event in each], 2)
    expected, expected_reports = hear(plain(), events, 2)
    assert np.array_equal(heard, expected)
    assert reports == expected_reports


@given(st.integers(0, 2**32 - 1), st.sampled_from([None, 0.0, 0.1]))
def test_even_forgeries_leave_frames_and_reports_well_formed(seed, delay):
    """These have the call's SSRC and likely numbers. Only SRTP can keep them out."""
    rng, events, relay = np.random.default_rng(seed), [], Relay(12, redundancy=5, reach=0.1)
    for now, real in arrivals(sent(1, 24, redundancy=10, reach=0.2), rng.exponential(0.05, 50)):
        own = fields(real)
        moved = rewritten(real, sequence=rng.integers(2**16), timestamp=own.timestamp + rng.integers(-30000, 30000))
        forged = moved[:12] + rng.bytes(rng.choice([1, 3, 40, 5000]))
        events += [(now, each) for each in (real, moved, forged, relay.forward(forged)) if each and rng.random() < 0.5]
    heard, reports = hear(plain(delay=delay), events, 1.5)
    assert heard.shape == (75 * SIZE,)
    assert all(report.delay < 2.1 for report in reports)


def test_a_flood_leaves_the_call_and_its_memory_as_they_were():
    rng, relay, untroubled = np.random.default_rng(0), Relay(12, redundancy=5), Relay(12, redundancy=5)
    flood = [rewritten(CALL[9], ssrc=rng.integers(8, 2**32), timestamp=rng.integers(2**32)) for _ in range(6000)]
    receiver, quiet = plain(), plain()
    heard, _ = hear(receiver, arrivals(CALL) + arrivals(flood, 0.03, period=1 / 3000), 2)
    assert np.array_equal(heard, hear(quiet, arrivals(CALL), 2)[0])
    assert len(pickle.dumps(receiver)) < len(pickle.dumps(quiet)) + 150_000
    for tick, datagram in enumerate(CALL[:20]):
        for junk in flood[40 * tick : 40 * tick + 40] if tick > 1 else ():
            relay.forward(junk)
        assert relay.forward(datagram) == untroubled.forward(datagram)
    assert len(pickle.dumps(relay)) < 33 * len(pickle.dumps(untroubled))


@given(st.sampled_from([7, 8]), st.integers(0, 2**16 - 1), st.integers(10**6, 2**32 - 10**6), st.floats(0, 0.7))
def test_a_sender_that_restarts_is_followed_within_a_second(ssrc, sequence, timestamp, gap):
    restart = 1 + gap
    events = arrivals(CALL[:50]) + arrivals(renumbered(CALL, sequence, timestamp, ssrc), restart)
    heard, reports = hear(plain(), events, 3.5)
    lag, likeness = match(phrases(2), heard[round(restart * RATE) :], 0.7, 0.5)
    assert likeness > 0.9
    assert lag < 0.045
    assert (reports[4].ssrc, reports[4].loss) == (ssrc, 0)


def test_junk_that_comes_first_does_not_hold_up_the_call():
    heard, _ = hear(plain(), [(0, rewritten(OTHER[0], ssrc=8)), *arrivals(CALL, TICK)], 1)
    assert match(phrases(2), heard, 0.2, 0.7) == (pytest.approx(TICK), pytest.approx(1, abs=0.15))


def test_a_sender_that_was_only_cut_off_gets_its_call_back():
    lost = (np.arange(200) > 40) & (np.arange(200) < 100)
    events = arrivals(sent(4), lost=lost) + arrivals(renumbered(sent(4), ssrc=8), 0.1)
    _, reports = hear(plain(), events, 4)
    assert [report.ssrc for report in reports] == [7, 7, 8, 8, 7, 7, 7, 7]

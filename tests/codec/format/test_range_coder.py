import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ringlet.format import range_coder
from ringlet.format.range_coder import CERTAIN, UNKNOWN, Coder, choice, flag, next_one, uniform


def below(count):
    return st.integers(0, count - 1)


flags = st.tuples(st.just(flag), st.integers(1, CERTAIN - 1), below(2))
uniforms = st.integers(1, CERTAIN).flatmap(lambda count: st.tuples(st.just(uniform), st.just(count), below(count)))
choices = st.lists(st.integers(1, 4000), min_size=1, max_size=16).flatmap(
    lambda weights: st.tuples(st.just(choice), st.just(np.array(weights)), below(len(weights)))
)
messages = st.lists(flags | uniforms | choices, max_size=40)


def write(message):
    coder = Coder.new()
    range_coder.start_writing(coder)
    for code, model, symbol in message:
        assert code(coder, model, symbol) == symbol
    length = range_coder.finish(coder)
    return bytes(coder.octets[:length])


def read(packet, message):
    coder = Coder.new()
    coder.octets[: len(packet)] = list(packet)
    range_coder.start_reading(coder, len(packet))
    return [code(coder, model, 0) for code, model, _ in message]


def symbols(message):
    return [symbol for _, _, symbol in message]


def information(code, model, symbol):
    if code is flag:
        return -math.log2(model / CERTAIN if symbol else 1 - model / CERTAIN)
    return math.log2(model if code is uniform else model.sum() / model[symbol])


@given(messages, st.binary(max_size=5))
def test_what_is_written_is_read_whatever_follows(message, junk):
    assert read(write(message) + junk, message) == symbols(message)


@given(messages)
def test_every_prefix_yields_only_written_symbols_and_a_longer_one_no_fewer(message):
    packet, before = write(message), 0
    for length in range(len(packet) + 1):
        found = read(packet[:length], message)
        known = len(found) - found.count(UNKNOWN)
        assert found == symbols(message)[:known] + [UNKNOWN] * (len(message) - known)
        assert known >= before
        before = known


@given(messages)
def test_a_packet_is_hardly_longer_than_its_information(message):
    assert 8 * len(write(message)) <= sum(information(*entry) for entry in message) + 10


@given(st.lists(st.integers(1, CERTAIN // 2), min_size=1, max_size=60), st.integers(0, 60), messages)
def test_a_search_for_the_next_one_is_its_flags_one_by_one(chances, place, rest):
    place, chances = min(place, len(chances)), np.array(chances)

    def at_once(coder, chances, symbol):
        return next_one(coder, chances, 0, symbol)

    one_by_one = [(flag, chance, int(index == place)) for index, chance in enumerate(chances[: place + 1])]
    packet = write([(at_once, chances, place), *rest])
    assert packet == write(one_by_one + rest)
    for length in range(len(packet) + 1):
        expected = UNKNOWN if UNKNOWN in read(packet[:length], one_by_one) else place
        assert read(packet[:length], [(at_once, chances, place)]) == [expected]


def test_whole_bytes_are_written_as_they_are():
    assert write([(uniform, 256, byte) for byte in b"\x00ring\xff"]) == b"\x00ring\xff"


def test_a_carry_runs_through_bytes_that_are_already_out():
    # The middle third always straddles one half, 0x7FFF… or 0x8000…, until the last symbol takes a side.
    straddling = [(uniform, 3, 1)] * 12
    low, high = [*straddling, (uniform, 3, 0)], [*straddling, (uniform, 3, 2)]
    assert (write(low)[:2], write(high)[:2]) == (b"\x7f\xff", b"\x80\x00")
    assert read(write(high), high) == symbols(high)

"""A range coder that writes forward only, so that every prefix of its output can be read.

A reader treats the bytes past the end as unknown, and yields a symbol only when it is the same whatever they are.
`flag`, `next_one`, `uniform` and `choice` serve both ways: a writer codes the symbol it is given and returns it, a
reader ignores it and returns what it finds, or `UNKNOWN`. So one function both writes and reads each part of a packet.
"""

from typing import Annotated

from ..arrays import Integers, Octets
from ..kernels import Record, bit_length, inlined, routine

UNKNOWN = -1
CERTAIN = 1 << 16
"""The probability 1, for `flag`; also the largest total for `uniform` and `choice`."""

_FULL = 1 << 32
_NARROWEST = 1 << 24
CAPACITY = 512
_SEALED_VALUES = 4


class Coder(Record):
    writing: bool
    exhausted: bool  # once a reader has met a symbol that its bytes leave in doubt
    width: int  # of the interval, from 2**24 to 2**32
    offset: int  # a writer's lower end; a reader's code value above that, with unknown bytes as 0
    doubt: int  # how much higher the unknown bytes could make a reader's code value
    shifted: int  # bytes that have left the 32-bit window
    length: int  # bytes that a reader knows
    octets: Annotated[Octets, CAPACITY]  # written, or to be read


@routine
def start_writing(coder: Coder) -> None:
    coder.writing = True
    coder.exhausted = False
    coder.width = _FULL
    coder.offset = coder.doubt = coder.shifted = coder.length = 0


@routine
def start_reading(coder: Coder, length: int) -> None:
    """Read the first `length` of `coder.octets`."""
    start_writing(coder)
    coder.writing = False
    coder.length = length
    for position in range(4):
        _take_byte(coder, position)


@inlined
def flag(coder: Coder, chance: int, symbol: int) -> int:
    """Code 0 or 1, where 1 has the probability `chance / CERTAIN`."""
    split = (coder.width >> 16) * chance
    if not coder.writing:
        symbol = 1 if coder.offset < split else 0
    return _narrow(coder, 0 if symbol else split, split if symbol else coder.width, symbol)


@routine
def even_flags(coder: Coder, symbols: Octets) -> int:
    """Code a `flag` at even odds for each of the symbols, in place. Return how many could be read."""
    for index in range(len(symbols)):
        split = (coder.width >> 16) * (CERTAIN // 2)
        symbol = symbols[index] if coder.writing else coder.offset < split
        # With no branch on the symbol, which the CPU could not foresee.
        if _narrow(coder, split & (symbol - 1), coder.width - ((coder.width - split) & -symbol), 0) == UNKNOWN:
            return index
        symbols[index] = symbol
    return len(symbols)


@routine
def next_one(coder: Coder, chances: Integers, start: int, symbol: int) -> int:
    """Code a `flag` for each chance from `start` on, until one is 1. The symbol is its index, or `len(chances)`."""
    while start < len(chances):
        # Zeros that move no byte only take a slice off the interval, so they need not go one by one.
        width = coder.width
        stop = symbol if coder.writing else len(chances)
        least = _NARROWEST if coder.writing else max(_NARROWEST, width - coder.offset)
        while start < stop and width - (width >> 16) * chances[start] >= least:
            width -= (width >> 16) * chances[start]
            start += 1
        _narrow(coder, coder.width - width, coder.width, 0)
        if start == len(chances) or flag(coder, chances[start], 1 if start == symbol else 0):
            break
        start += 1
    return UNKNOWN if coder.exhausted else start


@routine
def uniform(coder: Coder, count: int, symbol: int) -> int:
    """Code one of `count` equally likely symbols."""
    unit = coder.width // count
    if not coder.writing:
        symbol = min(coder.offset // unit, count - 1)
    return _narrow(coder, unit * symbol, coder.width if symbol == count - 1 else unit * (symbol + 1), symbol)


@routine
def choice(coder: Coder, weights: Integers, symbol: int) -> int:
    """Code an index into `weights`, which are 1 or more and in proportion to the probabilities."""
    total = 0
    for index in range(len(weights)):
        total += weights[index]
    unit = coder.width // total
    low = 0
    for index in range(len(weights) - 1):
        high = low + unit * weights[index]
        if (index == symbol) if coder.writing else (coder.offset < high):
            return _narrow(coder, low, high, index)
        low = high
    return _narrow(coder, low, coder.width, len(weights) - 1)


@routine
def bits_spent(coder: Coder) -> int:
    """The information in the symbols so far, rounded down. A writer and its reader agree on it."""
    return 8 * coder.shifted + 32 - bit_length(coder.width - 1)


@routine
def seal(coder: Coder) -> int:
    """Return how many bytes decide all the symbols so far, whatever follows them. It costs under a tenth of a bit.

    The interval loses the two ends that lie only partly under a value of those bytes.
    """
    count = 1 if coder.width >= _SEALED_VALUES << 24 else 2
    cell = _FULL >> 8 * count
    lower_end = coder.offset if coder.writing else _window(coder) - coder.offset
    margin = -lower_end % cell
    length = coder.shifted + count
    if not coder.writing and (coder.offset < margin or length > coder.length):
        coder.exhausted = True
    _narrow(coder, margin, margin + (coder.width - margin) // cell * cell, 0)
    return length


@routine
def replace_from(coder: Coder, position: int, octets: Octets) -> None:
    """Have a reader that was sealed at `position` go on with these bytes, in place of those that it had after that."""
    coder.offset -= _window(coder)
    coder.octets[position : position + len(octets)] = octets
    coder.length = position + len(octets)
    coder.offset += _window(coder)
    coder.doubt = (1 << 8 * min(max(coder.shifted + 4 - coder.length, 0), 4)) - 1


@routine
def _window(coder: Coder) -> int:
    """The four bytes that a reader is at."""
    value = 0
    for position in range(coder.shifted, coder.shifted + 4):
        value = (value << 8) + (coder.octets[position] if position < coder.length else 0)
    return value


@routine
def finish(coder: Coder) -> int:
    """Write the fewest bytes that leave no symbol in doubt, and return the length of `coder.octets`."""
    count = 0
    cell = _FULL
    while (coder.offset + cell - 1) // cell * cell + cell > coder.offset + coder.width:
        count += 1
        cell = cell >> 8
    _raise_offset(coder, -coder.offset % cell)
    for _ in range(count):
        _give_byte(coder)
    return min(coder.shifted, CAPACITY)


@inlined
def _narrow(coder: Coder, low: int, high: int, symbol: int) -> int:
    if coder.writing:
        _raise_offset(coder, low)
    elif coder.exhausted or coder.offset + coder.doubt >= high:
        coder.exhausted = True
        return UNKNOWN
    else:
        coder.offset -= low
    coder.width = high - low
    if coder.width < _NARROWEST:
        _widen(coder)
    return symbol


@routine
def _widen(coder: Coder) -> None:
    while coder.width < _NARROWEST:
        coder.width <<= 8
        if coder.writing:
            _give_byte(coder)
        else:
            _take_byte(coder, coder.shifted + 4)
            coder.shifted += 1


@inlined
def _raise_offset(coder: Coder, step: int) -> None:
    coder.offset += step
    if coder.offset >= _FULL:
        coder.offset -= _FULL
        position = max(min(coder.shifted, CAPACITY) - 1, 0)  # the first byte brings no carry, but GCC cannot tell
        while position > 0 and coder.octets[position] == 255:
            coder.octets[position] = 0
            position -= 1
        coder.octets[position] += 1


@routine
def _give_byte(coder: Coder) -> None:
    if coder.shifted < CAPACITY:
        coder.octets[coder.shifted] = coder.offset >> 24
    coder.offset = (coder.offset & (_NARROWEST - 1)) << 8
    coder.shifted += 1


@routine
def _take_byte(coder: Coder, position: int) -> None:
    known = position < coder.length
    coder.offset = (coder.offset << 8) + (coder.octets[position] if known else 0)
    coder.doubt = (coder.doubt << 8) + (0 if known else 255)

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ringlet.pcm.blocks import chunks


@given(st.lists(st.integers(0, 40), max_size=8), st.integers(1, 30), st.integers(0, 50))
def test_chunks_fall_at_fixed_positions_whatever_the_blocks(sizes, length, context):
    total = sum(sizes)
    stream = np.arange(total, dtype=float)
    found = list(chunks(np.split(stream, np.cumsum(sizes, dtype=int)), length, context))
    for chunk, start in zip(found, range(0, total, length), strict=True):
        assert chunk.offset == max(start - context, 0)
        assert chunk.samples.tolist() == stream[chunk.offset : start + length + context].tolist()
        assert chunk.samples[chunk.own].tolist() == stream[start : start + length].tolist()
        assert chunk.last == (start + length >= total)


def test_reads_no_further_than_the_next_chunk_needs():
    blocks = iter([np.zeros(10)] * 100)
    next(chunks(blocks, 25, 10))
    assert len(list(blocks)) == 96

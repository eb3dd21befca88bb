"""Records as Python sees them. tests/translator holds their layout against C's."""

import copy
import pickle
from typing import Annotated

import numpy as np
import pytest

from ringlet.arrays import Int16s, Int32s, Singles
from ringlet.kernels import Record, Records, copy_record, fill, local_array, table


class Inner(Record):
    gain: float


class Outer(Record):
    count: int
    inner: Inner
    rows: Annotated[Int32s, 2, 20]
    levels: Annotated[Singles, 3]
    is_set: bool
    level: np.float32
    pair: Annotated[Records[Inner], 2]
    samples: Annotated[Int16s, 2]


def filled():
    record = Outer.new()
    fill(record, {"count": 7, "rows": np.array([[1], [2]]), "is_set": True})
    record.inner.gain = 0.5
    record.pair[1].gain = -1
    return record


def contents(record):
    return record.count, record.inner.gain, record.rows[:, :2].tolist(), record.is_set, record.pair[1].gain


def test_a_records_dtype_follows_its_class():
    kinds = {name: (Outer.dtype[name].base, Outer.dtype[name].shape) for name in Outer.dtype.names}
    assert kinds == {
        "count": (np.int64, ()),
        "inner": (Inner.dtype, ()),
        "rows": (np.int32, (2, 20)),
        "levels": (np.float32, (3,)),
        "is_set": (np.bool_, ()),
        "level": (np.float32, ()),
        "pair": (Inner.dtype, (2,)),
        "samples": (np.int16, (2,)),
    }
    assert [each.rows.ctypes.data % 64 for each in Outer.new_array(3)] == [0, 0, 0]


@pytest.mark.parametrize("name", ["new", "dtype", "kinds", "_memory"])
def test_a_field_that_would_hide_a_part_of_every_record_is_refused(name):
    with pytest.raises(TypeError, match=rf"Bad\.{name} would hide"):
        type("Bad", (Record,), {"__annotations__": {name: int}})


@pytest.mark.parametrize("annotation", [str, list[int], Int32s, Annotated[Int32s, None, 4], np.int32])
def test_a_field_of_no_fixed_size_or_known_type_is_refused(annotation):
    with pytest.raises(TypeError, match=r"Bad\.field"):
        type("Bad", (Record,), {"__annotations__": {"field": annotation}})


def test_a_record_that_would_lose_its_parents_fields_is_refused():
    with pytest.raises(TypeError, match="Bad cannot extend Inner"):
        type("Bad", (Inner,), {"__annotations__": {"more": int}})


def test_a_record_is_copied_whole():
    target = Outer.new()
    copy_record(filled(), target)
    assert contents(target) == (7, 0.5, [[1, 0], [2, 0]], True, -1)


@pytest.mark.parametrize("copier", [copy.copy, copy.deepcopy, lambda record: pickle.loads(pickle.dumps(record))])
def test_a_copy_shares_nothing_with_its_original(copier):
    original = filled()
    twin = copier(original)
    copy_record(Outer.new(), original)
    assert contents(twin) == (7, 0.5, [[1, 0], [2, 0]], True, -1)
    assert twin.rows.ctypes.data % 64 == 0


def test_an_array_of_records_is_read_by_record_by_slice_and_by_column():
    records = Outer.new_array(4)
    for index, record in enumerate(records):
        record.count = 10 * index
    records[1:][1].inner.gain = 2
    assert np.asarray(records[1:3])["count"].tolist() == [10, 20]
    assert np.asarray(records)["inner"]["gain"].tolist() == [0, 0, 2, 0]


def test_elements_are_computed_with_as_in_c():
    record = Outer.new()
    record.samples[:] = 30000
    record.level = record.levels[0] = 0.1
    assert record.samples[0] * record.samples[1] == 900_000_000
    assert {type(record.level), type(record.levels[0])} == {np.float32}


def test_a_table_cannot_be_written_to():
    with pytest.raises(ValueError, match="read-only"):
        table(np.arange(3))[0] = 1


def test_scratch_space_that_c_leaves_unset_is_not_zeros():
    assert local_array(4, np.int32).all()
